from typing import Any

import numpy as np

from solver_core.engine.domains import NONE, negated
from solver_core.engine.queue import Priority
from solver_core.engine.reason import Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, ints
from solver_core.model.constraint import CONSTRAINTS
from solver_core.model.expressions import IntVar, ids
from solver_core.propagators.variable_cumulative.constraint import Amount, VariableCumulative, least, most
from solver_core.rules import rule
from solver_core.setup import Setup

# What a change does, as the two lowest bits of its hint. The others number the task.
RAISES_CAPACITY, MOVES, LOWERS_DEMAND, EXCLUDES = range(4)


def _variable(setup: Setup, amount: Amount | None) -> int:
    if isinstance(amount, IntVar):
        return amount.id
    value = 1 if amount is None else amount
    return setup.shared(("constant", value), lambda: setup.int_var(value, value)).id


@rule(
    "variable-cumulative.profile",
    cost="O(n²)",
    source="Schutt, Feydy, Stuckey and Wallace 2011",
    decides=True,
)
class VariableProfile(Propagator):
    """Time-tabling on the least demands, which also narrows the demands and the capacity.

    The `cumulative` rules of the run work beside it, on the least demands and the largest capacity.
    """

    priority = Priority.LINEAR

    capacity: int
    start: Ints  # a task starts at start + start_offset. In the mirror image, that is minus its end.
    start_offset: Ints
    end: Ints
    end_offset: Ints
    length: Ints
    demand: Ints
    presence: Ints
    time: Ints  # task i has a compulsory part from time[2i] to time[2i + 1]
    part: Ints  # per task, the height of that part
    order: Ints  # of `time`
    step_time: Ints
    step_height: Ints
    steps: int

    def __init__(self, setup: Setup, resource: VariableCumulative, mirrored: bool) -> None:
        tasks, count = resource.tasks, len(resource.tasks)
        starts, ends = ids(task.start for task in tasks), ids(task.anchored_end[0] for task in tasks)
        offsets = np.array([task.anchored_end[1] for task in tasks], np.int64)
        self.start, self.start_offset = (ends ^ 1, -offsets) if mirrored else (starts, ints(count))
        self.end, self.end_offset = (starts ^ 1, ints(count)) if mirrored else (ends, offsets)
        self.length = np.array(
            [_variable(setup, t.duration if t.length is None else t.length) for t in tasks]
        )
        self.demand = np.array([_variable(setup, demand) for demand in resource.demands])
        self.presence = np.array([_variable(setup, task.presence) for task in tasks])
        self.capacity = _variable(setup, resource.capacity)
        self.time, self.part, self.order = ints(2 * count), ints(count), np.arange(2 * count)
        self.step_time, self.step_height = ints(2 * count + 1), ints(2 * count + 1)

    @classmethod
    def post(cls, setup: Setup, resource: VariableCumulative) -> None:
        for mirrored in (False, True) if resource.tasks else ():
            each = cls(setup, resource, mirrored)
            amounts = [*each.length, *each.demand, *each.presence, negated(each.capacity)]
            setup.add(
                each, on_min=np.unique(amounts), on_bounds=np.unique(np.append(each.start, each.end) & ~1)
            )
        plain: Any = CONSTRAINTS["cumulative"]
        if [each.name for each in setup.selection.rules_for(plain.kind)] != [plain.deciding_rule]:
            setup.post(plain(resource.tasks, map(least, resource.demands), most(resource.capacity)))

    def propagate(self, store: Store) -> bool:
        peak = self._build_profile(store)
        store.fuel -= len(self.start) >> 2
        store.hint = RAISES_CAPACITY
        store.hint_interval(self.step_time[peak], self.step_time[peak] + 1)
        if not store.set_min(self.capacity, self.step_height[peak]):
            return False
        room = store.max(self.capacity) - self.step_height[peak]
        for i in range(len(self.start)):
            may_run = store.max(self.presence[i]) == 1 and store.min(self.length[i]) > 0
            counted = self.part[i] if store.is_fixed(self.start[i]) else 0
            if may_run and store.max(self.demand[i]) - counted > room and not self._narrow(store, i):
                return False
        return True

    def explain(self, reason: Reason) -> bool:
        """The others that fill the interval, and why this one meets it. An empty interval is anywhere."""
        action, i, capacity = reason.hint & 3, reason.hint >> 2, reason.max(self.capacity)
        if action == RAISES_CAPACITY:
            self._add_load(reason, NONE, reason.value)
            return True
        demand = 1 - reason.value if action == LOWERS_DEMAND else reason.min(self.demand[i])
        reason.at_most(self.capacity, self._add_load(reason, i, capacity + 1 - demand) + demand - 1)
        if action != LOWERS_DEMAND:
            reason.at_least(self.demand[i], demand)
        if action != EXCLUDES:
            reason.at_least(self.presence[i], 1)
        if reason.begin < reason.end:
            self._add_reaches(reason, i, reason.begin + 1)
            if action != MOVES:
                reason.at_most(self.start[i], reason.end - 1 - self.start_offset[i])
        reason.at_least(self.length[i], 1)
        return True

    def _add_load(self, reason: Reason, but: int, needed: int) -> int:
        load = 0
        for j in range(len(self.start)):
            if load >= needed or reason.begin == reason.end:
                break
            if (
                j != but
                and reason.max(self.start[j]) + self.start_offset[j] <= reason.begin
                and reason.min(self.demand[j]) > 0
                and reason.min(self.presence[j]) == 1
                and max(
                    reason.min(self.end[j]) + self.end_offset[j],
                    reason.min(self.start[j]) + self.start_offset[j] + reason.min(self.length[j]),
                )
                >= reason.end
            ):
                demand = min(reason.min(self.demand[j]), needed - load)
                load += demand
                reason.at_least(self.demand[j], demand)
                reason.at_least(self.presence[j], 1)
                reason.at_most(self.start[j], reason.begin - self.start_offset[j])
                self._add_reaches(reason, j, reason.end)
        return load

    def _add_reaches(self, reason: Reason, i: int, time: int) -> None:
        if reason.min(self.end[i]) + self.end_offset[i] >= time:
            reason.at_least(self.end[i], time - self.end_offset[i])
        else:
            length = reason.min(self.length[i])
            reason.at_least(self.length[i], length)
            reason.at_least(self.start[i], time - length - self.start_offset[i])

    def _earliest_end(self, store: Store, i: int) -> int:
        est = store.min(self.start[i]) + self.start_offset[i]
        return max(store.min(self.end[i]) + self.end_offset[i], est + store.min(self.length[i]))

    def _build_profile(self, store: Store) -> int:
        """Step k lasts until the time of the next. Returns the highest."""
        for i in range(len(self.start)):
            lst, ect = store.max(self.start[i]) + self.start_offset[i], self._earliest_end(store, i)
            self.time[2 * i], self.time[2 * i + 1] = lst, ect
            self.part[i] = store.min(self.demand[i]) * store.min(self.presence[i]) if lst < ect else 0
        sort_by(self.order, self.time)
        steps = height = peak = self.step_height[0] = 0
        for event in self.order:
            if self.part[event >> 1]:
                height += -self.part[event >> 1] if event & 1 else self.part[event >> 1]
                steps += steps == 0 or self.step_time[steps - 1] < self.time[event]
                self.step_time[steps - 1], self.step_height[steps - 1] = self.time[event], height
        for step in range(steps):
            if self.step_height[step] > self.step_height[peak]:
                peak = step
        self.steps = steps
        return peak

    def _narrow(self, store: Store, i: int) -> bool:
        store.hint_interval(0, 0)
        if not self._fit_in(store, i, store.max(self.capacity)):
            return False
        for step in range(self.steps - 1):
            begin, end, ect = self.step_time[step], self.step_time[step + 1], self._earliest_end(store, i)
            if begin >= ect:
                break
            is_own = self.time[2 * i] <= begin and end <= self.time[2 * i + 1]
            room = store.max(self.capacity) - self.step_height[step] + (self.part[i] if is_own else 0)
            if room >= store.max(self.demand[i]) or end <= store.min(self.start[i]) + self.start_offset[i]:
                continue
            last = min(end, ect) - 1
            store.hint_interval(last, end)
            if store.max(self.start[i]) + self.start_offset[i] < end:
                if not self._fit_in(store, i, room):
                    return False
            elif store.min(self.demand[i]) > room and store.min(self.presence[i]) == 1:
                store.hint = 4 * i + MOVES
                store.set_min(self.start[i], end - self.start_offset[i])
        return True

    def _fit_in(self, store: Store, i: int, room: int) -> bool:
        """For a task that meets the hinted interval if it is present."""
        if store.min(self.presence[i]) == 1:
            store.hint = 4 * i + LOWERS_DEMAND
            return store.set_max(self.demand[i], room)
        store.hint = 4 * i + EXCLUDES
        return store.min(self.demand[i]) <= room or store.set_max(self.presence[i], 0)
