"""Searches and bounds for tasks with alternatives, and first solutions of large schedules."""

from itertools import combinations, pairwise
from random import Random

import pytest

from solver_core import Cumulative, Model, Unary, solve, solver
from solver_core.engine.store import PAUSED, STABLE
from solver_core.kernels.struct import interpreted
from solver_core.replay.recording import RecordingSolver
from solver_core.search.load_bound import load_bound
from solver_core.search.local.choice import local_search, outline_of
from solver_core.solver import Solver
from solver_core.testing.probe import Probe
from tests.solver_core.schedules import job_shop


def flexible_shop(seed, count, machines=3, density=0.2, unit=1):
    """Any partial order, with releases and deadlines, and now and then two options on one machine."""
    random, model = Random(seed), Model(horizon=9 * count * unit)
    on_machine, tasks = [[] for _ in range(machines)], []
    for k in range(count):
        release = random.choice([0, 0, 0, 3 * unit])
        deadline = random.choice([None] * 9 + [20 * unit + count * unit])
        durations = [random.randint(1, 9) * unit for _ in range(random.randint(1 + (k == 0), 3))]
        choice = model.alternatives(durations, release, deadline)
        tasks.append(choice.task)
        for option in choice.options:
            random.choice(on_machine).append(option)
    order = random.sample(tasks, count)
    model.add(*(a.before(b) for a, b in combinations(order, 2) if random.random() < density))
    model.add(*map(Unary, on_machine))
    model.minimize(model.maximum(task.end for task in tasks))
    return model


def is_solution(model, solution):
    in_domains = all(x.low <= solution[x] <= x.high for x in model.variables)
    return in_domains and all(constraint.holds(solution) for constraint in model.constraints)


def local_search_alone(model, steps):
    """The solutions that it reports."""
    run, found = Solver(model, search="static"), []
    run._search = local_search(outline_of(model), 1)
    run.run(backtrack_limit=steps, on_solution=found.append)
    return found


def test_reinsertion_and_the_load_bound_enclose_the_optimum():
    reached = exact = 0
    for seed in range(60):
        unit, small = 10 ** (12 * (seed % 2)), flexible_shop(seed, 4 + seed % 5)
        model, best = flexible_shop(seed, 4 + seed % 5, unit=unit), solve(small, search="fds").objective
        assert solve(small).objective == best
        best = best and best * unit
        found = local_search_alone(model, 320)
        assert all(is_solution(model, solution) for solution in found)
        assert best is None or load_bound(model) <= best
        reached += bool(found) and found[-1][model.objective] == best
        exact += load_bound(model) == best
    assert reached > 50 and exact > 10


