"""What the harness cannot show about the assignment constraints: strength, size, repeats and mistakes."""

from itertools import product
from random import Random

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from benchmarks.support import rules_of
from solver_core import (
    GCC,
    AllDifferent,
    AllDiffPrec,
    BinPacking,
    Circuit,
    Element,
    Inverse,
    MinimumAssignment,
    Model,
    ModelError,
    NestedGCC,
    Reified,
    ResourceCostAllDifferent,
    Solution,
    Table,
    solve,
)
from solver_core.kernels.struct import interpreted
from tests.solver_core.propagators.fixed_points import domains_after, model_with, span


def test_van_cauwelaerts_example_of_resource_costs():
    # Slots count from 1 in the thesis. Items a, b and c are placed; d to i are open.
    prices, consumptions = [0, 20, 5, 15, 25, 15, 10, 5, 15, 10], [2, 4, 3, 2, 3, 4, 3, 5, 6]
    wide = {2, 4, 6, 7, 8, 9}

    def left(ceiling, rule):
        domains = [{1}, {3}, {5}, wide, {2, 4, 8}, wide, wide, {2, 7}, {2, 7}, span(0, ceiling)]
        model = model_with(domains, lambda x: ResourceCostAllDifferent(x[:-1], consumptions, prices, x[-1]))
        return domains_after(model, f"resource-cost.{rule}")

    assert min(left(500, "greedy")[-1]) == 365
    assert min(left(500, "elements")[-1]) == 145 + 5 * 23
    assert 4 in left(390, "greedy")[5]
    assert 4 not in left(389, "greedy")[5]


def test_reduced_costs_lie_between_elements_and_exact_ones():
    stronger = {"reduced-costs": 0, "exact": 0}
    for seed in range(20):
        costs = np.random.default_rng(seed).integers(50, size=(6, 6))
        ceiling = costs[linear_sum_assignment(costs)].sum() + 15
        model = model_with(
            [span(0, 5)] * 6 + [span(0, ceiling)],
            lambda x, costs=costs: MinimumAssignment(x[:-1], costs, x[-1]),
        )
        sizes = [
            sum(map(len, domains_after(model, f"assignment.{rule}")[:-1])) for rule in ("elements", *stronger)
        ]
        stronger["reduced-costs"] += sizes[1] < sizes[0]
        stronger["exact"] += sizes[2] < sizes[1]
    assert min(stronger.values()) >= 10


@pytest.mark.parametrize("rule", ["assignment.reduced-costs", "assignment.exact", "resource-cost.greedy"])
def test_the_cheapest_assignment_beyond_one_word_of_values(rule):
    random, model = np.random.default_rng(1), Model()
    slots, total = [model.int_var(0, 79) for _ in range(70)], model.int_var(-(10**9), 10**9)
    if rule == "resource-cost.greedy":
        model.add(
            ResourceCostAllDifferent(slots, random.integers(99, size=70), random.integers(-20, 99, 80), total)
        )
    else:
        model.add(MinimumAssignment(slots, random.integers(-20, 999, (70, 80)), total))
    costs = model.constraints[0].costs
    cheapest = costs[linear_sum_assignment(costs)].sum()
    model.minimize(total)
    for ceiling, status in (cheapest - 1, "infeasible"), (cheapest, "optimal"):
        assert solve(model, propagators=[rule], search="regret", upper_bound=ceiling).status == status


def test_an_inverse_and_a_circuit_beyond_one_word_of_values():
    model = Model()
    forward, backward = ([model.int_var(0, 99) for _ in range(70)] for _ in range(2))
    model.add(Inverse(forward, backward), Circuit(forward), forward[3] == 68)
    result = solve(model, search="first-fail")
    assert result.backtracks == 1
    assert all(constraint.holds(result.solution) for constraint in model.constraints)


def packing(domains, weights, loads, counts):
    size, bins = len(weights), len(loads)
    return model_with(
        [*domains, *loads, *counts],
        lambda x: BinPacking(x[:size], weights, x[size : size + bins], x[size + bins :]),
    )


def test_only_cardinality_reasoning_sees_that_a_rival_needs_the_heavy_items():
    # Bin 1 needs two of the three heavy items, so bin 0 gets at most one of them and the two light ones.
    model = packing(
        [{0, 1, 2}] * 3 + [{0, 2}] * 2, [9, 9, 9, 1, 1], [span(0, 29)] * 3, [span(0, 5), {2, 3}, span(0, 5)]
    )
    assert max(domains_after(model, "binpacking.shaw")[5]) == 29
    assert max(domains_after(model, "binpacking.cardinality")[5]) == 11


def test_rivals_are_taken_one_at_a_time():
    # Taking the 10 would use up what both rivals can spare, yet the two 9s fill bin 0.
    domains, loads = [{0, 1, 2}, {0, 1}, {0, 2}, {1, 2}], [{18}, span(0, 30), span(0, 30)]
    model = packing(domains, [10, 9, 9, 1], loads, [span(0, 4), span(1, 4), span(1, 4)])
    assert solve(model, propagators=["cardinality"], search="static", all_solutions=True).solutions == 2


