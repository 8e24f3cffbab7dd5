"""Enqueue and MaxLoad (Hebrard, Huguet, Jozefowiez, Maillard, Pralet and Verfaillie 2016)."""

import heapq

import numpy as np

from portfolio.problems.scheduling.pmspaur.data import Workload
from solver_core.engine.builder import StoreBuilder
from solver_core.engine.domains import INFINITY
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints
from solver_core.propagators.order.algorithm import ListAlgorithm


class Enqueue(ListAlgorithm):
    """Starts a task once a machine and its resource are free, on a machine that frees up just then.

    So a task that waits for its resource follows that resource's last task, and no machine has a gap.
    """

    machines: int
    duration: Ints
    resource: Ints
    load: Ints
    # The rest are reversible.
    machine_end: int  # per machine
    first_idle: int  # the smallest of those
    resource_end: int  # per resource
    served: int  # per resource, how much of its load is placed

    def __init__(self, workload: Workload, setup: StoreBuilder, starts: Ints) -> None:
        super().__init__(starts)
        loads = workload.loads()
        number = {resource: index for index, resource in enumerate(loads)}
        self.machines = min(workload.machines, len(loads))
        self.duration, self.load = np.array(workload.durations), np.array(list(loads.values()))
        self.resource = np.array([number[resource] for resource in workload.resources])
        self.machine_end, self.first_idle = setup.reversible(self.machines), setup.reversible()
        self.resource_end, self.served = setup.reversible(len(loads)), setup.reversible(len(loads))

    def start(self, store: Store, task: int) -> int:
        return max(store.get(self.first_idle), store.get(self.resource_end + self.resource[task]))

    def place(self, store: Store, task: int, start: int) -> None:
        resource, end = self.resource[task], start + self.duration[task]
        machine = 0
        while store.get(self.machine_end + machine) != start:
            machine += 1
        store.set(self.machine_end + machine, end)
        store.set(self.resource_end + resource, end)
        store.set(self.served + resource, store.get(self.served + resource) + self.duration[task])
        first_idle = INFINITY
        for machine in range(self.machines):
            first_idle = min(first_idle, store.get(self.machine_end + machine))
        store.set(self.first_idle, first_idle)

    def rank(self, store: Store, task: int) -> float:
        """MaxLoad: the resource with the most work left goes first, with its longest task."""
        work_left = self.load[self.resource[task]] - store.get(self.served + self.resource[task])
        return 1 / (2 + self.duration[task]) - work_left


def max_load(workload: Workload) -> dict[int, int]:
    """Each task's start, in the order in which `Enqueue.rank` alone would list them."""
    durations, work_left = workload.durations, workload.loads()
    waiting = {
        resource: sorted(tasks, key=lambda task: (durations[task], -task))
        for resource, tasks in workload.by_resource().items()
    }

    def turn(resource: int, free_from: int) -> tuple[int, int, int, int]:
        task = waiting[resource].pop()
        return -work_left[resource], -durations[task], task, free_from

    turns = sorted(turn(resource, 0) for resource in waiting)
    machine_ends, starts = [0] * min(workload.machines, len(waiting)), {}
    while turns:
        *_, task, free_from = heapq.heappop(turns)
        resource, starts[task] = workload.resources[task], max(min(machine_ends), free_from)
        end = machine_ends[machine_ends.index(starts[task])] = starts[task] + durations[task]
        work_left[resource] -= durations[task]
        if waiting[resource]:
            heapq.heappush(turns, turn(resource, end))
    return starts
