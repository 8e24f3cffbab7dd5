"""The tasks of one resource as a rule sees them, forward or backward in time."""

import numpy as np

from solver_core.engine.reason import BOUND, Reason
from solver_core.engine.store import Store
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.propagators.resource.constraint import Resource


class Tasks(Struct):
    """A snapshot of the time windows, taken by `read`. Narrowing the store does not change it.

    Every task has a positive duration, and a positive demand within the capacity. In the mirror image, time t
    becomes −t, so a rule that raises earliest starts lowers latest ends there.
    """

    count: int
    capacity: int
    farthest: int  # no window reaches further from time 0
    duration: Ints
    demand: Ints
    variable: Ints  # the start is variable + offset
    offset: Ints
    est: Ints
    ect: Ints
    lst: Ints
    lct: Ints
    est_order: Ints
    ect_order: Ints
    lst_order: Ints
    lct_order: Ints
    est_rank: Ints
    unfinished: bool  # set by a rule that paused, and must be called again

    def __init__(self, resource: Resource, mirrored: bool) -> None:
        count = len(resource.tasks)
        self.count, self.capacity, self.farthest = count, resource.capacity, resource.farthest
        starts, self.duration, self.demand = resource.columns
        self.variable, self.offset = (starts + 1, -self.duration) if mirrored else (starts, ints(count))
        self.est, self.ect, self.lst, self.lct, self.est_rank = (ints(count) for _ in range(5))
        self.est_order, self.ect_order, self.lst_order, self.lct_order = (np.arange(count) for _ in range(4))

    def read(self, store: Store) -> None:
        for i in range(self.count):
            self._set_window(i, store.min(self.variable[i]), store.max(self.variable[i]))

    def recall(self, reason: Reason) -> None:
        """As `read`, for the windows just before the change that is to be explained."""
        for i in range(self.count):
            self._set_window(i, reason.min(self.variable[i]), reason.max(self.variable[i]))

    def set_est(self, store: Store, i: int, est: int) -> bool:
        """The task is the hint of the change, and so for `set_lct`."""
        store.hint = i
        return store.set_min(self.variable[i], est - self.offset[i])

    def set_lct(self, store: Store, i: int, lct: int) -> bool:
        store.hint = i
        return store.set_max(self.variable[i], lct - self.duration[i] - self.offset[i])

    def asks_est(self, reason: Reason) -> bool:
        """Whether the change to explain came from `set_est`. Its task is then `reason.hint`."""
        return reason.kind == BOUND and reason.variable == self.variable[reason.hint]

    def asked_est(self, reason: Reason) -> int:
        """The earliest start that the reason must imply."""
        return reason.value + self.offset[reason.hint]

    def asked_lct(self, reason: Reason) -> int:
        return self.offset[reason.hint] + self.duration[reason.hint] - reason.value

    def starts_from(self, reason: Reason, i: int, time: int) -> None:
        """Add to the reason that est ≥ time."""
        reason.at_least(self.variable[i], time - self.offset[i])

    def starts_by(self, reason: Reason, i: int, time: int) -> None:
        """Add to the reason that lst ≤ time."""
        reason.at_most(self.variable[i], time - self.offset[i])

    def set_duration(self, i: int, duration: int) -> None:
        """Only for the tasks of a private store."""
        self.duration[i], self.offset[i] = duration, -duration * (self.variable[i] & 1)

    def by_est(self) -> Ints:
        sort_by(self.est_order, self.est)
        return self.est_order

    def by_ect(self) -> Ints:
        sort_by(self.ect_order, self.ect)
        return self.ect_order

    def by_lst(self) -> Ints:
        sort_by(self.lst_order, self.lst)
        return self.lst_order

    def by_lct(self) -> Ints:
        sort_by(self.lct_order, self.lct)
        return self.lct_order

    def rank_by_est(self) -> Ints:
        """Each task's position in `by_est`: its leaf in a Θ-tree."""
        by_est = self.by_est()
        for rank in range(self.count):
            self.est_rank[by_est[rank]] = rank
        return self.est_rank

    def _set_window(self, i: int, low: int, high: int) -> None:
        est, lst = low + self.offset[i], high + self.offset[i]
        self.est[i], self.ect[i] = est, est + self.duration[i]
        self.lst[i], self.lct[i] = lst, lst + self.duration[i]
