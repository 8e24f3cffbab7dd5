"""Searches on optional tasks, alternatives, variable durations and transitions, against enumeration."""

from functools import cache
from itertools import permutations, product
from random import Random

import pytest

from solver_core import Cumulative, Model, ModelError, Unary, solve
from solver_core.propagators.unary.transitions import without_shortcuts
from tests.solver_core.search.test_searches import ALL_SEARCHES, assert_exact, assert_honest

HORIZON, FINE = 6, 3


@cache
def random_case(seed, objective=True):
    """Three tasks on two machines and a crew. The model, and the cost of each solution."""
    random, model = Random(seed), Model(HORIZON)
    times = without_shortcuts([[random.randint(0, 2) * (i != j) for j in range(3)] for i in range(3)])
    times *= random.random() < 0.6
    demands, machines, tasks, ways, rewards = [random.randint(0, 2) for _ in range(3)], [{}, {}], [], [], 0
    for i in range(3):
        kind, duration, machine = random.choice("pova"), random.randint(0, 3), random.randrange(2)
        if kind == "a":
            durations = [duration, random.randint(1, 3)]
            alternatives = model.alternatives(durations)
            task, machines[0][alternatives.options[0]], machines[1][alternatives.options[1]] = (
                alternatives.task,
                i,
                i,
            )
            modes = [(on, length, 0) for on, length in enumerate(durations)]
        elif kind == "v":
            task = model.task(model.int_var(duration, duration + 1))
            modes, rewards = (
                [(machine, duration, 0), (machine, duration + 1, 2)],
                rewards + 2 * (task.length - duration),
            )
        else:
            task, modes = model.task(duration, optional=kind == "o"), [(machine, duration, 0)]
            if kind == "o":
                modes, rewards = (
                    [(machine, duration, FINE), (None, duration, 0)],
                    rewards + FINE * task.presence,
                )
        if kind != "a":
            machines[machine][task] = i
        tasks.append(task)
        ways.append([(start, *mode) for mode in modes for start in range(HORIZON - mode[1] + 1)])
    model.add(*(Unary(on, times, on.values()) for on in machines), Cumulative(tasks, demands, 3))
    ordered = random.random() < 0.5
    if ordered:
        model.add(tasks[1].before(tasks[0]))
    if objective:
        model.minimize(model.maximum(task.end for task in tasks) - rewards)

    costs = []
    for plan in product(*ways):
        spans = {
            i: (start, start + length, on) for i, (start, on, length, _) in enumerate(plan) if on is not None
        }
        busy = {i: span for i, span in spans.items() if span[0] < span[1]}
        clash = any(
            first[2] == second[2] and first[0] <= second[0] < first[1] + times[i, j]
            for (i, first), (j, second) in permutations(busy.items(), 2)
        )
        crowded = any(
            sum(demands[i] for i in busy if busy[i][0] <= t < busy[i][1]) > 3 for t in range(HORIZON)
        )
        if not (clash or crowded or (ordered and {0, 1} <= set(spans) and spans[1][1] > spans[0][0])):
            costs.append(max(start + length for start, _, length, _ in plan) - sum(way[3] for way in plan))
    return model, costs


@pytest.mark.parametrize("search", ALL_SEARCHES, ids=str)
def test_no_search_claims_anything_false(search):
    cases = map(random_case, range(80))
    proofs = sum(assert_honest(model, min(costs, default=None), search=search) for model, costs in cases)
    assert proofs < 80 if search == "set-times" else proofs == 80


@pytest.mark.parametrize("rule", ["vilim", "urtt", "urttf-subsets", "artigues-exact", "precedence-graph"])
def test_rules_keep_the_optimum_and_every_solution(rule):
    for seed in range(40):
        model, costs = random_case(seed)
        assert_exact(model, min(costs, default=None), search="bartak", propagators=[rule])
        counted = solve(
            random_case(seed, objective=False)[0], search="bartak", propagators=[rule], all_solutions=True
        )
        assert counted.solutions == len(costs)


@pytest.mark.parametrize("rule", ["energetic", "decomposition", "bounds-consistency"])
def test_cumulative_rules_keep_every_solution(rule):
    for seed in range(40):
        model, costs = random_case(seed, objective=False)
        counted = solve(model, propagators=[f"cumulative.{rule}"], search="cos", all_solutions=True)
        assert counted.solutions == len(costs)


def test_a_task_waits_for_the_first_of_its_machines():
    # Neither option is ruled out, but one machine is busy until 5 and the other until 8.
    model = Model(horizon=30)
    choice = model.alternatives([4, 2])
    for option, busy_until in zip(choice.options, (5, 8), strict=True):
        model.add(Unary([option, model.task(busy_until, deadline=busy_until)]))
    model.minimize(choice.task.end)
    assert solve(model, search="static", backtrack_limit=1).bound == 9
    assert choice.chosen(solve(model, search="cos").solution) == 0


@pytest.mark.parametrize("varies", [False, True])
def test_an_optional_task_that_cannot_meet_its_deadline_is_absent(varies):
    model = Model()
    task = model.task(model.int_var(5, 6) if varies else 5, deadline=3, optional=True)
    model.maximize(task.presence)
    result = solve(model, search="cos")
    assert (result.status, result.solution.span(task)) == ("optimal", None)


def test_wrong_durations_are_refused():
    model = Model()
    with pytest.raises(ModelError, match="duration from 0"):
        model.task(model.int_var(-1, 3))
    with pytest.raises(ModelError, match="at least one alternative"):
        model.alternatives([])
    with pytest.raises(ModelError, match="duration from 0"):
        model.alternatives([2, -1])
