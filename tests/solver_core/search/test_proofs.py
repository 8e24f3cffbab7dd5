"""The searches that learn, restart or leave the store, against brute force."""

import os
from functools import cache
from itertools import combinations, pairwise
from random import Random

import numpy as np
import pytest

from solver_core import Cumulative, Model, ModelError, Unary, solve
from solver_core.kernels.struct import interpreted
from solver_core.search.base import for_named_rules, why_not_recordable
from solver_core.search.load_bound import _redundant, load_bound
from solver_core.search.restarts.limits import LimitOptions, RestartLimits
from solver_core.solver import Solver
from tests.solver_core.schedules import job_shop, makespan_model, random_project, shortest_makespan

CASES = int(os.environ.get("PORTFOLIO_PROOF_CASES", "400"))
EAGER_LEARNING = {"name": "learning", "failures": 1}
PROVERS = [EAGER_LEARNING, "auto", {"name": "fds", "failures": 2}, {"name": "precedence", "failures": 2}]


@cache
def small_project(seed, unit=1):
    project = random_project(seed, 5 + seed % 4, unit, time_lags=seed % 5 < 2)
    return makespan_model(*project), shortest_makespan(*project)


def assert_proves(model, optimum, search, **settings):
    def check(solution):
        assert all(constraint.holds(solution) for constraint in model.constraints)
        assert all(x.low <= solution[x] <= x.high for x in model.variables)

    result = solve(model, search=search, on_solution=check, backtrack_limit=10**6, **settings)
    assert (result.status, result.objective) == ("infeasible" if optimum is None else "optimal", optimum)


@pytest.mark.parametrize("search", PROVERS, ids=str)
def test_proofs_agree_with_brute_force(search):
    for seed in range(CASES):
        assert_proves(*small_project(seed), search)
    with interpreted():
        for seed in range(4):
            assert_proves(*small_project(seed), search)


