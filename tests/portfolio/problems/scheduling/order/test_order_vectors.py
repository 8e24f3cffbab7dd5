"""Godet's examples, and the cases on which his cuts and his D-path algorithm lose the optimum."""

from functools import partial
from itertools import permutations

import pytest

from portfolio.problems.scheduling.pmspaur.enqueue import Enqueue, max_load
from portfolio.problems.scheduling.uetuct.checker import check_copies
from portfolio.problems.scheduling.uetuct.d_paths import DPaths
from portfolio.problems.scheduling.uetuct.greedy import list_schedule
from solver_core import Model
from solver_core.propagators.order.constraint import Order
from solver_core.propagators.order.serial import SerialSchedule
from solver_core.search.choice import EQUAL
from solver_core.testing import check_rule
from solver_core.testing.probe import Probe
from tests.portfolio.problems.scheduling.order import brute_force
from tests.portfolio.problems.scheduling.order.support import (
    CASES,
    case,
    formulated,
    graph,
    outcome,
    row_of,
    workload,
)
from tests.solver_core.oracles.order import enqueue_start, order_oracle

EXAMPLE_3_1 = workload(3, [7, 2, 1, 4], [3], [4, 2], [6, 3, 2])
FIGURE_9_1 = [(0, 3), (0, 4), (3, 5), (4, 6), (4, 7), (5, 6), (5, 7)]


