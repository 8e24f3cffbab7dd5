from collections.abc import Mapping
from functools import partial
from random import Random
from typing import Any, ClassVar

from portfolio.problems.base import Answer, Formulation, problem
from portfolio.problems.common.order_models import ListedProblem, ListOptions
from portfolio.problems.scheduling.pmspaur.checker import check_downloads
from portfolio.problems.scheduling.pmspaur.data import Workload
from portfolio.problems.scheduling.pmspaur.enqueue import Enqueue, max_load
from portfolio.problems.scheduling.pmspaur.files import read_workloads, write_workload
from portfolio.problems.scheduling.pmspaur.generator import WorkloadOptions, generate_workload
from portfolio.problems.scheduling.pmspaur.picture import draw_downloads
from solver_core import Cumulative, IntVar, Model, Unary
from solver_core.propagators.order.constraint import Order


class EnqueueOptions(ListOptions):
    backward: bool = True  # only a task that would start earliest may come next
    cut: bool = True  # keep only MaxLoad's list, if it reaches the load bound


def _greedy(workload: Workload, options: EnqueueOptions, random: Random) -> Answer:
    """Enqueues the longest task of the resource with the most work left."""
    return {"starts": [start for _, start in sorted(max_load(workload).items())]}


@problem
class Pmspaur(ListedProblem[Workload]):
    """Identical machines, and one unit resource per task, minimising the makespan."""

    name = "pmspaur"
    constraints = ("unary", "cumulative")
    default_propagators = ("unary.binary", "unary.overload", "cumulative.time-table", "cumulative.overload")
    suffix = ".json"
    generator_options = WorkloadOptions
    model_options = EnqueueOptions
    heuristics: ClassVar[Mapping[str, Any]] = {"maxload": _greedy}

    read = staticmethod(read_workloads)
    write = staticmethod(write_workload)
    generate = staticmethod(generate_workload)
    check = staticmethod(check_downloads)
    picture = staticmethod(draw_downloads)

    def formulate(self, workload: Workload, options: EnqueueOptions) -> Formulation:
        model = Model(horizon=sum(workload.durations))
        tasks = [model.task(duration) for duration in workload.durations]
        model.add(*(Unary(tasks[task] for task in group) for group in workload.by_resource().values()))
        model.add(Cumulative(tasks, [1] * len(tasks), workload.machines))
        model.minimize(model.maximum([*(task.end for task in tasks), workload.load_bound()]))
        if options.order:
            _add_order(model, [task.start for task in tasks], workload, options)
        return Formulation(model, lambda solution: {"starts": solution.starts(tasks)})


def _add_order(model: Model, starts: list[IntVar], workload: Workload, options: EnqueueOptions) -> None:
    known = _optimal_list(workload) if options.cut else []
    order = Order(model, starts, partial(Enqueue, workload), earliest_first=options.backward and not known)
    model.add(*(order.positions[k] == task for k, task in enumerate(known)), order)
    model.branch_on(order.positions)


def _optimal_list(workload: Workload) -> list[int]:
    """MaxLoad's list if the load bound proves it optimal, else none.

    This covers Godet's three cuts at the root. Below it they can lose the optimum.
    """
    starts = max_load(workload)
    makespan = max(start + workload.durations[task] for task, start in starts.items())
    return list(starts) if makespan == workload.load_bound() else []