def mode_project(seed, count):
    """With modes that fit no resource or take no time, and budgets that may leave no choice."""
    random, model = Random(seed), Model(horizon=4 * count + 2)
    choices = [
        model.alternatives(
            random.choices(range(5), k=random.randint(1 + (k == 0), 3)), random.choice([0, 0, 2])
        )
        for k in range(count)
    ]
    model.add(*(a.task.before(b.task) for a, b in combinations(choices, 2) if random.random() < 0.2))
    modes = [option for choice in choices for option in choice.options]
    model.add(
        *(Cumulative(modes, random.choices(range(6), [4, 4, 4, 4, 4, 1], k=len(modes)), 4) for _ in "ab")
    )
    model.minimize(model.maximum(choice.task.end for choice in choices))
    for allowed in (count + seed % 4, model.objective + count // 2):
        model.add(
            sum(random.randint(1, 3) * each.presence for each in modes if each.presence is not None)
            <= allowed
        )
    return model


def test_mode_search_and_the_load_bound_enclose_the_optimum():
    reached = infeasible = 0
    for seed in range(60):
        model = mode_project(seed, 3 + seed % 4)
        best = solve(model, search="cos").objective
        assert solve(model).objective == best
        infeasible += best is None
        if outline_of(model):
            found = local_search_alone(model, 256)
            assert all(is_solution(model, solution) for solution in found)
            assert best is None or load_bound(model) <= best
            reached += bool(found) and found[-1][model.objective] == best
    assert reached > 25 and infeasible > 5
    with interpreted():
        assert any(local_search_alone(mode_project(seed, 5), 30) for seed in (3, 7, 11))


def test_a_local_search_that_finds_nothing_does_not_hold_up_the_proof():
    model = Model(horizon=900)
    choices = [model.alternatives([1, 2]) for _ in range(300)]
    model.add(sum(each.options[0].presence for each in choices) >= 301)
    model.minimize(model.maximum(each.task.end for each in choices))
    assert outline_of(model) and solve(model, backtrack_limit=100).status == "infeasible"


def test_no_move_makes_a_cycle():
    for seed in range(30):
        model = flexible_shop(seed, 60, machines=2 + seed % 5, density=0.02 * (1 + seed % 4))
        assert all(is_solution(model, solution) for solution in local_search_alone(model, 2000))
    with interpreted():
        assert local_search_alone(flexible_shop(1, 12), 200)


@pytest.mark.parametrize(
    "extend",
    [
        lambda model, a, b: model.add(a.start + 1 <= b.start),
        lambda model, a, b: model.add(a.before(b, delay=1)),
        lambda model, a, b: model.add(a.start >= 2),
        lambda model, a, b: model.add(Unary([a, b])),
        lambda model, a, b: model.add(Unary(model.tasks[1:3], transitions=[[0, 1], [1, 0]])),
        lambda model, a, b: model.task(3),
        lambda model, a, b: model.minimize(a.end + b.end),
        lambda model, a, b: model.minimize(model.maximum([a.end])),
    ],
)
def test_anything_more_is_no_flexible_shop(extend):
    model = Model(horizon=20)
    first, second = model.alternatives([2, 3]), model.alternatives([4, 2])
    model.add(*(Unary(pair) for pair in zip(first.options, second.options, strict=True)))
    model.minimize(model.maximum([first.task.end, second.task.end]))
    assert outline_of(model) is not None
    extend(model, first.task, second.task)
    assert outline_of(model) is None


def test_lns_reinserts_unless_rules_or_options_are_named():
    def reinserts(model, search="lns", make=Solver, **settings):
        return "local.reinsertion" in make(model, search=search, **settings).rules_at_work([])

    flexible, asked = flexible_shop(3, 8), {"name": "lns", "reinsertion": True}
    assert reinserts(flexible) and not reinserts(job_shop(5))
    assert reinserts(job_shop(5), asked) and reinserts(flexible, asked, propagators=["unary.vilim"])
    assert not reinserts(flexible, propagators=["unary.vilim"])
    assert not reinserts(flexible, {"name": "lns", "failures": 5})
    assert not reinserts(flexible, asked, RecordingSolver)
    flexible.add(flexible.tasks[0].start + 1 <= flexible.objective)
    assert "no reinsertion" in " ".join(solve(flexible, search=asked).notes)


def test_lns_with_reinsertion_still_proves():
    for seed in range(25):
        for model in flexible_shop(seed, 4 + seed % 5), job_shop(4, seed):
            found, expected = [], solve(model, search="fds")
            result = solve(model, search={"name": "lns", "reinsertion": True}, on_solution=found.append)
            assert (result.status, result.objective) == (expected.status, expected.objective)
            assert all(is_solution(model, solution) for solution in found)


@pytest.mark.parametrize("search", ["static", "smallest", "first-fail", "cos", "lns"])
def test_a_first_dive_takes_the_options_that_end_first(search):
    model = Model(horizon=100)
    steps = [model.alternatives([9, 1, 9]) for _ in range(5)]
    model.add(*(a.task.before(b.task) for a, b in pairwise(steps)))
    model.add(*(Unary(step.options[k] for step in steps) for k in range(3)))
    model.minimize(steps[-1].task.end)
    assert solve(model, search=search, propagators=["unary.vilim"]).incumbents[0][1] == 5


def test_first_fail_with_alternatives_picks_among_the_tasks_that_can_start_first():
    model = Model(horizon=100)
    late, early = model.alternatives([5, 9], release=3), model.alternatives([3, 9], deadline=99)
    waiting = model.alternatives([4, 9], release=1, deadline=99)
    model.add(Unary([late.options[0], early.options[0], waiting.options[0]]))
    model.minimize(model.maximum([late.task.end, early.task.end, waiting.task.end]))
    found = []
    solve(model, search="first-fail", on_solution=found.append)
    assert waiting.chosen(found[0]) == 0  # `late` has fewer values, but would take the machine


@pytest.mark.parametrize("search", ["cos", "set-times", "lns"])
@pytest.mark.parametrize("model", [job_shop(5), flexible_shop(3, 8)], ids=["classical", "flexible"])
def test_a_large_schedule_begins_with_a_solution_made_outside_the_store(model, search, monkeypatch):
    best = solve(model).objective
    own = list(local_search(outline_of(model), 1).own_rules())
    assert Solver(model, search=search, propagators=["unary.vilim"]).rules_at_work([]) == []
    monkeypatch.setattr(solver, "LARGE_SCHEDULE", 5)
    run = Solver(model, search=search)
    first = run.run(backtrack_limit=1)
    assert (first.nodes, run.rules_at_work([])) == (1, own) and is_solution(model, first.solution)
    assert run.run().objective == best
    assert RecordingSolver(model, search=search).rules_at_work([]) == []


def test_a_long_wave_through_the_precedences_can_be_paused():
    model = Model(horizon=10**6)
    tasks = [model.task(1) for _ in range(1500)][::-1]  # against the order in which the store meets them
    model.add(*(first.before(second) for first, second in pairwise(tasks)))
    store, pauses = Probe(model, []).store, 0
    while (outcome := store.propagate()) == PAUSED:
        pauses += 1
    assert (outcome, store.min(tasks[-1].start.id)) == (STABLE, 1499) and pauses > 100
    model.add(tasks[-1].before(tasks[0]))
    assert solve(model, search="static").status == "infeasible"
