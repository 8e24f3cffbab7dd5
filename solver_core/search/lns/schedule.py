"""The incumbent schedule, and its relaxation into a partial order."""

import numpy as np

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.lists import Lists
from solver_core.engine.sorting import sort_by
from solver_core.engine.store import Store
from solver_core.engine.struct import Ints, Struct, ints
from solver_core.model.expressions import ids
from solver_core.propagators.resource.constraint import Resource
from solver_core.search.progress import Progress
from solver_core.setup import Setup


class Schedule(Struct):
    """A use is one task on one resource. `uses` lists those of each resource, in order of start."""

    count: int
    variable: Ints
    duration: Ints
    start: Ints
    by_start: Ints
    capacity: Ints
    uses: Lists
    use_task: Ints
    use_demand: Ints
    use_start: Ints
    holder: Ints  # the tasks that last held some units of the resource being chained
    held: Ints

    def __init__(self, setup: Setup) -> None:
        tasks = setup.model.tasks
        resources = [each for each in setup.model.constraints if isinstance(each, Resource)]
        position = {task: i for i, task in enumerate(tasks)}
        self.count = len(tasks)
        self.variable = ids(task.start for task in tasks)
        self.duration = np.array([task.duration for task in tasks])
        self.start, self.by_start = ints(self.count), np.arange(self.count)
        self.capacity = np.array([resource.capacity for resource in resources])
        self.use_task = np.array([position[task] for resource in resources for task in resource.tasks])
        self.use_demand = np.array([demand for resource in resources for demand in resource.demands])
        self.use_start = ints(len(self.use_task))
        self.uses = Lists([resource.demands for resource in resources])
        self.uses.items = np.arange(len(self.use_task))
        self.holder, self.held = ints(self.count), ints(self.count)
        # Each precedence satisfies the task it leads to, or takes the last units of the one it comes from.
        setup.reserve_precedences(2 * len(self.use_task))

    def read(self, progress: Progress) -> None:
        for i in range(self.count):
            self.start[i] = progress.best_value(self.variable[i])
        sort_by(self.by_start, self.start)
        for use in range(len(self.use_task)):
            self.use_start[use] = self.start[self.use_task[use]]
        for resource in range(len(self.capacity)):
            first, last = self.uses.starts[resource], self.uses.starts[resource + 1]
            sort_by(self.uses.items[first:last], self.use_start)

    def keep_order(self, store: Store, relaxed: Ints) -> int:
        """Order the other tasks so that they fit the resources at any start times; count the precedences."""
        added = 0
        for resource in range(len(self.capacity)):
            added += self._chain(store, resource, relaxed)
        return added

    def _chain(self, store: Store, resource: int, relaxed: Ints) -> int:
        """In order of start, each task takes its units from tasks that have ended (Policella et al. 2004).

        Units never used before go first, since they need no precedence.
        """
        unused, holders, added = self.capacity[resource], 0, 0
        for position in self.uses.span(resource):
            use = self.uses.items[position]
            task, demand = self.use_task[use], self.use_demand[use]
            if relaxed[task]:
                continue
            needed = max(0, demand - unused)
            unused -= demand - needed
            while needed > 0:
                k = self._latest_ended(holders, self.start[task])
                giver, taken = self.holder[k], min(needed, self.held[k])
                store.add_precedence(self.variable[giver], self.variable[task], self.duration[giver])
                added, needed = added + 1, needed - taken
                self.held[k] -= taken
                if self.held[k] == 0:
                    holders -= 1
                    self.holder[k], self.held[k] = self.holder[holders], self.held[holders]
            self.holder[holders], self.held[holders] = task, demand
            holders += 1
        return added

    def _latest_ended(self, holders: int, time: int) -> int:
        best, latest = NONE, -INFINITY
        for k in range(holders):
            end = self.start[self.holder[k]] + self.duration[self.holder[k]]
            if latest < end <= time:
                best, latest = k, end
        if best == NONE:
            raise ValueError("the incumbent overloads a resource")
        return best
