"""The intervals that energetic reasoning must look at, and their slack."""

import numpy as np

from solver_core.engine.domains import INFINITY
from solver_core.engine.store import Store
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, Struct, inline, ints
from solver_core.propagators.resource.tasks import Tasks

# The events of a task: its share starts and stops rising; and, if it may be moved, it ends early or late.
RISES, STOPS, ENDS_EARLY, ENDS_LATE = range(4)


class Intervals(Struct):
    """For one begin after another, the events at which an interval from there can end, in order of time.

    An interval's slack is its capacity less the energy that tasks must spend in it wherever they start. As
    the end moves on, a task's share rises from its lst until est + lct − begin, kept within max(lst, ect)
    and lct. With their mirror images, these intervals hold every local minimum of the slack, also with one
    task at either end of its window (Derrien and Petit 2014).

    In the shortest interval of least slack, the tasks at the begin demand more than the capacity. No other
    begin is tried.
    """

    tasks: Tasks
    adjusts: bool
    kinds: int  # of events. The member at position k has the events from k · kinds on
    size: int  # the members at the last call
    est: Ints  # by position
    ect: Ints
    late_from: Ints  # max(lst, ect)
    lct: Ints
    demand: Ints
    begins: Ints
    begin_order: Ints
    next_begin: int
    begin: int
    earliest: Ints  # per event
    latest: Ints
    pivot: Ints  # between those two, its time is this less the begin
    expiry: Ints  # from this begin on, it is dropped
    change: Ints  # in the total demand of the tasks whose share rises
    time: Ints
    first_order: Ints  # as it is before any begin
    order: Ints
    count: int  # of the events that are left

    def __init__(self, tasks: Tasks, adjusts: bool) -> None:
        self.tasks, self.adjusts, self.kinds, self.size = tasks, adjusts, 4 if adjusts else 2, tasks.count
        self.est, self.ect, self.late_from, self.lct, self.demand = (ints(tasks.count) for _ in range(5))
        self.begins, self.begin_order = ints(2 * tasks.count), np.arange(2 * tasks.count)
        events = self.kinds * tasks.count
        self.earliest, self.latest, self.pivot, self.expiry = (ints(events) for _ in range(4))
        self.change, self.time, self.order = ints(events), ints(events), ints(events)
        self.first_order = np.arange(events)

    def restart(self, store: Store) -> None:
        """Read the tasks, and go back to before the first begin."""
        tasks = self.tasks
        tasks.read(store)
        self.count, self.begin, self.next_begin = self.kinds * tasks.size, -INFINITY, 0
        if self.size != tasks.size:
            self.size = tasks.size
            for event in range(self.count):
                self.first_order[event] = event
            for k in range(2 * self.size):
                self.begin_order[k] = k
        for k, i in enumerate(tasks.members()):
            self._read_task(k, i)
        sort_by(self.begin_order[: 2 * self.size], self.begins)

    def advance(self) -> bool:
        """Move to the next begin; False when there is none."""
        is_first = self.next_begin == 0
        while self.next_begin < 2 * self.size:
            previous, self.begin = self.begin, self.begins[self.begin_order[self.next_begin]]
            self.next_begin += 1
            if self.begin != previous and self._demand_at(self.begin) > self.tasks.capacity:
                if is_first:
                    sort_by(self.first_order[: self.count], self.latest)
                self._move_events(self.first_order if is_first else self.order)
                return True
        return False

    def events(self) -> Ints:
        return self.order[: self.count]

    @inline
    def _read_task(self, k: int, i: int) -> None:
        tasks, first = self.tasks, self.kinds * k
        est, ect, lst, lct, demand = tasks.est[i], tasks.ect[i], tasks.lst[i], tasks.lct[i], tasks.demand[i]
        self.est[k], self.ect[k], self.late_from[k], self.lct[k] = est, ect, max(lst, ect), lct
        self.begins[2 * k], self.begins[2 * k + 1] = est, lst if self.adjusts | (lst < ect) else est
        self._set_event(first + RISES, lst, lst, ect)
        self._set_event(first + STOPS, max(lst, ect), lct, ect)
        self.change[first + RISES], self.change[first + STOPS] = demand, -demand
        self.demand[k], self.pivot[first + STOPS] = demand, est + lct
        if self.adjusts:
            self._set_event(first + ENDS_EARLY, ect, ect, ect if est < lst else -INFINITY)
            self._set_event(first + ENDS_LATE, lct, lct, lct if est < lst else -INFINITY)

    @inline
    def _set_event(self, event: int, earliest: int, latest: int, expiry: int) -> None:
        self.earliest[event], self.latest[event], self.expiry[event] = earliest, latest, expiry

    @inline
    def _demand_at(self, time: int) -> int:
        """If all start as early as they can; or, when adjusting, if one starts as late."""
        early = late = 0
        for k in range(self.size):
            early += self.demand[k] * ((self.est[k] <= time) & (time < self.ect[k]))
        for k in range(self.size if self.adjusts else 0):
            late = max(late, self.demand[k] * ((self.late_from[k] <= time) & (time < self.lct[k])))
        return early + late

    @inline
    def _move_events(self, events: Ints) -> None:
        """Few events overtake each other from one begin to the next, and each pair at most twice in all."""
        begin, count = self.begin, 0
        for event in events[: self.count]:
            time = min(self.latest[event], max(self.earliest[event], self.pivot[event] - begin))
            self.time[event], self.order[count] = max(begin, time), event
            count += self.expiry[event] > begin
        self.count = count
        sort_by(self.order[:count], self.time)
