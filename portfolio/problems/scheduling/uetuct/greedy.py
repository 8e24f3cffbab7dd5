"""Godet's list algorithm (2021, algorithm 9.1), as published. No list need make it optimal."""

import graphlib
import itertools
from collections.abc import Iterable
from random import Random
from typing import Any

from portfolio.problems.base import Answer
from portfolio.problems.scheduling.uetuct.data import TaskGraph


def list_schedule(graph: TaskGraph, tasks: Iterable[int]) -> Answer:
    """A task runs right after its predecessors on the first machine that can take its D-path, else waits.

    The D-path is the chain of tasks that lead to it without a pause. `tasks` must respect the precedences.
    """
    predecessors, machines = graph.predecessors(), range(graph.machines)
    starts = [0] * len(predecessors)
    runs: dict[tuple[int, int], int] = {}  # the task of a machine at a time

    def just_before(task: int) -> list[int]:
        return [other for other in predecessors[task] if starts[other] + 1 == starts[task]]

    def fitting(path: list[int]) -> int | None:
        return next((k for k in machines if all(runs.get((k, starts[i]), i) == i for i in path)), None)

    for task in tasks:
        ready = max((starts[other] + 1 for other in predecessors[task]), default=0)
        for time in itertools.count(ready):
            starts[task] = time
            path = [task]
            while len(before := just_before(path[-1])) == 1:
                path += before
            if not before and (machine := fitting(path)) is not None:
                runs |= {(machine, starts[i]): i for i in path}
                break
    copies: list[list[int]] = [[] for _ in starts]
    for (machine, _), task in sorted(runs.items()):
        copies[task].append(machine)
    return {"starts": starts, "machines": copies}


def longest_chain_first(graph: TaskGraph, options: Any, random: Random) -> Answer:
    """Lists the tasks by the length of the longest chain that follows them."""
    height: dict[int, int] = {}
    for task in graphlib.TopologicalSorter(dict(enumerate(graph.successors))).static_order():
        height[task] = 1 + max((height[successor] for successor in graph.successors[task]), default=0)
    return list_schedule(graph, sorted(height, key=lambda task: (-height[task], task)))