@pytest.mark.parametrize("search", PROVERS[:2], ids=str)
def test_proofs_agree_with_brute_force_on_huge_times(search):
    for seed in range(CASES // 2):
        assert_proves(*small_project(seed, 10**12), search)


def test_no_learned_nogood_loses_the_last_solution():
    # With no slack in the objective, one wrong nogood is enough. A tiny budget makes it forget and compact.
    hardest = 0
    for seed in range(150):
        model = makespan_model(*random_project(seed, 11, time_lags=seed % 3 == 0))
        optimum = solve(model, search="precedence", propagators=["cumulative.time-table"]).objective
        if optimum is not None:
            solver = Solver(model, search=EAGER_LEARNING, upper_bound=optimum)
            solver._store.budget, solver._store.budget_step = 8, 4
            result = solver.run()
            assert (result.status, result.objective) == ("optimal", optimum)
            hardest = max(hardest, result.backtracks)
    assert hardest > 500


def test_the_load_bound_is_a_bound_and_often_exact():
    exact = 0
    for model, optimum in map(small_project, range(CASES)):
        if (bound := load_bound(model)) is None:
            continue
        assert optimum is None or bound <= optimum
        exact += bound == optimum
    assert exact > CASES // 10


def test_redundant_demands_allow_whatever_the_real_ones_do():
    for capacity in range(1, 13):
        sizes = np.arange(1, capacity + 1)
        for demands, limit in _redundant(sizes, capacity):
            heaviest = [0]  # per real capacity, by a knapsack
            for room in sizes:
                heaviest.append(max(heaviest[room - size] + demands[size - 1] for size in sizes[:room]))
            assert heaviest[capacity] <= limit


def test_the_load_bound_counts_the_room_that_no_task_can_use():
    # Two of these fit side by side, and leave a fifth of the capacity idle.
    model = Model(horizon=100)
    tasks = [model.task(10) for _ in range(10)]
    model.add(Cumulative(tasks, [2] * 10, 5))
    model.minimize(model.maximum(task.end for task in tasks))
    assert load_bound(model) == 50


def test_learning_sees_a_cycle_without_creeping_round_it():
    model = Model(horizon=10**15)
    first, second, third = (model.task(2) for _ in range(3))
    model.add(
        Unary([first, second, third]),
        *(a.start <= b.start + 3 for a in model.tasks for b in model.tasks if a is not b),
    )
    assert solve(model, search="learning", backtrack_limit=100).status == "infeasible"


def weighted_tardiness(model, tasks):
    model.minimize(sum(3 * model.maximum([task.end - 2, 0]) for task in tasks))


def makespan_read_by_another_constraint(model, tasks):
    model.minimize(model.maximum(task.end for task in tasks))
    model.add(model.objective >= 9)


def transitions(model, tasks):
    model.add(Unary(tasks, transitions=[[0, 2], [2, 0]]))
    model.minimize(model.maximum(task.end for task in tasks))


def alternatives(model, tasks):
    choice = model.alternatives([1, 4])
    model.add(Unary([*tasks, choice.options[0]]))
    model.minimize(model.maximum(task.end for task in (*tasks, choice.task)))


def variable_duration(model, tasks):
    stretchy = model.task(model.int_var(0, 3))
    model.add(Cumulative([*tasks, stretchy], [1, 1, 2], 2), stretchy.end >= stretchy.start + 2)
    model.minimize(model.maximum(task.end for task in (*tasks, stretchy)))


def holes(model, tasks):
    end = model.int_var_from([1, 7, 9])
    model.add(*(task.end <= end for task in tasks))
    model.minimize(end)


@pytest.mark.parametrize(
    ("extend", "optimum"),
    [
        (weighted_tardiness, 9),
        (makespan_read_by_another_constraint, 9),
        (transitions, 7),
        (alternatives, 5),
        (variable_duration, 7),
        (holes, 7),
    ],
)
def test_models_beyond_classical_schedules_are_proved(extend, optimum):
    model = Model(horizon=12)
    tasks = [model.task(2), model.task(3)]
    model.add(Unary(tasks))
    extend(model, tasks)
    for search in ("learning", "auto", "lns", "fds", "precedence"):
        assert_proves(model, optimum, search)


def test_learning_reads_bounds_equalities_and_an_end_as_objective():
    model = Model(horizon=20)
    first, second, third = tasks = [model.task(3), model.task(4), model.task(2)]
    model.add(Unary(tasks), second.start == first.start + 4, first.start >= 1, third.end <= 9)
    model.minimize(second.end)
    assert_proves(model, 10, "learning")


def test_lns_improves_flexible_shops_with_transitions():
    random, model = Random(1), Model(horizon=2000)
    machines, ends = [[] for _ in range(4)], []
    for _ in range(8):
        steps = [model.alternatives([random.randint(1, 20), random.randint(1, 20)]) for _ in range(4)]
        model.add(*(a.task.before(b.task) for a, b in pairwise(steps)))
        for step in steps:
            for option, machine in zip(step.options, random.sample(machines, 2), strict=True):
                machine.append(option)
        ends.append(steps[-1].task.end)
    model.add(*(Unary(tasks, [[0, 3], [2, 0]], [k % 2 for k in range(len(tasks))]) for tasks in machines))
    model.minimize(model.maximum(ends))
    plain, lns = (solve(model, search=search, backtrack_limit=5000) for search in ("set-times", "lns"))
    assert lns.objective < plain.objective
    assert all(constraint.holds(lns.solution) for constraint in model.constraints)


def queens(count):
    model = Model()
    rows = [model.int_var(0, count - 1) for _ in range(count)]
    for i, j in combinations(range(count), 2):
        model.add(*(rows[i] != rows[j] + offset for offset in (0, i - j, j - i)))
    return model


@pytest.mark.parametrize(
    "search",
    [
        "auto",
        *({"name": name, "failures": 1, "sequence": "luby"} for name in ("restarts", "fds", "precedence")),
    ],
    ids=str,
)
def test_nogoods_let_restarts_count_each_solution_once(search):
    assert solve(queens(8), search=search, all_solutions=True).solutions == 92


def test_restarts_without_nogoods_refuse_to_count_but_can_be_recorded():
    search = {"name": "restarts", "nogoods": False}
    with pytest.raises(ModelError, match="skips none"):
        solve(queens(4), search=search, all_solutions=True)
    assert why_not_recordable(search) is None
    assert "nogoods: false" in why_not_recordable("fds")


@pytest.mark.parametrize(
    ("options", "limits"),
    [
        ({"sequence": "luby", "failures": 10}, [10, 10, 20, 10, 10, 20, 40, 10, 10, 20, 10, 10, 20, 40, 80]),
        ({"failures": 100, "growth": 1.5}, [100, 150, 225, 337]),
    ],
)
def test_restart_limits(options, limits):
    sequence = RestartLimits(LimitOptions.parse(options))
    assert [sequence.take() for _ in limits] == limits


def test_guided_restarts_find_better_schedules():
    guided, unguided = (
        sum(
            solve(
                job_shop(20, seed), search={"name": "precedence", "guided": guided}, backtrack_limit=2000
            ).objective
            for seed in range(3)
        )
        for guided in (True, False)
    )
    assert guided < unguided


@pytest.mark.parametrize(
    "model", [job_shop(15), makespan_model(*random_project(17, 60))], ids=["shop", "project"]
)
def test_auto_gives_the_same_counts_however_it_is_sliced(model):
    whole, solver = solve(model, backtrack_limit=8000), Solver(model, search="auto")
    while solver.run(solver.time + 1e-9, 8000).backtracks < whole.backtracks:
        pass
    assert whole.backtracks == 8000
    assert (solver.result().nodes, solver.result().solution) == (whole.nodes, whole.solution)


def test_named_propagators_do_the_work():
    chosen = ["unary.binary"]

    def at_work(search):
        solver = Solver(job_shop(3), propagators=chosen, search=search)
        return solver.rules_at_work([*chosen, "cumulative.time-table"])  # a job shop has no use for that one

    assert at_work("auto") == ["unary.binary", "local.tabu", "bound.load"]
    assert at_work(for_named_rules("auto")) == [*chosen, "bound.load"]
    assert at_work(for_named_rules({"name": "auto", "load_bound": False})) == chosen
    assert at_work("learning") == [*chosen, "learning.pairs"]
    assert at_work({"name": "learning", "pairs": False}) == chosen


@pytest.mark.parametrize("search", ["static", "set-times", "lns"])
def test_a_stopped_run_reports_a_bound_beyond_the_root_but_no_proof(search):
    model = job_shop(6)
    optimum, root = solve(model).objective, Solver(model, search=search).run(backtrack_limit=1).bound
    stopped = solve(model, search=search, backtrack_limit=1)
    assert stopped.status == "feasible"
    assert root < stopped.bound <= optimum


@pytest.mark.parametrize("search", ["auto", "learning", "lns", "fds", "set-times"])
def test_a_solver_carries_on_from_an_outside_solution(search):
    model = job_shop(6)
    best, solver = solve(model), Solver(model, search=search)
    solver.run(backtrack_limit=1)
    found = solver.result().solutions
    solver.adopt(best.solution)
    result = solver.run()
    assert (result.status, result.objective, result.solutions) == ("optimal", best.objective, found)


@pytest.mark.parametrize("search", ["auto", "learning", "lns", "precedence"])
def test_news_at_any_moment_never_makes_a_false_proof(search):
    model, solutions = job_shop(7), []
    optimum = solve(model, search="set-times", on_solution=solutions.append).objective
    for backtracks in range(12):
        solver, found = Solver(model, search=search), []
        if backtracks:
            solver.run(backtrack_limit=backtracks)
        news = solutions[-2 - backtracks % 3]
        solver.adopt(news)
        assert solver.run(on_solution=found.append).objective == optimum
        assert all(solution[model.objective] < news[model.objective] for solution in found)
