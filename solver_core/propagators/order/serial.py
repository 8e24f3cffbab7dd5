"""Serial schedule generation (Kelley 1963). Under `Order` it is Godet's leftShifted constraint."""

from collections.abc import Sequence

import numpy as np

from solver_core.engine.builder import StoreBuilder
from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.store import Store
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import IntMatrix, Ints, ints
from solver_core.model.expressions import Task
from solver_core.propagators.order.algorithm import NOT_YET, ListAlgorithm


class SerialSchedule(ListAlgorithm):
    """Starts a task as early as its release, its predecessors and the resources allow.

    The resources share one profile, a linked list of steps. Step 0 is the first.
    """

    release: Ints
    duration: Ints
    demand: IntMatrix
    capacity: Ints
    successors: Lists
    predecessor_count: Ints
    time: Ints  # when each step begins
    # The rest are reversible.
    steps: int
    following: int  # per step
    used: int  # per step and resource
    predecessors_placed: int  # per task
    ready_step: int  # per task, the step that begins when its placed predecessors have ended

    def __init__(
        self,
        tasks: Sequence[Task],
        arcs: Sequence[tuple[int, int]],
        demands: Sequence[Sequence[int]],
        capacities: Sequence[int],
        setup: StoreBuilder,
        starts: Ints,
    ) -> None:
        """`demands` has a row per task. An arc (i, j) says that task i ends before task j starts."""
        super().__init__(starts)
        count, most_steps = len(tasks), 2 * len(tasks) + 1
        self.release = np.array([task.start.low for task in tasks])
        self.duration = np.array([task.duration for task in tasks])
        self.demand, self.capacity = np.array(demands).reshape(count, len(capacities)), np.array(capacities)
        successors: list[list[int]] = [[] for _ in tasks]
        self.predecessor_count = ints(count)
        for first, second in arcs:
            successors[first].append(second)
            self.predecessor_count[second] += 1
        self.successors = Lists(successors)
        self.time = ints(most_steps, -INFINITY)
        self.steps, self.following = setup.reversible(1, 1), setup.reversible(most_steps, NONE)
        self.used = setup.reversible(most_steps * len(capacities))
        self.predecessors_placed, self.ready_step = setup.reversible(count), setup.reversible(count)

    def start(self, store: Store, task: int) -> int:
        if store.get(self.predecessors_placed + task) < self.predecessor_count[task]:
            return NOT_YET
        step = store.get(self.ready_step + task)
        start = max(self.release[task], self.time[step])
        while self.duration[task] > 0 and step != NONE and self.time[step] < start + self.duration[task]:
            following = store.get(self.following + step)
            if not self._fits(store, task, step):
                if following == NONE:
                    return NOT_YET
                start = max(start, self.time[following])
            step = following
        return start

    def place(self, store: Store, task: int, start: int) -> None:
        step = self._split(store, store.get(self.ready_step + task), start)
        end_step = self._split(store, step, start + self.duration[task])
        while step != end_step:
            for resource in range(len(self.capacity)):
                cell = self._use(step, resource)
                store.set(cell, store.get(cell) + self.demand[task, resource])
            step = store.get(self.following + step)
        for i in self.successors.span(task):
            successor = self.successors.items[i]
            store.set(
                self.predecessors_placed + successor, store.get(self.predecessors_placed + successor) + 1
            )
            if self.time[end_step] > self.time[store.get(self.ready_step + successor)]:
                store.set(self.ready_step + successor, end_step)

    def _use(self, step: int, resource: int) -> int:
        return self.used + step * len(self.capacity) + resource

    def _fits(self, store: Store, task: int, step: int) -> bool:
        for resource in range(len(self.capacity)):
            if store.get(self._use(step, resource)) + self.demand[task, resource] > self.capacity[resource]:
                return False
        return True

    def _split(self, store: Store, step: int, time: int) -> int:
        """The step that begins at `time`, made if need be. It is no earlier than `step`."""
        following = store.get(self.following + step)
        while following != NONE and self.time[following] <= time:
            step, following = following, store.get(self.following + following)
        if self.time[step] == time:
            return step
        new = store.get(self.steps)
        store.set(self.steps, new + 1)
        self.time[new] = time
        store.set(self.following + new, following)
        store.set(self.following + step, new)
        for resource in range(len(self.capacity)):
            store.set(self._use(new, resource), store.get(self._use(step, resource)))
        return new
