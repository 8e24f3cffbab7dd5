"""The tasks of a resource when some may be absent or have a variable duration."""

import numpy as np

from solver_core.engine.domains import NONE, negated
from solver_core.engine.queue import Priority
from solver_core.engine.reason import BOUND, Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import IntMatrix, Ints, inline, ints, kernel
from solver_core.model.expressions import IntVar, Task, ids
from solver_core.propagators.resource.constraint import Resource
from solver_core.propagators.resource.tasks import Tasks
from solver_core.propagators.values import Pending
from solver_core.setup import Setup

# Whether a task uses the resource: it does if it is present and lasts some time.
REGULAR, OPTIONAL, UNUSED = range(3)

# Why a task changes: what was known of it, an empty window, its demand, or what a rule has found.
KNOWN, NO_ROOM, TOO_LARGE, FOUND = range(4)
LARGEST_DETAIL = 2**30


@kernel
def task_hint(i: int, why: int, detail: int) -> int:
    """One hint that holds all three. The detail is the rule's own, and is no larger than LARGEST_DETAIL."""
    return (detail << 32) + (i << 2) + why


@kernel
def hinted_task(reason: Reason) -> int:
    return (reason.hint & 0xFFFFFFFF) >> 2


@kernel
def hinted_detail(reason: Reason) -> int:
    return reason.hint >> 32


@kernel
def is_found(reason: Reason) -> bool:
    return reason.hint & 3 == FOUND


def id_or_none(x: IntVar | None) -> int:
    return NONE if x is None else x.id


def conditional_bounds(setup: Setup, task: Task, x: IntVar) -> tuple[int, int]:
    """Two variables, whose minima are those of x and of −x if the task uses its resources.

    They equal x and −x if it does. Otherwise each has its top value, which is one beyond.
    """

    def make(sign: int, low: int, high: int) -> int:
        conditions = [each.id for each in (task.presence, task.length) if each is not None]

        def meaning(rows: IntMatrix) -> Ints:
            is_used = (rows[:, np.array(conditions, np.int64) >> 1] > 0).all(axis=1)
            return np.where(is_used, sign * rows[:, x.id >> 1], high + 1)

        return setup.auxiliary_var(low, max(low, high) + 1, meaning, read_with=conditions)

    return setup.shared(
        (conditional_bounds, task, x.id), lambda: (make(1, x.low, x.high), make(-1, -x.high, -x.low))
    )


