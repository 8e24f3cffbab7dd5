"""The examples of Dejemeppe (2016, chapter 4), and cases that one pass of tightening gets wrong."""

import pytest

from solver_core import NestedGCC, solve
from solver_core.propagators.nested_gcc.tightening import LOST, TAKEN, Staircases
from tests.solver_core.propagators.fixed_points import domains_after, model_with

RED, BLUE, GREEN = range(3)
BOTH, THREE, ANY = {RED, BLUE}, {RED, BLUE, GREEN}, 99
CHECKING = [f"nested-gcc.{name}" for name in ("decomposition", "tightened", "forward-checking")]
EVERY = [*CHECKING, "nested-gcc.flow"]
TWO_THEN_THREE = [(RED, 3, 2, ANY), (RED, 6, 0, 3)]


def nested(domains, bounds):
    return model_with(domains, lambda variables: NestedGCC(variables, bounds))


def tightened(domains, bounds):
    staircases = Staircases(nested(domains, bounds).constraints[0])
    staircases.tighten()
    return staircases


def corners(staircases, value, event):
    """Each is a length, and the bound on occurrences there."""
    quotas = [each for each in staircases.quotas(corners_only=True) if each[:2] == (value, event)]
    return [(length, cap if event == TAKEN else length - cap) for _, _, length, cap in quotas]


@pytest.mark.parametrize("rule", EVERY)
@pytest.mark.parametrize(
    ("domains", "bounds", "solutions"),
    [
        ([BOTH] * 5, [(RED, 3, 0, 1), (BLUE, 5, 3, ANY)], 13),
        ([BOTH] * 6, TWO_THEN_THREE, 13),
        ([THREE] * 4, [(RED, 4, 2, ANY), (BLUE, 4, 2, ANY)], 6),
        ([{-70, 0, 70}] * 4, [(-70, 4, 2, ANY), (70, 4, 2, ANY)], 6),
    ],
)
def test_the_number_of_solutions(rule, domains, bounds, solutions):
    assert (
        solve(nested(domains, bounds), propagators=[rule], search="static", all_solutions=True).solutions
        == solutions
    )


@pytest.mark.parametrize(
    ("size", "bounds", "red"), [(16, [(RED, 11, 4, ANY), (RED, 16, 0, 7)], 4), (6, TWO_THEN_THREE, 2)]
)
def test_only_the_flow_sees_that_two_bounds_clash(size, bounds, red):
    model = nested([BOTH] * size, bounds)
    model.add(*(x == RED for x in model.variables[-red:]))
    for rule in CHECKING:
        assert domains_after(model, rule) == [BOTH] * (size - red) + [{RED}] * red
    assert domains_after(model, "nested-gcc.flow") is None


def test_lower_bounds_become_a_staircase():
    lows = [0, 0, 1, 0, 2, 1, 2, 4, 4, 0]
    staircases = tightened([BOTH] * 10, [(RED, t, low, ANY) for t, low in enumerate(lows, 1)])
    assert staircases.low[RED, 1:].tolist() == [0, 0, 1, 1, 2, 2, 3, 4, 4, 4]
    assert corners(staircases, RED, LOST) == [(3, 1), (5, 2), (8, 4)]


def test_upper_bounds_become_a_staircase():
    highs = [2, 1, 3, 1, 2, 4, 5, 3, 5, 5]
    staircases = tightened([BOTH] * 10, [(RED, t, 0, high) for t, high in enumerate(highs, 1)])
    assert staircases.high[RED, 1:].tolist() == [1, 1, 1, 1, 2, 3, 3, 3, 4, 5]
    assert corners(staircases, RED, TAKEN) == [(4, 1), (8, 3)]


def test_two_bounds_can_become_four():
    staircases = tightened([BOTH] * 6, TWO_THEN_THREE)
    assert staircases.low[:, [3, 6]].tolist() == [[2, 2], [0, 3]]
    assert staircases.high[:, [3, 6]].tolist() == [[3, 3], [1, 4]]
    kept = [corners(staircases, value, event) for value in (RED, BLUE) for event in (LOST, TAKEN)]
    assert kept == [[(3, 2)], [(6, 3)], [(6, 3)], [(3, 1)]]


def test_tightening_runs_to_a_fixed_point():
    # One pass leaves 1, 2, 1, 0.
    assert not tightened([THREE] * 4, [(RED, 4, 2, ANY), (BLUE, 4, 2, ANY)]).high[GREEN].any()


@pytest.mark.parametrize("rule", EVERY)
def test_reduction_loses_no_pruning(rule):
    model = nested([THREE] * 5, [(RED, 3, 2, ANY), (BLUE, 3, 1, ANY), (GREEN, 4, 0, 1)])
    model.add(model.variables[3] == GREEN)
    assert domains_after(model, rule) == [BOTH, BOTH, BOTH, {GREEN}, THREE]


@pytest.mark.parametrize("rule", EVERY)
def test_a_segment_at_its_critical_point_waits_for_the_one_on_its_left(rule):
    model = nested([BOTH] * 8, [(RED, 3, 0, 2), (RED, 8, 0, 5)])
    model.add(*(x == RED for x in model.variables[3:6]))
    assert domains_after(model, rule) == [BOTH] * 3 + [{RED}] * 3 + [BOTH] * 2
    model.add(*(x == RED for x in model.variables[:2]))
    assert domains_after(model, rule) == [{RED}, {RED}, {BLUE}] + [{RED}] * 3 + [{BLUE}] * 2
