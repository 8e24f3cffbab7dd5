"""The tasks of one resource as a rule sees them, forward or backward in time."""

import numpy as np

from solver_core.engine.reason import BOUND, Reason
from solver_core.engine.store import Store
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, Struct, inline, ints
from solver_core.propagators.resource.constraint import Resource

JOINS = 2  # added to `membership` while the members change


class Tasks(Struct):
    """A snapshot of the time windows, taken by `read`. Narrowing the store does not change it.

    Every task has a positive duration, and a positive demand within the capacity. In the mirror image, time t
    becomes −t, so a rule that raises earliest starts lowers latest ends there.

    `read` and the orders cover the `members`. Those are all the tasks, unless the rule `skips_absent`.
    """

    count: int
    size: int  # the number of members
    member_list: Ints
    membership: Ints  # per task, 1 for a member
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
    demand_order: Ints
    lightness: Ints  # minus the demand
    est_rank: Ints
    unfinished: bool  # set by a rule that paused, and must be called again

    def __init__(self, resource: Resource, mirrored: bool) -> None:
        count = len(resource.tasks)
        self.count, self.capacity, self.farthest = count, resource.capacity, resource.farthest
        starts, self.duration, self.demand = resource.columns
        self.variable, self.offset = (starts + 1, -self.duration) if mirrored else (starts, ints(count))
        self.est, self.ect, self.lst, self.lct, self.est_rank = (ints(count) for _ in range(5))
        self.est_order, self.ect_order, self.lst_order, self.lct_order = (np.arange(count) for _ in range(4))
        self.size, self.member_list, self.membership = count, np.arange(count), ints(count, 1)
        self.lightness = -self.demand
        self.demand_order = self.lightness.argsort(kind="stable")

    def members(self) -> Ints:
        return self.member_list[: self.size]

    def restrict(self, members: Ints) -> None:
        """Those that stay keep their places in the orders, which thus remain nearly sorted."""
        is_same = len(members) == self.size
        for i in members:
            is_same &= self.membership[i] == 1
        if not is_same:
            self._change_members(members)

    @inline
    def read(self, store: Store) -> None:
        for i in self.members():
            self._set_window(i, store.min(self.variable[i]), store.max(self.variable[i]))

    def recall(self, reason: Reason) -> None:
        """As `read`, for the windows just before the change that is to be explained."""
        for i in self.members():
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
        return self._sorted(self.est_order, self.est)

    def by_ect(self) -> Ints:
        return self._sorted(self.ect_order, self.ect)

    def by_lst(self) -> Ints:
        return self._sorted(self.lst_order, self.lst)

    def by_lct(self) -> Ints:
        return self._sorted(self.lct_order, self.lct)

    def by_demand(self) -> Ints:
        """The largest first."""
        return self.demand_order[: self.size]

    def rank_by_est(self) -> Ints:
        """Each task's position in `by_est`: its leaf in a Θ-tree."""
        by_est = self.by_est()
        for rank in range(self.size):
            self.est_rank[by_est[rank]] = rank
        return self.est_rank

    def _sorted(self, order: Ints, key: Ints) -> Ints:
        sort_by(order[: self.size], key)
        return order[: self.size]

    def _change_members(self, members: Ints) -> None:
        for i in members:
            self.membership[i] += JOINS
        for order in (self.est_order, self.ect_order, self.lst_order, self.lct_order, self.demand_order):
            size = 0
            for i in order[: self.size]:
                order[size] = i
                size += self.membership[i] == 1 + JOINS
            for i in members:
                if self.membership[i] == JOINS:
                    order[size], size = i, size + 1
        for i in self.members():
            self.membership[i] = 0
        for k in range(len(members)):
            self.member_list[k], self.membership[members[k]] = members[k], 1
        self.size = len(members)
        self._sorted(self.demand_order, self.lightness)

    def _set_window(self, i: int, low: int, high: int) -> None:
        est, lst = low + self.offset[i], high + self.offset[i]
        self.est[i], self.ect[i] = est, est + self.duration[i]
        self.lst[i], self.lct[i] = lst, lst + self.duration[i]
