"""The incumbent schedule, and its relaxation into a partial order."""

import numpy as np

from solver_core.engine.domains import INFINITY, NONE, negated
from solver_core.engine.store import Store
from solver_core.kernels.lists import Lists
from solver_core.kernels.shell_sort import sort_afresh
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.model.expressions import ids
from solver_core.propagators.resource.activities import id_or_none
from solver_core.propagators.resource.constraint import Resource
from solver_core.propagators.unary.constraint import NO_TRANSITIONS, Unary
from solver_core.search.choice import EQUAL
from solver_core.search.progress import Progress
from solver_core.setup import Setup


class Schedule(Struct):
    """A use is one task on one resource. `uses` lists those of each resource, in order of start.

    Alternatives share their start, and count as one task.
    """

    count: int
    variable: Ints
    start: Ints
    by_start: Ints
    relaxed: Ints  # a flag per task
    capacity: Ints
    uses: Lists
    use_task: Ints
    use_demand: Ints
    presence: Ints  # per use, a variable or NONE
    end_variable: Ints
    end_offset: Ints
    use_start: Ints
    use_end: Ints  # equal to its start if it is absent
    transitions: Ints  # from one use to another, at the first's row plus the second's family
    row: Ints
    family: Ints
    holder: Ints  # the uses that last held some units of the resource being chained
    held: Ints
    version: int  # of the incumbent that it holds

    def __init__(self, setup: Setup) -> None:
        resources = [each for each in setup.model.constraints if isinstance(each, Resource)]
        used = [task for resource in resources for task in resource.tasks]
        starts = dict.fromkeys(task.start.id for task in (*setup.model.tasks, *used))
        position = {x: i for i, x in enumerate(starts)}
        self.count, self.variable = len(starts), np.array(list(starts))
        self.start, self.relaxed, self.by_start = ints(self.count), ints(self.count), np.arange(self.count)
        self.capacity = np.array([resource.capacity for resource in resources])
        self.use_task = np.array([position[task.start.id] for task in used])
        self.use_demand = np.array([demand for resource in resources for demand in resource.demands])
        self.presence = np.array([id_or_none(task.presence) for task in used])
        self.end_variable = ids(task.anchored_end[0] for task in used)
        self.end_offset = np.array([task.anchored_end[1] for task in used])
        self.use_start, self.use_end, self.holder, self.held = (ints(len(used)) for _ in range(4))
        self.uses = Lists([resource.demands for resource in resources])
        self.uses.items = np.arange(len(used))
        self._take_transitions(resources)
        # Each precedence satisfies the task it leads to, or takes the last units of the one it comes from.
        setup.reserve_precedences(2 * len(used))

    def _take_transitions(self, resources: list[Resource]) -> None:
        self.row, self.family = ints(len(self.use_task)), ints(len(self.use_task))
        matrices = [NO_TRANSITIONS.ravel()]
        for index, resource in enumerate(resources):
            if isinstance(resource, Unary) and resource.transitions is not NO_TRANSITIONS:
                own = self.uses.span(index)
                self.family[own] = resource.families
                self.row[own] = sum(map(len, matrices)) + resource.families * len(resource.transitions)
                matrices.append(resource.transitions.ravel())
        self.transitions = np.concatenate(matrices)

    def read(self, progress: Progress) -> None:
        if self.version == progress.version:
            return
        self.version = progress.version
        for i in range(self.count):
            self.start[i] = progress.best_value(self.variable[i])
        sort_afresh(self.by_start, self.start)
        for use in range(len(self.use_task)):
            self.use_start[use] = self.use_end[use] = self.start[self.use_task[use]]
            if self.presence[use] == NONE or progress.best_value(self.presence[use]):
                self.use_end[use] = progress.best_value(self.end_variable[use]) + self.end_offset[use]
        for resource in range(len(self.capacity)):
            first, last = self.uses.starts[resource], self.uses.starts[resource + 1]
            sort_by(self.uses.items[first:last], self.use_start)

    def keep_order(self, store: Store, progress: Progress) -> bool:
        """Keep the tasks that are not relaxed on their resources, in an order that fits at any start times.

        False if that restricts nothing.
        """
        kept = added = 0
        # In this order, one pass along the new precedences settles nearly every bound.
        for position in range(self.count):
            store.announce(self.variable[self.by_start[position]])
            store.announce(negated(self.variable[self.by_start[self.count - 1 - position]]))
        for use in range(len(self.use_task)):
            if self.presence[use] != NONE and self.is_kept(use):
                progress.take_branch(store, EQUAL, self.presence[use], 1)
                kept += 1
        for resource in range(len(self.capacity)):
            added += self._chain(store, resource)
        progress.note_precedences(store, added)
        return kept + added > 0

    def is_kept(self, use: int) -> bool:
        return not self.relaxed[self.use_task[use]] and self.use_start[use] < self.use_end[use]

    def _chain(self, store: Store, resource: int) -> int:
        """In order of start, each task takes its units from tasks that have ended (Policella et al. 2004).

        Units never used before go first, since they need no precedence.
        """
        unused, holders, added = self.capacity[resource], 0, 0
        for position in self.uses.span(resource):
            use = self.uses.items[position]
            if not self.is_kept(use):
                continue
            demand = self.use_demand[use]
            needed = max(0, demand - unused)
            unused -= demand - needed
            while needed > 0:
                k = self._latest_ended(holders, self.use_start[use])
                giver, taken = self.holder[k], min(needed, self.held[k])
                gap = self.end_offset[giver] + self.transitions[self.row[giver] + self.family[use]]
                store.add_precedence(self.end_variable[giver], self.variable[self.use_task[use]], gap)
                added, needed = added + 1, needed - taken
                self.held[k] -= taken
                if self.held[k] == 0:
                    holders -= 1
                    self.holder[k], self.held[k] = self.holder[holders], self.held[holders]
            self.holder[holders], self.held[holders] = use, demand
            holders += 1
        return added

    def _latest_ended(self, holders: int, time: int) -> int:
        best, latest = NONE, -INFINITY
        for k in range(holders):
            if latest < self.use_end[self.holder[k]] <= time:
                best, latest = k, self.use_end[self.holder[k]]
        if best == NONE:
            raise ValueError("the incumbent overloads a resource")
        return best
