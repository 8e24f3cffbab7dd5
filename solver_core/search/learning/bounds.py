"""Bounds that remember when and why they changed."""

import numpy as np

from solver_core.engine.domains import NONE, negated
from solver_core.engine.trail import doubled
from solver_core.kernels.struct import Ints, Struct, ints

# Why a bound changed. The rule that gives a cause also gives an index and a detail, to explain it from later.
DECISION, ARC, REFUTED_ARC, CYCLE, NOGOOD, TIME_TABLE = range(6)

_PER_EVENT = ("views", "values", "old", "previous", "level_of", "cause", "index", "detail", "level_start")


class Bounds(Struct):
    """Each rise of a view's minimum is an event. One that fails is written too, but not counted in `size`."""

    low: Ints
    latest: Ints  # per view, its last event or NONE
    size: int
    views: Ints
    values: Ints
    old: Ints
    previous: Ints  # the event before it on the same view
    level_of: Ints
    cause: Ints
    index: Ints
    detail: Ints
    level: int
    level_start: Ints  # per level, its first event
    is_full: bool  # whether the last refusal was for lack of room, and so no conflict

    def __init__(self, low: Ints) -> None:
        self.low, self.latest = low, ints(len(low), NONE)
        for name in _PER_EVENT:
            setattr(self, name, ints(2 * len(low) + 2))
        # One event per view, so that every rule sees every bound.
        self.size = count = len(low)
        self.views[:count] = self.latest[:] = np.arange(count)
        self.values[:count], self.old[:count], self.previous[:count] = low, low, NONE

    def make_room(self) -> None:
        if not self.has_room():
            for name in _PER_EVENT:
                setattr(self, name, doubled(getattr(self, name)))
        self.is_full = False

    def has_room(self) -> bool:
        return self.size + 2 < len(self.views)

    def high(self, view: int) -> int:
        return -self.low[negated(view)]

    def is_true(self, view: int, value: int) -> bool:
        return self.low[view] >= value

    def is_false(self, view: int, value: int) -> bool:
        return self.high(view) < value

    def raise_to(self, view: int, value: int, cause: int, index: int, detail: int) -> bool:
        """The literal must not be true yet. False for a conflict, or when `is_full`."""
        event = self.size
        self.views[event], self.values[event] = view, value
        self.cause[event], self.index[event], self.detail[event] = cause, index, detail
        if value > self.high(view) or cause == CYCLE:
            return False
        if event + 1 == len(self.views):
            self.is_full = True
            return False
        self.old[event], self.previous[event] = self.low[view], self.latest[view]
        self.level_of[event] = self.level
        self.low[view], self.latest[view] = value, event
        self.size = event + 1
        return True

    def decide(self, view: int, value: int) -> None:
        self.level += 1
        self.level_start[self.level] = self.size
        self.raise_to(view, value, DECISION, 0, 0)

    def jump_to(self, level: int) -> None:
        if level < self.level:
            start = self.level_start[level + 1]
            for event in range(self.size - 1, start - 1, -1):
                self.low[self.views[event]] = self.old[event]
                self.latest[self.views[event]] = self.previous[event]
            self.size, self.level = start, level

    def event_of(self, view: int, value: int) -> int:
        """The event that made a true literal so. One that always held gets an event of level 0."""
        event = self.latest[view]
        while self.old[event] >= value and self.level_of[event] > 0:
            event = self.previous[event]
        return event

    def held_before(self, view: int, value: int, event: int) -> bool:
        return self.is_true(view, value) and self.event_of(view, value) < event


class Literals(Struct):
    """A conjunction being written down."""

    count: int
    views: Ints
    values: Ints

    def __init__(self, room: int) -> None:
        self.views, self.values = ints(room), ints(room)

    def add(self, view: int, value: int) -> None:
        self.views[self.count], self.values[self.count] = view, value
        self.count += 1
