from contextlib import nullcontext
from itertools import permutations
from random import Random
from typing import get_args

import pytest

from solver_core import MinimumAssignment, Model, ModelError, Unary, solve
from solver_core.engine.store import STABLE
from solver_core.kernels.struct import interpreted
from solver_core.replay.recording import RecordingSolver
from solver_core.replay.replaying import ReplayingSolver
from solver_core.search.lns.options import ON_DECISIONS, Name
from solver_core.solver import Solver
from tests.solver_core.schedules import job_shop, random_schedule


def lns(*neighbourhoods, **options):
    return {"name": "lns", **({"neighbourhoods": neighbourhoods} if neighbourhoods else {}), **options}


def assignment(size, seed=1):
    random, model = Random(seed), Model()
    costs = [[random.randint(0, 99) for _ in range(size)] for _ in range(size)]
    total = model.derived_var(0, 99 * size)
    model.add(MinimumAssignment([model.int_var(0, size - 1) for _ in costs], costs, total))
    model.minimize(total)
    return model, costs


@pytest.mark.parametrize("name", get_args(Name))
def test_each_neighbourhood_ends_in_a_true_proof(name):
    for seed, mode in [
        *((seed, nullcontext) for seed in range(80)),
        *((seed, interpreted) for seed in range(6)),
    ]:
        model, optimum = random_schedule(seed, irregular=seed % 2 == 1)
        with mode():
            result = solve(model, search=lns(name, failures=1, first="static"))
        assert (result.status, result.objective) == ("infeasible" if optimum is None else "optimal", optimum)


@pytest.mark.parametrize("name", get_args(Name))
def test_each_neighbourhood_can_be_replayed(name):
    recorder = RecordingSolver(job_shop(6), search=lns(name, failures=5))
    recorded = recorder.run(backtrack_limit=300)
    replayed = ReplayingSolver(job_shop(6), tree=recorder.tree()).run()
    assert (replayed.nodes, replayed.objective) == (recorded.nodes, recorded.objective)


@pytest.mark.parametrize("names", [(), *((name,) for name in ON_DECISIONS)], ids=str)
def test_lns_beats_plain_search_on_a_model_without_tasks(names):
    def cost(search):
        return solve(
            assignment(25)[0], propagators=["elements"], search=search, backtrack_limit=3000
        ).objective

    assert cost(lns(*names)) < cost("cos")
    small, costs = assignment(6)
    best = min(sum(map(list.__getitem__, costs, order)) for order in permutations(range(6)))
    assert solve(small, search=lns(*names)).objective == best


def restricted(model, name, share, start):
    """The store, as the first neighbourhood leaves it."""
    with interpreted():
        solver = Solver(model, search=lns(name, relax=share), start=start)
        solver.run(backtrack_limit=1)
        store, search = solver._store, solver._search
        store.pop_to(0)
        store.make_room()
        store.push()
        store.fuel = 10**6
        search.neighbourhoods[0].restrict(store, solver._progress, search.random)
        assert store.propagate() == STABLE
    return store


def test_variables_segments_and_values_free_what_they_name():
    model = Model()
    xs = [model.int_var(0, 4) for _ in range(20)]
    model.minimize(sum(xs))
    start = {x: k % 5 for k, x in enumerate(xs)}
    free = {
        name: [k for k, x in enumerate(xs) if not store.is_fixed(x.id)]
        for name in ON_DECISIONS
        for store in [restricted(model, name, 0.6, start)]
    }
    assert [len(each) for each in free.values()] == [12, 12, 12]
    assert free["segment"][-1] - free["segment"][0] == 11 < free["variables"][-1] - free["variables"][0]
    assert len({k % 5 for k in free["values"]}) == 3


def test_precedences_are_kept_for_all_pairs_or_for_those_on_a_resource():
    model = Model(horizon=99)
    tasks = [model.task(2) for _ in range(6)]
    model.add(Unary(tasks[::2]), Unary(tasks[1::2]))
    model.minimize(model.maximum(task.end for task in tasks))
    start = {task.start: 3 * k for k, task in enumerate(tasks)}
    for name, earliest in ("precedences", [0, 2, 4, 6, 8, 10]), ("resource-precedences", [0, 0, 2, 2, 4, 4]):
        store = restricted(model, name, 1e-9, start)
        assert [store.min(task.start.id) for task in tasks] == earliest
        own = (store.get(store.arc_count) - len(Solver(model)._setup.arcs)) // 2
        assert own == sum(time > 0 for time in earliest)  # the other pairs are implied


def test_the_failure_limit_adapts_within_its_bounds_and_rounds_end_the_run():
    def backtracks(**options):
        search = lns("variables", relax=1, inner="static", rounds=5, failures=10, **options)
        model = assignment(30)[0]
        best = solve(model, search="regret").solution
        result = solve(model, propagators=["elements"], search=search, start=best)
        assert (result.status, result.solutions) == ("feasible", 1)
        return result.backtracks - 1

    assert backtracks(growth=1) == 5 * 10
    assert backtracks(growth=2, max_failures=50) == 10 + 20 + 40 + 50 + 50


@pytest.mark.parametrize(
    ("search", "message"),
    [
        (lns("time-window"), "needs tasks"),
        (lns(max_failures=5), "below failures"),
        (lns(max_failures=500), "never ends"),
        (lns(growth=1), "never ends"),
    ],
)
def test_wrong_options_are_explained(search, message):
    with pytest.raises(ModelError, match=message):
        solve(assignment(3)[0], search=search)
