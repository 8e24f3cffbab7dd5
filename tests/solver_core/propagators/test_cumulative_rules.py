"""How the cumulative rules compare, beyond what the harness checks of each."""

from functools import cache
from random import Random

import pytest

from solver_core import Cumulative, Model, ModelError, solve
from solver_core.solver import Solver
from solver_core.testing import check_rule
from solver_core.testing.probe import Probe
from tests.solver_core.oracles.cumulative import jackson

CASES = 250


@cache
def crowded(seed):
    """Windows with little or no compulsory part, on a resource that is nearly full."""
    random, model = Random(seed), Model()
    capacity = random.randint(2, 5)
    needs = [(random.randint(1, 5), random.randint(1, capacity)) for _ in range(random.randint(4, 7))]
    horizon = max(5, -(-sum(p * c for p, c in needs) // capacity)) + random.randint(0, 4)
    for duration, _ in needs:
        release = random.choice([0, random.randint(0, horizon - duration) // 2])
        model.task(
            duration,
            release,
            random.choice([horizon, random.randint(min(horizon, release + 2 * duration), horizon)]),
        )
    model.add(Cumulative(model.tasks, [demand for _, demand in needs], capacity))
    return model


@cache
def fixed_points(rules):
    names = [f"cumulative.{name}" for name in rules.split()]
    return [Probe(crowded(seed), names).propagate() for seed in range(CASES)]


def prunes_something_more(rules, others):
    return any(
        theirs is not None
        and (ours is None or any(their - our for our, their in zip(ours, theirs, strict=True)))
        for ours, theirs in zip(fixed_points(rules), fixed_points(others), strict=True)
    )


@pytest.mark.parametrize(
    ("stronger", "weaker"),
    [
        ("partially-elastic", "fully-elastic"),
        ("energetic-check", "partially-elastic"),
        ("bounds-check", "energetic-check preemptive"),
        ("edge-finding", "overload"),
        ("extended-edge-finding", "edge-finding"),
        ("ttef time-table", "overload time-table"),
        ("energetic", "extended-edge-finding ttef time-table energetic-check"),
        ("bounds-consistency", "energetic not-first-not-last time-table-disjunctive bounds-check"),
    ],
)
def test_strictly_stronger(stronger, weaker):
    assert prunes_something_more(stronger, weaker)
    assert not prunes_something_more(weaker, stronger)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("time-table", "extended-edge-finding"),
        ("time-table", "disjunctive"),
        ("energetic", "not-first-not-last"),
        ("energetic", "time-table-disjunctive"),
    ],
)
def test_incomparable(one, other):
    assert prunes_something_more(one, other)
    assert prunes_something_more(other, one)


@pytest.mark.parametrize(
    ("one", "other"), [("decomposition", "time-table"), ("energetic-reduced", "energetic")]
)
def test_equal(one, other):
    assert fixed_points(one) == fixed_points(other)


def test_overload_checking_is_the_fully_elastic_relaxation():
    check_rule("cumulative.fully-elastic", {"cumulative.overload": jackson}, cases=40, seed=1)


def test_the_profile_makes_more_pairs_disjunctive():
    # The second task runs at 4 or 5. The third would cover both, and fits beside it only without the first.
    model = Model(horizon=20)
    model.add(Cumulative([model.task(20), model.task(3, 2, 8), model.task(6)], [1, 1, 2], 3))
    assert min(Probe(model, ["cumulative.time-table-disjunctive"]).propagate()[2]) == 5
    assert min(Probe(model, ["cumulative.disjunctive", "cumulative.time-table"]).propagate()[2]) == 0
    assert not prunes_something_more("disjunctive time-table", "time-table-disjunctive time-table")


def unit_tasks(windows, capacity):
    model = Model()
    model.add(Cumulative([model.task(p, est, lct) for est, lct, p in windows], [1] * len(windows), capacity))
    return model


def test_only_the_flow_sees_two_full_instants_apart():
    # The instants 1 and 3 are full, which leaves three for a task that needs four. No one interval shows it.
    model = unit_tasks([(1, 2, 1)] * 3 + [(3, 4, 1)] * 3 + [(0, 5, 4)], capacity=3)
    assert Probe(model, ["cumulative.preemptive"]).propagate() is None
    assert Probe(model, ["cumulative.partially-elastic"]).propagate() is not None


def packing(lanes, optional=False):
    """Energy allows one task more than fits: each lane of 11 holds three tasks of 3."""
    model = Model(horizon=11)
    tasks = [model.task(3) for _ in range(3 * lanes + 1)] + [model.task(1, optional=optional)]
    model.add(Cumulative(tasks, [2] * len(tasks), 2 * lanes + 1))
    return model


@pytest.mark.parametrize("optional", [False, True])
def test_a_long_embedded_search_pauses_and_resumes(optional):
    solver = Solver(packing(2, optional), propagators=["cumulative.bounds-check"])
    assert solver.run(time_limit=1e-9).status == "unknown"
    result = solver.run()
    assert (result.status, result.nodes) == ("infeasible", 1)


def test_the_decomposition_refuses_a_long_horizon():
    with pytest.raises(ModelError, match="shorten the horizon"):
        solve(unit_tasks([(0, 10**9, 1)] * 2, capacity=1), propagators=["decomposition"])
