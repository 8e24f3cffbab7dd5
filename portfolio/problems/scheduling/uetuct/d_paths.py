"""A D-path list algorithm for which some list is always optimal. docs/reference/problems.md has the argument.

A task is tight if it starts right after a predecessor. Its D-path (Munier and Hanen 1997) is the chain of
such predecessors, all of which must run on its machine.
"""

import heapq

import numpy as np

from portfolio.problems.scheduling.uetuct.data import TaskGraph
from solver_core.engine.builder import StoreBuilder
from solver_core.engine.domains import NONE
from solver_core.engine.store import Store
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import Ints
from solver_core.propagators.order.algorithm import NOT_YET, ListAlgorithm


class DPaths(ListAlgorithm):
    """Starts a task as early as it can, but not before the previous one, copying its D-path if need be.

    A path occupies an interval of time, so counting the busy machines is enough: `machines_for` names them
    afterwards. Tasks that start together are listed tight ones first, then by number.
    """

    machines: int
    successors: Lists
    predecessor_count: Ints
    # The rest are reversible.
    last_key: int  # of the task placed last
    busy: int  # per time
    predecessors_placed: int  # per task, as are those below; one more once the task itself is
    ready: int  # when its placed predecessors have ended
    parent: int  # the only one to end then, or NONE
    path_start: int  # when a placed task's D-path begins
    is_continued: int  # whether a placed task has a tight successor

    def __init__(self, graph: TaskGraph, setup: StoreBuilder, starts: Ints) -> None:
        super().__init__(starts)
        count = len(starts)
        self.machines, self.successors = graph.machines, Lists(graph.successors)
        self.predecessor_count = np.array([len(listed) for listed in graph.predecessors()])
        self.last_key, self.busy = setup.reversible(1, NONE), setup.reversible(2 * count + 1)
        self.predecessors_placed, self.ready = setup.reversible(count), setup.reversible(count)
        self.parent, self.path_start = setup.reversible(count, NONE), setup.reversible(count)
        self.is_continued = setup.reversible(count)

    def start(self, store: Store, task: int) -> int:
        if not self._is_ready(store, task):
            return NOT_YET
        start = self._earliest(store, task)
        return start if self._key(store, task, start) > store.get(self.last_key) else NOT_YET

    def place(self, store: Store, task: int, start: int) -> None:
        path_start = occupies_from = start
        if self._is_tight(store, task, start):
            parent = store.get(self.parent + task)
            path_start = store.get(self.path_start + parent)
            if store.get(self.is_continued + parent):
                occupies_from = path_start
            store.set(self.is_continued + parent, 1)
        for time in range(occupies_from, start + 1):
            store.set(self.busy + time, store.get(self.busy + time) + 1)
        store.set(self.path_start + task, path_start)
        store.set(self.last_key, self._key(store, task, start))
        store.set(self.predecessors_placed + task, self.predecessor_count[task] + 1)
        for i in self.successors.span(task):
            successor = self.successors.items[i]
            store.set(
                self.predecessors_placed + successor, store.get(self.predecessors_placed + successor) + 1
            )
            store.set(self.parent + successor, NONE if store.get(self.ready + successor) > start else task)
            store.set(self.ready + successor, start + 1)
        self._delay_others(store)

    def rank(self, store: Store, task: int) -> float:
        """Taking the smallest key shuts out no other task."""
        return self._key(store, task, self._earliest(store, task))

    def _delay_others(self, store: Store) -> None:
        """A longer list only makes a task later, and one that has missed its turn cannot start now."""
        for task in range(len(self.starts)):
            if self._is_ready(store, task):
                start = self._earliest(store, task)
                missed = self._key(store, task, start) < store.get(self.last_key)
                store.set_min(self.starts[task], start + missed)

    def _is_ready(self, store: Store, task: int) -> bool:
        return store.get(self.predecessors_placed + task) == self.predecessor_count[task]

    def _is_tight(self, store: Store, task: int, start: int) -> bool:
        return start > 0 and start == store.get(self.ready + task)

    def _key(self, store: Store, task: int, start: int) -> int:
        """It grows along the list."""
        return (2 * start + (0 if self._is_tight(store, task, start) else 1)) * len(self.starts) + task

    def _earliest(self, store: Store, task: int) -> int:
        now = store.get(self.last_key) // (2 * len(self.starts))
        start = max(now, store.get(self.ready + task))
        if self._is_tight(store, task, start) and not self._path_fits(store, task, start):
            start += 1
        return start + (store.get(self.busy + start) == self.machines)

    def _path_fits(self, store: Store, task: int, start: int) -> bool:
        """The first tight successor takes over its parent's machine. Any other needs a copy of the path."""
        parent = store.get(self.parent + task)
        if parent == NONE:
            return False
        if store.get(self.is_continued + parent):
            for time in range(store.get(self.path_start + parent), start):
                if store.get(self.busy + time) == self.machines:
                    return False
        return True


def machines_for(graph: TaskGraph, starts: list[int]) -> list[list[int]]:
    """The machines of each task: every longest chain of tight tasks gets the one that is free first."""
    parents = {second: first for first, second in graph.arcs() if starts[first] + 1 == starts[second]}
    paths = []
    for last in sorted(set(range(len(starts))) - set(parents.values())):
        paths.append([last])
        while paths[-1][-1] in parents:
            paths[-1].append(parents[paths[-1][-1]])
    machines: list[list[int]] = [[] for _ in starts]
    free_from = [(0, machine) for machine in range(min(graph.machines, len(paths)))]
    for path in sorted(paths, key=lambda path: starts[path[-1]]):
        _, machine = heapq.heapreplace(free_from, (starts[path[0]] + 1, free_from[0][1]))
        for task in path:
            machines[task].append(machine)
    return [sorted(copies) for copies in machines]
