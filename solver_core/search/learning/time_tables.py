"""Time-tabling that can say why it moved a task."""

from collections.abc import Sequence

import numpy as np

from solver_core.engine.domains import INFINITY, negated
from solver_core.kernels.lists import Lists
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.propagators.resource.constraint import Resource
from solver_core.search.learning.bounds import TIME_TABLE, Bounds, Literals


class TimeTables(Struct):
    """A use is one task on one resource. Each resource's uses are consecutive, largest demand first."""

    capacity: Ints
    first_use: Ints
    resource: Ints
    start: Ints
    duration: Ints
    demand: Ints
    resources_of: Lists  # per variable of the model
    is_stale: Ints  # per resource
    uses_filtered: int
    # Changes 2·use and 2·use + 1 are the two ends of a compulsory part.
    change_time: Ints
    change_order: Ints
    # The profile of the resource at hand: step k has height[k] over [time[k], time[k + 1]).
    steps: int
    time: Ints
    height: Ints

    def __init__(self, resources: Sequence[Resource], variables: int) -> None:
        uses = [
            (index, task.start.id, task.duration, demand)
            for index, each in enumerate(resources)
            for task, demand in sorted(zip(each.tasks, each.demands, strict=True), key=lambda use: -use[1])
        ]
        self.resource, self.start, self.duration, self.demand = np.array(uses, np.int64).reshape(-1, 4).T
        self.capacity = np.array([each.capacity for each in resources])
        self.first_use = np.searchsorted(self.resource, np.arange(len(resources) + 1))
        resources_of: list[list[int]] = [[] for _ in range(variables)]
        for index, start, _, _ in uses:
            resources_of[start >> 1].append(index)
        self.resources_of, self.is_stale = Lists(resources_of), ints(len(resources))
        self.change_time, self.change_order = ints(2 * len(uses)), ints(2 * len(uses))
        self.time, self.height = ints(2 * len(uses) + 2, -INFINITY), ints(2 * len(uses) + 2)

    def notice(self, view: int) -> None:
        if view >> 1 < self.resources_of.count():
            for k in self.resources_of.span(view >> 1):
                self.is_stale[self.resources_of.items[k]] = True

    def forget_changes(self) -> None:
        for resource in range(len(self.is_stale)):
            self.is_stale[resource] = False

    def propagate(self, bounds: Bounds) -> bool:
        """Stops after the first resource that moves a task, since cheaper rules then have work."""
        size = bounds.size
        for resource in range(len(self.is_stale)):
            if self.is_stale[resource] and bounds.size == size:
                if not self._filter(bounds, resource):
                    return False
                self.is_stale[resource] = False
        return True

    def explain(self, bounds: Bounds, event: int, value: int, reason: Literals) -> None:
        """The task would have met [begin, end), all through which others leave it no room."""
        moved, point = bounds.index[event], bounds.detail[event]
        if bounds.views[event] == self.start[moved]:
            begin, end = point, max(value, point + 1)
            reason.add(self.start[moved], point + 1 - self.duration[moved])
        else:
            begin, end = min(self.duration[moved] - value, point), point + 1
            reason.add(negated(self.start[moved]), -point)
        resource = self.resource[moved]
        room = self.capacity[resource] - self.demand[moved]
        for use in range(self.first_use[resource], self.first_use[resource + 1]):
            start, earliest = self.start[use], end - self.duration[use]
            if use == moved or not (bounds.is_true(start, earliest) and bounds.high(start) <= begin):
                continue
            if bounds.held_before(start, earliest, event) and bounds.held_before(
                negated(start), -begin, event
            ):
                reason.add(start, earliest)
                reason.add(negated(start), -begin)
                room -= self.demand[use]
                if room < 0:
                    return
        raise ValueError("time-tabling cannot explain one of its own steps")

    def _filter(self, bounds: Bounds, resource: int) -> bool:
        peak, capacity = self._build_profile(bounds, resource), self.capacity[resource]
        self.uses_filtered += self.first_use[resource + 1] - self.first_use[resource]
        if self.height[peak] > capacity:
            return self._fail_at(bounds, resource, (self.time[peak] + self.time[peak + 1]) >> 1)
        for use in range(self.first_use[resource], self.first_use[resource + 1]):
            room = capacity - self.demand[use]
            if self.height[peak] <= room:
                break
            est, lst = bounds.low[self.start[use]], bounds.high(self.start[use])
            if est < lst and not (
                self._push_later(bounds, use, room, est, lst)
                and self._push_earlier(bounds, use, room, est, lst)
            ):
                return False
        return True

    def _build_profile(self, bounds: Bounds, resource: int) -> int:
        """Returns the highest step."""
        count = 0
        for use in range(self.first_use[resource], self.first_use[resource + 1]):
            lst, ect = bounds.high(self.start[use]), bounds.low[self.start[use]] + self.duration[use]
            self.change_time[2 * use], self.change_time[2 * use + 1] = lst, ect
            self.change_order[count], self.change_order[count + 1] = 2 * use, 2 * use + 1
            count += 2 * (lst < ect)
        sort_by(self.change_order[:count], self.change_time)
        step = 0
        for k in range(count):
            change = self.change_order[k]
            height = self.height[step] + self.demand[change >> 1] * (1 - 2 * (change & 1))
            step += self.time[step] != self.change_time[change]
            self.time[step], self.height[step] = self.change_time[change], height
        self.steps, self.time[step + 1] = step + 1, INFINITY
        peak = 0
        for step in range(1, self.steps):
            if self.height[step] > self.height[peak]:
                peak = step
        return peak

    def _fail_at(self, bounds: Bounds, resource: int, point: int) -> bool:
        """Stated as pushing one of the tasks there past the point, which it cannot do."""
        use = self.first_use[resource]
        while not self.change_time[2 * use] <= point < self.change_time[2 * use + 1]:
            use += 1
        return bounds.raise_to(self.start[use], point + 1, TIME_TABLE, use, point)

    def _push_later(self, bounds: Bounds, use: int, room: int, est: int, lst: int) -> bool:
        step = self._step_at(est)
        while self.time[step] < min(est + self.duration[use], lst):
            if self.height[step] > room:
                point = min(self.time[step + 1], est + self.duration[use]) - 1
                est = self.time[step + 1]
                if not bounds.raise_to(self.start[use], est, TIME_TABLE, use, point):
                    return False
            step += 1
        return True

    def _push_earlier(self, bounds: Bounds, use: int, room: int, est: int, lst: int) -> bool:
        duration = self.duration[use]
        step = self._step_at(lst + duration - 1)
        while self.time[step + 1] > max(lst, est + duration):
            if self.height[step] > room:
                point = max(self.time[step], lst)
                lst = self.time[step] - duration
                if not bounds.raise_to(negated(self.start[use]), -lst, TIME_TABLE, use, point):
                    return False
            step -= 1
        return True

    def _step_at(self, time: int) -> int:
        step = 0
        for k in range(1, self.steps):
            step += self.time[k] <= time
        return step
