import graphlib
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, ClassVar

from portfolio.problems.base import Answer, Formulation, problem
from portfolio.problems.common.order_models import ListedProblem, ListOptions
from portfolio.problems.scheduling.uetuct.checker import check_copies
from portfolio.problems.scheduling.uetuct.d_paths import DPaths, machines_for
from portfolio.problems.scheduling.uetuct.data import TaskGraph
from portfolio.problems.scheduling.uetuct.files import read_graphs, write_graph
from portfolio.problems.scheduling.uetuct.generator import GraphOptions, generate_graph
from portfolio.problems.scheduling.uetuct.greedy import longest_chain_first
from portfolio.problems.scheduling.uetuct.picture import draw_copies
from solver_core import Cumulative, IntVar, Model, Reified, Solution
from solver_core.propagators.order.constraint import Order
from solver_core.propagators.slots.constraint import Slots


@problem
class UetUct(ListedProblem[TaskGraph]):
    """Unit tasks with unit communication delays and duplication, minimising the makespan."""

    name = "uetuct"
    constraints = ("cumulative",)
    default_propagators = ("cumulative.time-table", "cumulative.overload")
    suffix = ".json"
    generator_options = GraphOptions
    heuristics: ClassVar[Mapping[str, Any]] = {"d-path": longest_chain_first}

    read = staticmethod(read_graphs)
    write = staticmethod(write_graph)
    generate = staticmethod(generate_graph)
    check = staticmethod(check_copies)
    picture = staticmethod(draw_copies)

    def formulate(self, graph: TaskGraph, options: ListOptions) -> Formulation:
        count = len(graph.successors)
        model, arcs = Model(horizon=count), list(_direct_arcs(graph))
        tasks = [model.task(1) for _ in range(count)]
        starts = [task.start for task in tasks]
        model.add(*(tasks[first].before(tasks[second]) for first, second in arcs))
        model.add(Cumulative(tasks, [1] * count, graph.machines))
        model.minimize(model.maximum([*(task.end for task in tasks), -(-count // graph.machines)]))
        if options.order:
            model.add(order := Order(model, starts, partial(DPaths, graph)))
            model.branch_on(order.positions)
        else:
            _add_machines(model, starts, arcs, min(graph.machines, count))

        def answer(solution: Solution) -> Answer:
            times = solution.starts(tasks)
            return {"starts": times, "machines": machines_for(graph, times)}

        return Formulation(model, answer)


def _direct_arcs(graph: TaskGraph) -> Iterator[tuple[int, int]]:
    """Those that no longer chain implies. Along any other, the result has time to travel."""
    below: dict[int, int] = {}  # bit sets of descendants
    for task in graphlib.TopologicalSorter(dict(enumerate(graph.successors))).static_order():
        further = 0
        for successor in graph.successors[task]:
            further |= below[successor]
        yield from ((task, successor) for successor in graph.successors[task] if not further >> successor & 1)
        below[task] = further | sum(1 << successor for successor in graph.successors[task])


def _add_machines(model: Model, starts: list[IntVar], arcs: list[tuple[int, int]], machines: int) -> None:
    """Godet's figure 9.2: a flag per task and machine."""
    runs = [[model.int_var(0, 1) for _ in range(machines)] for _ in starts]
    model.add(*(Slots(starts, column) for column in zip(*runs, strict=True)))
    followers: list[list[IntVar]] = [[] for _ in starts]
    for first, second in arcs:
        tight = model.int_var(0, 1)
        model.add(Reified(tight, starts[second] <= starts[first] + 1))
        model.add(*(runs[first][k] >= runs[second][k] + tight - 1 for k in range(machines)))
        followers[first].append(tight)
    decisions = []
    for start, flags, tight_arcs in zip(starts, runs, followers, strict=True):
        copies = sum(flags[1:], flags[0] + 0)
        model.add(copies >= 1, *([copies >= sum(tight_arcs)] if len(tight_arcs) > 1 else []))
        # Shifted by the start, so that a search by smallest value reaches a task's flags right after it.
        decisions += [start, *(model.variable_for(start + flag) for flag in flags)]
    model.branch_on(decisions)