def after_listing(model, tasks):
    """The fixed starts by task, and the candidates for the next position; None if the list is refused."""
    order, probe = model.constraints[-1], Probe(model, [])
    probe.push((EQUAL, position.id, task) for position, task in zip(order.positions, tasks, strict=False))
    domains = probe.propagate()
    if domains is None:
        return None
    values = [domains[x.id // 2] for x in order.starts]
    following = [domains[x.id // 2] for x in order.positions[len(tasks) :][:1]]
    return [min(values[task]) for task in tasks], *following


def test_forward_channelling_starts_the_listed_tasks():
    model = formulated("pmspaur", EXAMPLE_3_1, order=True, cut=False, backward=False).model
    assert after_listing(model, [0, 4, 5, 6, 7]) == ([0, 0, 0, 4, 3], {1, 2, 3, 8, 9})


def test_backward_channelling_keeps_the_earliest_tasks():
    model = formulated("pmspaur", EXAMPLE_3_1, order=True, cut=False).model
    assert after_listing(model, [0, 4, 5, 6, 7]) is None  # the same schedule, but out of order
    assert after_listing(model, [0, 4, 5, 7, 6]) == ([0, 0, 0, 3, 4], {1, 2, 3})
    assert after_listing(model, [0, 4, 5, 7, 6, 1])[0][-1] == 7
    assert outcome("pmspaur", EXAMPLE_3_1) == ("optimal", 14)


def godets_cuts(data, waiting):
    """Which of theorem 7.2, lemma 7.2 and lemma 7.3 hold for the tasks that are left."""
    loads = {data.resources[task]: 0 for task in waiting}
    for task in waiting:
        loads[data.resources[task]] += data.durations[task]
    heaviest, m = max(loads, key=loads.get), data.machines
    others = [data.durations[task] for task in waiting if data.resources[task] != heaviest]
    tests = {
        "few resources": len(loads) <= m,
        "lemma 7.2": m > 1 and m * loads[heaviest] >= 2 * sum(others),
        "lemma 7.3": m > 1 and (m - 1) * loads[heaviest] >= (m - 2) * max(others, default=0) + sum(others),
    }
    return {name for name, holds in tests.items() if holds}


def best_under_cut(data, cut, placed, completing=False):
    """Chronological search that hands over to MaxLoad, with its best tie-break, once the cut holds."""
    waiting = [task for task in range(len(data.durations)) if task not in placed]
    if not waiting:
        return max(start + data.durations[task] for task, start in placed.items())
    completing = completing or cut in godets_cuts(data, waiting)
    starts = {task: enqueue_start(data, placed, task) for task in waiting}
    loads = {
        i: -sum(data.durations[j] for j in waiting if data.resources[j] == data.resources[i]) for i in waiting
    }
    rank = loads if completing else starts
    return min(
        best_under_cut(data, cut, placed | {task: starts[task]}, completing)
        for task in waiting
        if rank[task] == min(rank.values())
    )


def test_maxload_does_not_complete_a_schedule_with_few_resources_optimally():
    data = workload(2, [3], [1, 1], [3])
    assert best_under_cut(data, "few resources", {0: 0}) == 5
    assert best_under_cut(data, None, {0: 0}) == 4
    assert brute_force.best_makespan(brute_force.as_project(data), started=[0]) == 4


@pytest.mark.parametrize(
    ("data", "cut", "optimum"),
    [
        (workload(2, [3], [3, 4], [3, 4]), "lemma 7.2", 9),
        (workload(2, [3], [3, 4], [3, 4]), "lemma 7.3", 9),
        (workload(3, [7], [3], [2, 4], [3, 4]), "few resources", 8),
    ],
)
def test_the_published_cuts_lose_the_optimum_and_ours_does_not(data, cut, optimum):
    assert brute_force.best_makespan(brute_force.as_project(data)) == optimum
    assert best_under_cut(data, cut, {}) == optimum + 1
    assert outcome("pmspaur", data, model={"cut": True}) == ("optimal", optimum)


def test_where_a_published_cut_holds_at_the_root_there_is_no_search():
    instances = [case("pmspaur", seed)[0] for seed in range(CASES)]
    closed = [data for data in instances if godets_cuts(data, range(len(data.durations)))]
    assert closed
    assert {row_of("pmspaur", data)["nodes"] for data in closed} == {1}


def test_the_first_dive_of_the_value_heuristic_is_maxload():
    for seed in range(40):
        data, _ = case("pmspaur", seed)
        row = row_of("pmspaur", data, backtracks=1, model={"cut": False, "backward": False})
        assert dict(enumerate(row["solution"]["starts"])) == max_load(data)


def left_shifted(durations, arcs, demands, capacities):
    model = Model(horizon=sum(durations))
    tasks = [model.task(duration) for duration in durations]
    algorithm = partial(SerialSchedule, tasks, arcs, demands, capacities)
    model.add(Order(model, [task.start for task in tasks], algorithm))
    return model


def test_a_left_shifted_task_waits_for_its_predecessor():
    assert after_listing(left_shifted([3, 2, 2], [(0, 1)], [[1]] * 3, [2]), [0, 2, 1]) == ([0, 0, 3],)


def test_two_lists_give_one_schedule():
    model = left_shifted([2] * 4, [(0, 1)], [[1, 0], [0, 1], [0, 1], [1, 0]], [1, 1])
    assert after_listing(model, [0, 1, 2, 3]) == ([0, 2, 0, 2],)
    assert after_listing(model, [0, 2, 1, 3]) == ([0, 0, 2, 2],)


def test_the_d_path_algorithm_duplicates_as_in_figure_9_3():
    answer = list_schedule(graph(3, 8, FIGURE_9_1), [0, 3, 4, 5, 6, 7, 1, 2])
    by_start = sorted(range(8), key=answer["starts"].__getitem__)
    lanes = [[task for task in by_start if machine in answer["machines"][task]] for machine in range(3)]
    assert lanes == [[0, 3, 5, 6], [0, 4, 1, 2], [0, 3, 5, 7]]
    assert outcome("uetuct", graph(3, 8, FIGURE_9_1)) == ("optimal", 4)
    assert outcome("uetuct", graph(2, 8, FIGURE_9_1)) == ("optimal", 5)


def test_no_list_makes_the_published_d_path_algorithm_optimal():
    # Tasks 7 and 8 need the chain 0-3 on two machines. The algorithm always spends one on a copy of task 4.
    arcs = [(0, 1), (1, 2), (2, 3), (4, 5), (4, 6), *((i, j) for i in (3, 5, 6) for j in (7, 8))]
    data = graph(3, 9, arcs)
    lists = [(*head, *tail) for head in permutations(range(7)) for tail in permutations((7, 8))]
    lists = [tasks for tasks in lists if all(tasks.index(i) < tasks.index(j) for i, j in arcs)]
    assert {check_copies(data, list_schedule(data, tasks)) for tasks in lists} == {6}
    assert brute_force.best_with_copies(data) == 5
    assert outcome("uetuct", data) == outcome("uetuct", data, search="smallest") == ("optimal", 5)


def test_enqueue_passes_the_harness():
    def example(model, random):
        groups = [
            [random.randint(0, 3) for _ in range(random.randint(1, 2))] for _ in range(random.randint(1, 3))
        ]
        data = workload(random.randint(1, 3), *groups)
        starts = [model.int_var(0, random.randint(1, 6)) for _ in data.durations]
        return Order(model, starts, partial(Enqueue, data), earliest_first=random.random() < 0.5)

    check_rule("order.channel", {"order.channel": order_oracle(enqueue_start)}, example=example, cases=50)


def test_d_paths_pass_the_harness():
    def example(model, random):
        data = brute_force.small_graph(random.random(), most=5)
        return Order(
            model, [model.int_var(0, random.randint(2, 4)) for _ in data.successors], partial(DPaths, data)
        )

    check_rule("order.channel", example=example, cases=50)
