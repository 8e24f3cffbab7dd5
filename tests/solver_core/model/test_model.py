import subprocess
import sys

import numpy as np
import pytest

from solver_core import Cumulative, Model, ModelError, Unary, solve


def test_none_names_no_propagators():
    model = Model()
    tasks = [model.task(duration) for duration in (2, 3)]
    model.add(Unary(tasks))
    model.minimize(model.maximum(task.end for task in tasks))
    result = solve(model, propagators=None)
    assert (result.status, result.objective) == ("optimal", 5)


def test_a_knapsack():
    # Weight 10 is best spent on the items of weight 4 and 6, worth 5 + 8.
    model = Model()
    take = [model.int_var(0, 1) for _ in range(4)]
    model.add(sum(w * x for w, x in zip(np.array([3, 4, 5, 6]), take, strict=True)) <= 10)
    model.maximize(3 * take[0] + 5 * take[1] + 6 * take[2] + 8 * take[3])
    result = solve(model)
    assert (result.status, result.objective, result.bound) == ("optimal", 13, 13)
    assert [result.solution[x] for x in take] == [0, 1, 0, 1]


@pytest.mark.parametrize("search", ["static", "first-fail", "dom-wdeg", "cos"])
def test_eight_queens_have_92_solutions(search):
    model = Model()
    rows = [model.int_var(0, 7) for _ in range(8)]
    for i in range(8):
        for j in range(i):
            model.add(rows[i] != rows[j], rows[i] - rows[j] != i - j, rows[j] - rows[i] != i - j)
    seen = set()
    solve(model, search=search, all_solutions=True, on_solution=lambda found: seen.add(tuple(found.values)))
    assert len(seen) == solve(model, search=search, all_solutions=True).solutions == 92
    assert solve(model, search=search).solutions == 1


def test_variables_left_out_of_the_search_are_still_fixed():
    model = Model()
    x, y, z = (model.int_var(0, 10**9) for _ in range(3))
    model.add(y != z, x > 2)
    model.branch_on([x])
    assert solve(model).solution.values == [3, 0, 1]


def test_an_empty_domain_is_infeasible():
    model = Model(horizon=3)
    model.add(Unary([model.task(5), model.task(1)]))
    assert solve(model).status == "infeasible"


def test_an_empty_model_has_one_solution():
    assert solve(Model(), all_solutions=True).solutions == 1


@pytest.mark.parametrize(
    ("duration", "demand", "status"), [(0, 9, "optimal"), (2, 0, "optimal"), (1, 9, "infeasible")]
)
def test_a_task_inside_another_that_fills_the_resource(duration, demand, status):
    model = Model()
    tasks = [model.task(4, deadline=4), model.task(duration, release=1, deadline=1 + duration)]
    model.add(Cumulative(tasks, [2, demand], 2))
    assert solve(model).status == status


def test_a_set_that_cannot_decide_is_completed_and_says_so():
    model = Model(horizon=9)
    model.add(Cumulative([model.task(1, deadline=1), model.task(9)], [2, 1], 2))
    result = solve(model, propagators=["overload"])
    assert result.status == "infeasible"
    assert result.notes == ("added cumulative.time-table to decide its constraint",)


def test_what_could_overflow_is_refused():
    model = Model(horizon=2**59)
    with pytest.raises(ModelError, match="overflow"):
        model.int_var(0, 2**61)
    model.add(Cumulative([model.task(2), model.task(3)], [9, 9], 10))
    assert solve(model, propagators=["time-table"]).status == "optimal"
    with pytest.raises(ModelError, match=r"beyond 2\^60"):
        solve(model, propagators=["energetic"])
    model.add(5 * model.variables[0] + 5 * model.variables[1] <= 9)
    with pytest.raises(ModelError, match="overflow"):
        solve(model)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda m: m.add(0 <= m.int_var(0, 9) <= 5), "no truth value"),
        (lambda m: m.add(Model().int_var(0, 1) <= 0), "another model"),
        (lambda m: m.add(True), "expected a constraint"),
        (lambda m: m.int_var(0, 1) * 0.5, "whole number"),
        (lambda m: m.task(-1), "duration from 0"),
        (lambda m: Unary([m.task(1)] * 2), "appears twice"),
        (lambda m: Cumulative([m.task(1)], [1, 2], 3), "1 tasks were given 2 demands"),
        (lambda m: Cumulative([m.task(1)], [-1], 3), "negative"),
    ],
)
def test_a_modelling_mistake_is_explained(mistake, message):
    with pytest.raises(ModelError, match=message):
        mistake(Model())


def test_a_short_name_must_leave_no_doubt():
    model = Model()
    tasks = [model.task(1), model.task(2)]
    model.add(Unary(tasks), Cumulative(tasks, [1, 1], 1))
    with pytest.raises(ModelError, match=r"write cumulative\.overload or unary\.overload"):
        solve(model, propagators=["overload"])


def test_the_solver_stands_alone():
    code = "import sys, solver_core as s; s.solve(s.Model()); "
    code += "print({'ray', 'pandas', 'portfolio'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
