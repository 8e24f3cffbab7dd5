"""A search for one schedule of one resource, in a store of its own."""

import numpy as np

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.store import STABLE, Store
from solver_core.kernels.struct import IntMatrix, Ints, Struct, ints, virtual
from solver_core.propagators.cumulative.energetic_check import EnergeticCheck
from solver_core.propagators.cumulative.time_table import TimeTable
from solver_core.propagators.resource.private_store import private_copy, set_window
from solver_core.propagators.resource.tasks import Tasks

# What `EmbeddedSearch.advance` returns.
FOUND, IMPOSSIBLE, UNFINISHED = range(3)


class EmbeddedSearch(Struct):
    """Conflict ordering over schedules in which each task starts at its est or at the end of another."""

    store: Store
    views: list[Tasks]  # forward and backward
    count: int
    depth: int
    branched: Ints  # per depth, the task that was started, and the windows before that
    saved_est: IntMatrix
    saved_lst: IntMatrix
    last_branched: int
    last_conflict: Ints  # per task, when a branch on it last failed
    conflicts: int

    def __init__(self, tasks: Tasks) -> None:
        self.count = count = tasks.count
        builder, copy = private_copy(
            tasks.duration.tolist(), tasks.demand.tolist(), tasks.capacity, tasks.farthest
        )
        self.views = [Tasks(copy, backward) for backward in (False, True)]
        for view in self.views:
            for rule in (TimeTable, EnergeticCheck):
                builder.add(rule(view), on_bounds=view.variable)
        self.store = builder.build()
        self.branched, self.last_conflict = ints(count), ints(count)
        self.saved_est, self.saved_lst = (np.zeros((count, count), np.int64) for _ in range(2))

    def begin(self, tasks: Tasks, hurried: int, latest: int) -> None:
        """Look for a schedule within these windows, in which one task starts by `latest`."""
        for i in range(self.count):
            set_window(self.store, i, tasks.est[i], min(tasks.lst[i], latest if i == hurried else INFINITY))
            self.last_conflict[i] = i == hurried and latest < tasks.lst[i]  # so that it is started first
            for view in self.views:
                view.set_duration(i, tasks.duration[i])
        self.store.failed = False
        self.store.announce(0)
        self.depth, self.last_branched, self.conflicts = 0, hurried, 1

    def start(self, i: int) -> int:
        return self.store.min(2 * i)

    @virtual
    def advance(self, nodes: int) -> int:
        store = self.store
        for _ in range(nodes):
            store.fuel = INFINITY
            if store.propagate() == STABLE:
                i = self._choose()
                if i == NONE:
                    return FOUND
                self._start_now(i)
            else:
                self.conflicts += 1
                self.last_conflict[self.last_branched] = self.conflicts
                if self.depth == 0:
                    return IMPOSSIBLE
                self._start_later()
        return UNFINISHED

    def _choose(self) -> int:
        best = NONE
        for i in range(self.count):
            if not self.store.is_fixed(2 * i) and (
                best == NONE
                or (self.last_conflict[i], -self.start(i)) > (self.last_conflict[best], -self.start(best))
            ):
                best = i
        return best

    def _start_now(self, i: int) -> None:
        for j in range(self.count):
            self.saved_est[self.depth, j] = self.start(j)
            self.saved_lst[self.depth, j] = self.store.max(2 * j)
        self.branched[self.depth] = self.last_branched = i
        self.depth += 1
        self.store.set_max(2 * i, self.start(i))

    def _start_later(self) -> None:
        self.depth -= 1
        self.last_branched = i = self.branched[self.depth]
        now, later = self.saved_est[self.depth, i], INFINITY
        for j in range(self.count):
            est = self.saved_est[self.depth, j]
            lst = self.saved_lst[self.depth, j]
            duration = self.views[0].duration[j]
            set_window(self.store, j, est, lst)
            if j != i and lst + duration > now:
                later = min(later, max(now + 1, est + duration))
        self.store.set_min(2 * i, later)