class Activities(Tasks):
    """A task appears as the part that it certainly has: its shortest positive duration, from its start.

    In the mirror image that is the last part. An optional task has the window that it would have if it used
    the resource. Narrowing that changes no variable until it is empty, but all rules share it (Vilím 2007).

    A task that cannot use the resource is no member. Its status stays UNUSED, and its window is not read.
    """

    live: Pending
    read_at: int  # the store's count of events at the last reading, if that has seen them all
    stamp: int  # a reversible copy, which differs once that reading is undone
    is_recalled: bool  # then any task may have an earlier status and window

    status: Ints
    earliest_end: Ints  # of the whole task
    end: Ints  # the end is this variable + end_offset
    end_offset: Ints
    presence: Ints  # a variable or NONE, as is the length
    length: Ints
    floor: Ints  # the conditional bounds of `variable`, or NONE for a task that is always regular
    ceiling: Ints
    floor_top: Ints  # the value of each if the task is unused
    ceiling_top: Ints

    def __init__(self, setup: Setup, resource: Resource, mirrored: bool) -> None:
        super().__init__(resource, mirrored)
        tasks = resource.tasks
        starts, ends = [(task.start, 0) for task in tasks], [task.anchored_end for task in tasks]
        first, last, sign = (ends, starts, -1) if mirrored else (starts, ends, 1)
        self.variable, self.end = (ids(x for x, _ in side) + mirrored for side in (first, last))
        self.offset, self.end_offset = (np.array([sign * k for _, k in side]) for side in (first, last))
        self.duration = np.maximum(1, self.duration)
        self.status, self.earliest_end = ints(self.count), ints(self.count)
        self.presence = np.array([id_or_none(task.presence) for task in tasks])
        self.length = np.array([id_or_none(task.length) for task in tasks])
        self.floor, self.ceiling = ints(self.count, NONE), ints(self.count, NONE)
        for i, (task, (x, _)) in enumerate(zip(tasks, first, strict=True)):
            if task.presence is not None or task.duration == 0:
                bounds = conditional_bounds(setup, task, x)
                self.floor[i], self.ceiling[i] = bounds[mirrored], bounds[not mirrored]
        self.floor_top, self.ceiling_top = (
            np.array([0 if x == NONE else setup.bounds[x >> 1][1] for x in side.tolist()])
            for side in (self.floor, self.ceiling)
        )
        self.watched = list(dict.fromkeys(x.id for x in resource.variables))
        self.live, self.stamp, self.read_at = Pending(setup, self.count), setup.reversible(), NONE
        self._always = [x.id for task in tasks if task.presence is None for x in task.variables]
        self._if_present = [
            (task.presence.id, x.id) for task in tasks if task.presence is not None for x in task.variables
        ]

    def add_reader(self, setup: Setup, rule: Propagator, priority: Priority | None = None) -> None:
        """Add a rule that an absent task need not wake."""
        setup.add(
            rule, on_bounds=dict.fromkeys(self._always), on_bounds_if=self._if_present, priority=priority
        )

    @inline
    def read(self, store: Store) -> None:
        """The rules of a resource often run in a row, and find nothing."""
        if self.is_recalled or not self.read_at == store.events_written == store.get(self.stamp):
            self.read_at = store.events_written if store.events_read == store.events_written else NONE
            store.set(self.stamp, self.read_at)
            self._read_members(store)

    def _read_members(self, store: Store) -> None:
        live = self.live
        for position in live.positions(store):
            i = live.items[position]
            self.status[i] = REGULAR if self.floor[i] == NONE else self._status(store, i)
            if self.status[i] == UNUSED:
                live.settle(store, position)
            else:
                self._read_task(store, i)
        absent = store.get(live.settled_count)
        self.restrict(live.items[absent:])
        if self.is_recalled:
            self.is_recalled = False
            for i in live.items[:absent]:
                self.status[i] = UNUSED

    def recall_members(self, reason: Reason) -> None:
        """As `read`, just before the change. Tasks have left since in the order of `live`."""
        live = self.live
        absent, self.is_recalled = reason.domains.get(live.settled_count), True
        while absent > 0 and self._status(reason, live.items[absent - 1]) != UNUSED:
            absent -= 1
        self.restrict(live.items[absent:])
        for i in self.members():
            self.recall_task(reason, i)

    def set_est(self, store: Store, i: int, est: int) -> bool:
        return est <= self.est[i] or self._raise(
            store, i, self.variable[i], self.floor[i], self.floor_top[i], est - self.offset[i]
        )

    def set_lct(self, store: Store, i: int, lct: int) -> bool:
        highest = lct - self.duration[i] - self.offset[i]
        return lct >= self.lct[i] or self._raise(
            store, i, negated(self.variable[i]), self.ceiling[i], self.ceiling_top[i], -highest
        )

    def include(self, store: Store, i: int) -> None:
        """Say that the task uses the resource."""
        for x in (self.presence[i], self.length[i]):
            if x != NONE:
                store.set_min(x, 1)

    def exclude(self, store: Store, i: int) -> bool:
        """Say that the task cannot use the resource. False if it must."""
        self.status[i], self.read_at = UNUSED, NONE
        may_be_absent = self.presence[i] != NONE and store.min(self.presence[i]) == 0
        may_be_empty = self.length[i] != NONE and store.min(self.length[i]) == 0
        if may_be_absent and may_be_empty:
            # Either would do, so wait until one is ruled out.
            store.set_min(self.floor[i], self.floor_top[i])
        elif may_be_absent or may_be_empty:
            store.set_max(self.presence[i] if may_be_absent else self.length[i], 0)
        elif store.is_logging and self.floor[i] != NONE:
            # A refused change is logged at once, while the hint is still this task's.
            store.set_max(self.length[i] if self.presence[i] == NONE else self.presence[i], 0)
        else:
            store.failed = True
        return not store.failed

    def recall_task(self, reason: Reason, i: int) -> None:
        """As `read`, for one task just before the change. Its window may be empty."""
        self.is_recalled = True
        low, high = reason.min(self.variable[i]), reason.max(self.variable[i])
        if self.length[i] != NONE:
            self.duration[i] = max(1, reason.min(self.length[i]))
        if self.floor[i] != NONE:
            self.status[i] = self._status(reason, i)
            low, high = max(low, reason.min(self.floor[i])), min(high, -reason.min(self.ceiling[i]))
        self._set_window(i, low, high)

    def explain_known(self, reason: Reason) -> bool:
        """Explain a change that needs no other task. False, with nothing added, if it does."""
        i, why = hinted_task(reason), reason.hint & 3
        if why == NO_ROOM:
            self.recall_task(reason, i)
            self.add_bound(reason, i, 0, self.lst[i] + 1)
            self.add_bound(reason, i, 1, -self.lst[i])
        elif why != TOO_LARGE:
            is_bound = reason.kind == BOUND
            if not (
                is_bound and self.add_bound(reason, i, self.asked_side(reason), self.asked_bound(reason))
            ):
                return False
        self.add_use(reason, i)
        return True

    def asked_side(self, reason: Reason) -> int:
        """0 if the change raised the start of the task in the hint, and 1 if it lowered it."""
        i = hinted_task(reason)
        return 0 if reason.variable == self.variable[i] or reason.variable == self.floor[i] else 1

    def asked_bound(self, reason: Reason) -> int:
        """The minimum that the reason must imply for the start, or on side 1 for its negation."""
        offset = self.offset[hinted_task(reason)]
        return reason.value - offset if self.asked_side(reason) else reason.value + offset

    def add_bound(self, reason: Reason, i: int, side: int, bound: int) -> bool:
        """Add that the task has this bound if it uses the resource. False if that was not known."""
        value = bound + self.offset[i] if side else bound - self.offset[i]
        for x in (self.variable[i] ^ side, self.ceiling[i] if side else self.floor[i]):
            if x != NONE and reason.min(x) >= value:
                reason.at_least(x, value)
                return True
        return False

    def add_use(self, reason: Reason, i: int) -> None:
        """Add what was known of the task being present and lasting some time."""
        for x in (self.presence[i], self.length[i]):
            if x != NONE and reason.min(x) > 0:
                reason.at_least(x, 1)

    def add_duration(self, reason: Reason, i: int) -> None:
        """After `recall_task`. A task that uses the resource lasts 1 at least."""
        if self.length[i] != NONE and self.duration[i] > 1:
            reason.at_least(self.length[i], self.duration[i])

    def add_end(self, reason: Reason, i: int, time: int) -> bool:
        """As `add_bound`, for ending no sooner than this time. After `recall_task`."""
        if reason.min(self.end[i]) + self.end_offset[i] >= time:
            reason.at_least(self.end[i], time - self.end_offset[i])
            return True
        self.add_duration(reason, i)
        return self.add_bound(reason, i, 0, time - self.duration[i])

    @inline
    def _read_task(self, store: Store, i: int) -> None:
        low, high = store.min(self.variable[i]), store.max(self.variable[i])
        if self.length[i] != NONE:
            self.duration[i] = max(1, store.min(self.length[i]))
        if self.floor[i] != NONE:
            floor, ceiling = store.min(self.floor[i]), -store.min(self.ceiling[i])
            if max(low, floor) > min(high, ceiling):
                store.hint = task_hint(i, NO_ROOM, 0)
                self.exclude(store, i)
            elif (floor > low) | (ceiling < high):
                low, high = max(low, floor), min(high, ceiling)
                if self.status[i] == REGULAR:
                    store.hint = task_hint(i, KNOWN, 0)
                    store.set_min(self.variable[i], low)
                    store.set_max(self.variable[i], high)
        self._set_window(i, low, high)
        self.earliest_end[i] = max(self.ect[i], store.min(self.end[i]) + self.end_offset[i])

    def _status(self, store: Store | Reason, i: int) -> int:
        status = REGULAR
        for x in (self.presence[i], self.length[i]):
            if x != NONE and store.min(x) == 0:
                status = max(status, OPTIONAL if store.max(x) else UNUSED)
        return status

    def _raise(self, store: Store, i: int, x: int, conditional: int, top: int, value: int) -> bool:
        if self.status[i] == REGULAR:
            return store.set_min(x, value)
        if self.status[i] == OPTIONAL and min(value, top) > store.min(conditional):
            store.set_min(conditional, min(value, top))
            # Nothing watches that variable, but whatever watches this task must look again.
            store.announce(self.length[i] if self.presence[i] == NONE else self.presence[i])
        return True


def shared_activities(setup: Setup, resource: Resource, mirrored: bool) -> Activities:
    return setup.shared((Activities, resource, mirrored), lambda: Activities(setup, resource, mirrored))
