"""Godet's order model of the RCPSP (2021, figure 8.1)."""

import graphlib
import heapq
from functools import partial
from itertools import combinations

from portfolio.problems.scheduling.rcpsp.data import Project
from solver_core import AllDiffPrec, IntVar, Inverse, Model, ModelError, Reified, Task
from solver_core.propagators.order.constraint import Order
from solver_core.propagators.order.serial import SerialSchedule

MAX_ACTIVITIES = 1000  # the model grows with the square of their number


def add_left_shifted(model: Model, tasks: list[Task], project: Project, breaks_symmetry: bool) -> None:
    """Keep the schedules that serial generation builds; to break symmetry, from lists sorted by start."""
    if len(tasks) > MAX_ACTIVITIES:
        raise ModelError(f"the order model takes at most {MAX_ACTIVITIES:,} activities, not {len(tasks):,}")
    arcs = [(i, j) for i, activity in enumerate(project.activities) for j in activity.successors]
    demands = [activity.demands for activity in project.activities]
    algorithm = partial(SerialSchedule, tasks, arcs, demands, project.capacities)
    order = Order(model, [task.start for task in tasks], algorithm)
    places = [model.int_var(0, len(tasks) - 1, f"place{i}") for i in range(len(tasks))]
    before: dict[tuple[int, int], IntVar] = {}
    if breaks_symmetry:
        implied = AllDiffPrec(places, arcs).closure
        for i, j in combinations(_topological(len(tasks), arcs), 2):
            if not implied[i, j]:
                before[i, j] = model.int_var(0, 1)
                model.add(Reified(before[i, j], tasks[i].start <= tasks[j].start))
    model.add(Inverse(order.positions, places), AllDiffPrec(places, arcs, before), order)
    model.branch_on(order.positions)


def _topological(count: int, arcs: list[tuple[int, int]]) -> list[int]:
    """For equal starts: a task of no duration may start with its successor, and must come first."""
    sorter = graphlib.TopologicalSorter[int](dict.fromkeys(range(count), ()))
    for first, second in arcs:
        sorter.add(second, first)
    sorter.prepare()
    ready: list[int] = []
    ordered = []
    while sorter.is_active():
        for task in sorter.get_ready():
            heapq.heappush(ready, task)
        ordered.append(heapq.heappop(ready))
        sorter.done(ordered[-1])
    return ordered