def test_l2_refutes_what_the_loads_allow():
    # Three items above half a bin, in two bins with room to spare.
    assert (
        domains_after(
            packing([{0, 1}] * 3, [6, 6, 6], [span(0, 11)] * 2, [span(0, 3)] * 2), "binpacking.shaw"
        )
        is None
    )


REPEATS = [
    lambda x: AllDifferent([x[0], x[1] + 1, x[2] - 1]),
    lambda x: AllDiffPrec(x[:3], [(0, 1)]),
    lambda x: Element([x[0], 1, x[1] + 1], x[2], x[3]),
    lambda x: Element([[0, 1, 2], [2, 0, 1], [1, 1, 3]], (x[0], x[1]), x[2]),
    lambda x: Table(x[:3], [(0, 0, 1), (0, 1, 0), (1, 2, 2), (2, 1, 2), (3, 3, 3)]),
    lambda x: Inverse(x[:3], x[3:]),
    lambda x: Circuit(x[:3]),
    lambda x: GCC(x[:3], {1: x[3], 2: x[4]}),
    lambda x: NestedGCC(x, [(1, 3, 1, 2), (0, 6, 0, 2)]),
    lambda x: BinPacking(x[:2], [1, 2], x[2:4], x[4:]),
    lambda x: MinimumAssignment(x[:2], [[0, 1, 2], [1, 0, 0]], x[2]),
    lambda x: ResourceCostAllDifferent(x[:2], [1, 2], [1, 0, 1], x[2]),
]


@pytest.mark.parametrize("constrain", REPEATS)
def test_a_variable_may_stand_in_several_places(constrain):
    for seed in range(25):
        model = model_with([span(0, 3)] * 4, lambda x, seed=seed: constrain(Random(seed).choices(x, k=6)))
        (constraint,) = model.constraints
        expected = sum(constraint.holds(Solution(values)) for values in product(range(4), repeat=4))
        for rule in rules_of(constraint.kind):
            assert (
                solve(model, propagators=[rule], search="static", all_solutions=True).solutions == expected
            ), (rule, seed)


EMPTY = [
    lambda zero: AllDifferent([]),
    lambda zero: AllDiffPrec([]),
    lambda zero: Table([], [()]),
    lambda zero: Inverse([], []),
    lambda zero: Circuit([]),
    lambda zero: GCC([], {1: zero}),
    lambda zero: NestedGCC([], []),
    lambda zero: BinPacking([], [], []),
    lambda zero: BinPacking([], [], [zero]),
    lambda zero: MinimumAssignment([], [], zero),
    lambda zero: ResourceCostAllDifferent([], [], [3], zero),
]


@pytest.mark.parametrize("constrain", EMPTY)
def test_a_constraint_on_nothing_holds(constrain):
    model = model_with([{0}], lambda x: constrain(*x))
    for rule in rules_of(model.constraints[0].kind):
        with interpreted():
            assert solve(model, propagators=[rule], search="static", all_solutions=True).solutions == 1


@pytest.mark.parametrize("rule", ["alldifferent.forward-checking", "alldifferent.bounds"])
def test_wide_domains_need_no_holes(rule):
    model = Model()
    variables = [model.int_var(0, 10**15) for _ in range(4)]
    model.add(AllDifferent(variables), Table(variables[:2], [(2, 10**15), (10**14, 0)]))
    assert solve(model, propagators=[rule], search="static").solution.values == [2, 10**15, 0, 1]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda x: AllDifferent([x, 2 * x]), "a variable plus a constant"),
        (lambda x: AllDifferent([x + 2**61]), "could overflow"),
        (lambda x: AllDiffPrec([x, x], [(0, 2)]), "two different positions below 2"),
        (lambda x: AllDiffPrec([x, x], [], {(0, 1): x}), r"within 0\.\.1"),
        (lambda x: Reified(x, x <= 1), r"within 0\.\.1"),
        (lambda x: Reified(x, Circuit([x])), "only a comparison"),
        (lambda x: Element([1, 2], (x, x), x), "a matrix and a pair"),
        (lambda x: Element([[1, 2], [3]], (x, x), x), "differ in length"),
        (lambda x: Element([1.5], x, x), "whole number"),
        (lambda x: Table([x], [(1, 2)]), "a row of 2 values"),
        (lambda x: Inverse([x], []), "cannot be the inverse"),
        (lambda x: Circuit([x + 1]), "expected a variable"),
        (lambda x: NestedGCC([x], [(0, 2, 0, 1)]), "length up to 1"),
        (lambda x: BinPacking([x], [-1], [x]), "negative"),
        (lambda x: BinPacking([x], [1], [x], []), "1 bins were given 0 counts"),
        (lambda x: MinimumAssignment([x, x], [[1, 2]], x), "as many rows"),
        (lambda x: MinimumAssignment([x], [[2**59]], x), "could overflow"),
        (lambda x: ResourceCostAllDifferent([x], [-1], [1], x), "cannot be negative"),
    ],
)
def test_a_mistake_in_a_global_constraint_is_explained(mistake, message):
    with pytest.raises(ModelError, match=message):
        mistake(Model().int_var(0, 2))
