from itertools import combinations
from random import Random

import pytest

from solver_core import Cumulative, Model, ModelError, solve
from solver_core.kernels.struct import interpreted
from solver_core.replay import tree as tree_module
from solver_core.replay.recording import RecordingSolver
from solver_core.replay.replaying import ReplayingSolver
from solver_core.search.base import SEARCHES, why_not_recordable
from solver_core.solver import Solver
from tests.solver_core.replay.support import STRONG, WEAK, counts, record, replay
from tests.solver_core.schedules import job_shop, random_schedule

GENERAL = ["static", "smallest", "first-fail", "dom-wdeg", "cos", {"name": "cos", "value": "split"}]
RECORDABLE = [
    *(name for name in SEARCHES.names() if not why_not_recordable(name)),
    {"name": "lns", "inner": "first-fail", "failures": 1},
    {"name": "lns", "failures": 2},
    {"name": "restarts", "nogoods": False},
]


def project(seed, tasks=9, horizon=60):
    random, model = Random(seed), Model(horizon)
    made = [model.task(random.randint(1, 5)) for _ in range(tasks)]
    model.add(*(a.before(b) for a, b in combinations(made, 2) if random.random() < 0.1))
    model.add(Cumulative(made, [random.randint(1, 4) for _ in made], 5))
    return model, made


def shortest_project(seed):
    model, tasks = project(seed)
    model.minimize(model.maximum(task.end for task in tasks))
    return model


def assert_replays(model, backtracks=None, **settings):
    """Returns the nodes that the stronger rules saved."""
    found = []
    live = Solver(model, propagators=WEAK, **settings).run(None, backtracks, found.append)
    recorded, tree = record(model, backtracks, propagators=WEAK, **settings)
    same, same_found, _ = replay(model, tree, propagators=WEAK)
    assert counts(same) == counts(recorded) == counts(live)
    stronger, stronger_found, _ = replay(model, tree, propagators=STRONG)
    assert same_found == stronger_found == found
    assert counts(stronger)[:3] == counts(live)[:3]
    assert stronger.nodes <= live.nodes
    assert stronger.backtracks <= live.backtracks
    return live.nodes - stronger.nodes


@pytest.mark.parametrize("search", RECORDABLE, ids=str)
def test_the_baseline_repeats_its_tree_and_a_stronger_model_a_part_of_it(search):
    try:
        solve(job_shop(2), search=search, backtrack_limit=1)
    except ModelError as refusal:
        pytest.skip(f"not for plain scheduling models: {refusal}")
    saved = sum(
        assert_replays(job_shop(size, seed), 50 * seed, search=search, seed=seed)
        for seed in range(1, 9)
        for size in (4, 6)
    )
    assert saved > 0
    for seed in range(40):
        assert_replays(random_schedule(seed, irregular=seed % 2 == 1)[0], search=search)
    for seed in range(6):
        assert_replays(shortest_project(seed), 150, search=search, seed=seed)
    with interpreted():
        assert_replays(job_shop(3), 15, search=search)


@pytest.mark.parametrize("search", GENERAL, ids=str)
@pytest.mark.parametrize("all_solutions", [False, True])
def test_satisfaction_and_counting(search, all_solutions):
    for seed in range(12):
        model, _ = project(seed, tasks=5, horizon=11)
        assert_replays(model, 400, search=search, all_solutions=all_solutions)


def test_an_upper_bound_is_part_of_the_tree():
    optimum = solve(job_shop(4), search="cos").objective
    for bound in (optimum + 20, optimum, optimum - 1, -(10**30)):
        assert_replays(job_shop(4), search="set-times", upper_bound=bound)


@pytest.mark.parametrize("search", ["set-times", "cos", {"name": "lns", "failures": 3}], ids=str)
def test_skips_cross_chunks_and_replays_resume_anywhere(search, monkeypatch):
    monkeypatch.setattr(tree_module, "CHUNK_RECORDS", 3)
    model = job_shop(6)
    assert assert_replays(model, 300, search=search) > 0
    _, tree = record(model, 300, propagators=WEAK, search=search)
    sliced = ReplayingSolver(model, tree=tree, propagators=STRONG)
    while not sliced.finished:
        sliced.run(on_slice=lambda: True)
    assert counts(sliced.result()) == counts(replay(model, tree, propagators=STRONG)[0])


@pytest.mark.parametrize("search", ["set-times", "lns"])
def test_a_recording_cut_off_between_any_two_slices_replays_exactly(search):
    model = job_shop(7)
    for slices in range(1, 10):
        solver, stops = RecordingSolver(model, search=search), iter([False] * slices)
        recorded = solver.run(on_slice=lambda stops=stops: next(stops, True))
        assert counts(replay(model, solver.tree())[0]) == counts(recorded)


def test_a_replay_that_stops_early_proves_nothing():
    model = job_shop(5)
    recorded, tree = record(model, propagators=WEAK, search="static")
    solver = ReplayingSolver(model, tree=tree, propagators=WEAK)
    stopped = solver.run(backtrack_limit=recorded.backtracks - 1)
    assert (recorded.status, stopped.status, solver.finished) == ("optimal", "feasible", False)
    assert stopped.bound < recorded.objective


@pytest.mark.parametrize("search", [*GENERAL, "set-times", "lns"], ids=str)
def test_the_baseline_matches_all_its_own_decisions(search):
    model = shortest_project(3)
    _, tree = record(model, 500, propagators=WEAK, search=search)
    assert replay(model, tree, propagators=WEAK, matching=True)[2].matching == 1
    assert replay(model, tree, propagators=WEAK)[2].matching is None


def test_a_stronger_model_would_have_decided_otherwise_at_some_nodes():
    model = job_shop(7)
    _, tree = record(model, 2000, propagators=WEAK, search="cos")
    compared, _, solver = replay(model, tree, propagators=STRONG, matching=True)
    assert 0 < solver.matching < 1
    assert counts(compared) == counts(replay(model, tree, propagators=STRONG)[0])
