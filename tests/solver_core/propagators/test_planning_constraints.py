import pytest

from solver_core import Bill, Model, ModelError, Regular, Reservoir, Smoothness, Unary, View, ViewSum, solve
from tests.solver_core.propagators.fixed_points import domains_after


def test_dejemeppes_examples_of_views():
    model = Model()
    x, total = model.int_var(1, 4), model.int_var(0, 8)
    model.add(ViewSum([3 * View(x)], total))
    assert domains_after(model, "views.bounds")[0] == {1, 2}
    model = Model()
    wait, scan = model.int_var(4, 7), model.int_var_from([16, 18])
    model.add(ViewSum([2 * View(wait) + 6], scan))
    assert domains_after(model, "views.bounds")[0] == {5, 6}


def test_views_compose():
    x = Model().int_var(0, 5)
    view = 1 - View(2 * View(7 - x, lambda v: v * v) + 1, lambda v: v // 3)
    assert [view.at(v) for v in range(6)] == [1 - (2 * (7 - v) ** 2 + 1) // 3 for v in range(6)]


def test_a_span_holds_its_resource_between_its_steps():
    model = Model(horizon=20)
    first, last, other = model.task(1, deadline=1), model.task(1, release=5), model.task(2)
    model.add(Unary([model.span(first, last), other]))
    model.minimize(other.end)
    assert solve(model).objective == 8
    assert solve(model, search="set-times").objective == 8
    model.span(first, last, longest=5)
    assert solve(model).status == "infeasible"


def test_ternary_tries_the_cheapest_start_then_the_earlier_ones_then_the_later():
    model, seen = Model(), []
    start = model.int_var(0, 4)
    model.add(Bill([start], [[1]], [7, 6, 1, 3, 2], model.derived_var(0, 9)))
    solve(model, search="ternary", all_solutions=True, on_solution=lambda each: seen.append(each[start]))
    assert seen == [2, 1, 0, 4, 3]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda x: View(x, lambda v: abs(v - 2)), "both rises and falls"),
        (lambda x: View(x, lambda v: v / 2), "whole number"),
        (lambda x: View(x + x), "one variable"),
        (lambda x: View(x) + x, "ViewSum"),
        (lambda x: View(Model().int_var(0, 10**9), abs), "at most 1,000,000"),
        (lambda x: ViewSum([2**61 * View(x)], x), "overflow"),
        (lambda x: Reservoir([x], 0, 1), "a time and an amount"),
        (lambda x: Reservoir([(2 * x, 1)], 0, 1), "variable plus a constant"),
        (lambda x: Smoothness([(x, 2**31)], x), "overflow"),
        (lambda x: Regular([x], [(0, 1)], 0, [0]), "next state"),
        (lambda x: Bill([x], [[-1]], [1], x), "negative"),
        (lambda x: Bill([x], [], [1], x), "1 starts were given 0 profiles"),
    ],
)
def test_wrong_arguments_are_explained(make, message):
    with pytest.raises(ModelError, match=message):
        make(Model().int_var(0, 4))
