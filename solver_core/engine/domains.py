"""Integer variables: bounds for all, and a bit set for those that can have holes.

In a kernel a variable is an even number x, and `negated(x)` = x + 1 is the variable −x. Cell x holds the
minimum of x, so the maximum of x is minus cell x + 1. Any rule can be mirrored by negating its variables.
"""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from solver_core.engine.trail import Trail
from solver_core.kernels.bits import count_ones, highest_one, lowest_one, only_bit
from solver_core.kernels.struct import Ints, inline, ints, kernel, on_demand

MAX_VALUE = 2**60  # no value is larger in magnitude, so a kernel may add a few without overflow
INFINITY = 2**62
NONE = -1  # no variable, task or propagator
UNCHANGED = -2

# Why a domain changes, if no propagator is at work.
DECISION = -1
FACT = -2  # it holds in every solution that is still wanted
ARC = -3
REFUTED_ARC = -4  # its guard is false
NOGOOD = -5
SKIPPED_HOLES = -6  # a bound moved on to a value that is left
EQUALITY = -7  # a bound follows from x = value
BOUNDS_MET = -8  # x = value follows from the bounds
EVERY_DECISION = -9  # no better reason is known


@kernel
def negated(x: int) -> int:
    return x ^ 1


def _bit_set(low: int, high: int, values: Collection[int] | None) -> Ints:
    present = np.zeros(((high - low) // 64 + 1) * 64, np.uint8)
    present[slice(high - low + 1) if values is None else [value - low for value in values]] = 1
    return np.packbits(present, bitorder="little").view(np.int64)


class Domains(Trail):
    """Every narrowing method returns False if it would empty a domain, and then also sets `failed`.

    Changes queue up as events. Event x means that the minimum of x rose, and `hole_event(x)` that x lost a
    value between its bounds.
    """

    views: int  # twice the number of variables
    first_word: Ints  # per view, the cell where its bit set starts, or NONE
    first_value: Ints  # per view, the value of the first bit
    state_start: int
    failed: bool
    failed_variable: int
    running: int  # the propagator at work, or NONE
    rounds: int  # passes over the precedences since a bound last skipped a hole
    changed_by: Ints  # per event, who last caused it, or UNCHANGED while it is not queued
    events: Ints  # a ring whose length is a power of two
    events_read: int
    events_written: int
    cause: int  # of the changes being made: a propagator, or one of the causes above
    hint: int  # what a rule puts here before a change, it gets back when it is asked to explain the change
    begin: int  # as `hint`, for an interval
    end: int

    def __init__(
        self,
        bounds: Sequence[tuple[int, int]],
        with_holes: Mapping[int, Collection[int] | None],
        state: Sequence[int],
    ) -> None:
        self.views = self.state_start = 2 * len(bounds)
        self.first_word, self.first_value = ints(self.views, NONE), ints(self.views)
        parts = [(np.array(bounds, np.int64).reshape(-1, 2) * (1, -1)).ravel(), np.array(state, np.int64)]
        cell = self.views + len(state)
        for x, values in with_holes.items():
            low, high = bounds[x // 2]
            self.first_word[x : x + 2], self.first_value[x : x + 2] = cell, low
            parts.append(_bit_set(low, high, values))
            cell += len(parts[-1])
        super().__init__(np.concatenate(parts))
        self.running = self.failed_variable = NONE
        self.cause = DECISION
        self.changed_by = ints(3 * len(bounds), UNCHANGED)
        self.events = ints(1 << len(self.changed_by).bit_length())

    def get(self, state: int) -> int:
        """Read a reversible integer, as handed out by `Setup.reversible`."""
        return self.cells[self.state_start + state]

    def set(self, state: int, value: int) -> None:
        self.write(self.state_start + state, value)

    def min(self, x: int) -> int:
        return self.cells[x]

    def max(self, x: int) -> int:
        return -self.cells[x ^ 1]

    def is_fixed(self, x: int) -> bool:
        return self.cells[x] == -self.cells[x ^ 1]

    def contains(self, x: int, value: int) -> bool:
        return self.min(x) <= value <= self.max(x) and not self.is_hole(x, value)

    def can_have_holes(self, x: int) -> bool:
        return self.first_word[x] != NONE

    def is_hole(self, x: int, value: int) -> bool:
        """Whether the bit set lacks this value, which must be within the first bounds of x."""
        if self.first_word[x] == NONE:
            return False
        bit = self._bit(x, value)
        return (self.cells[self.first_word[x] + (bit >> 6)] >> (bit & 63)) & 1 == 0

    def equality(self, x: int) -> int:
        """The code of the literals x = value, for x without its sign."""
        return self.views + (x & ~1)

    @inline
    def holds(self, code: int, value: int) -> bool:
        """Whether a literal is true."""
        if code < self.views:
            return self.cells[code] >= value
        x = (code - self.views) & ~1
        return not self.contains(x, value) if code & 1 else self.min(x) == value and self.max(x) == value

    def opposite_value(self, code: int, value: int) -> int:
        """With `code ^ 1`, it makes the opposite literal."""
        return 1 - value if code < self.views else value

    def size(self, x: int) -> int:
        if self.first_word[x] == NONE:
            return self.max(x) - self.min(x) + 1
        x &= ~1
        low, high = self._bit(x, self.min(x)), self._bit(x, self.max(x))
        first, last = self.first_word[x] + (low >> 6), self.first_word[x] + (high >> 6)
        size = 0
        for cell in range(first, last + 1):
            size += count_ones(self.cells[cell])
        below = count_ones(self.cells[first] & ~(-1 << (low & 63)))
        above = count_ones(self.cells[last] & ((-1 << (high & 63)) & ~only_bit(high)))
        return size - below - above

    def next_value(self, x: int, value: int) -> int:
        """The smallest value of x above `value`, or INFINITY."""
        if value >= self.max(x):
            return INFINITY
        value = max(value + 1, self.min(x))
        return value if self.first_word[x] == NONE else self._skip_holes(x, value)

    def set_min(self, x: int, value: int) -> bool:
        return value <= self.cells[x] or self._raise_min(x, value)

    def set_max(self, x: int, value: int) -> bool:
        return self.set_min(x ^ 1, -value)

    def fix(self, x: int, value: int) -> bool:
        return self.set_min(x, value) and self.set_max(x, value)

    def remove(self, x: int, value: int) -> bool:
        """A value between the bounds is only removed if the variable can have holes."""
        if self.is_logging:
            return not self.contains(x, value) or self.remove_logged(x, value)
        if value == self.min(x):
            return self._write_min(x, value + 1)
        if value == self.max(x):
            return self._write_min(x ^ 1, 1 - value)
        if self.first_word[x] != NONE and self.contains(x, value):
            self._clear_bit(x, value)
            self.announce(self.hole_event(x))
        return True

    def decide_equal(self, x: int, value: int) -> bool:
        """As `fix`, but a log sees one decision and not two."""
        return self.fix_logged(x, value) if self.is_logging else self.fix(x, value)

    def require_max(self, x: int, value: int) -> bool:
        """As `set_max`, for a bound that will hold from now on, whatever the decisions."""
        if value >= self.max(x):
            return True
        self.cause, self.rounds = FACT, 0
        is_possible = self.set_max(x, value)
        self.cause = DECISION
        return is_possible

    def run_again(self) -> None:
        """For an idempotent rule: the changes that it makes from here on wake it after all."""
        self.running = NONE

    def hint_interval(self, begin: int, end: int) -> None:
        self.begin, self.end = begin, end

    @on_demand
    def raise_logged(self, x: int, value: int) -> bool:
        raise NotImplementedError

    @on_demand
    def remove_logged(self, x: int, value: int) -> bool:
        raise NotImplementedError

    @on_demand
    def fix_logged(self, x: int, value: int) -> bool:
        raise NotImplementedError

    def hole_event(self, x: int) -> int:
        return self.views + (x >> 1)

    def announce(self, event: int) -> None:
        if self.changed_by[event] == UNCHANGED:
            self.events[self.events_written & (len(self.events) - 1)] = event
            self.events_written += 1
        self.changed_by[event] = self.running

    def _raise_min(self, x: int, value: int) -> bool:
        return self.raise_logged(x, value) if self.is_logging else self._write_min(x, value)

    def _write_min(self, x: int, value: int) -> bool:
        if value > self.max(x):
            self.failed = True
            self.failed_variable = x
            return False
        if self.first_word[x] != NONE:
            present = self._skip_holes(x, value)
            if present != value:
                value = present
                self.rounds = 0
                self.running = NONE  # it got more than it asked for, so even an idempotent rule runs again
        self.write(x, value)
        self.announce(x)
        return True

    def _clear_bit(self, x: int, value: int) -> None:
        bit = self._bit(x, value)
        cell = self.first_word[x] + (bit >> 6)
        self.write(cell, self.cells[cell] & ~only_bit(bit))

    def _bit(self, x: int, value: int) -> int:
        return (-value if x & 1 else value) - self.first_value[x]

    def _skip_holes(self, x: int, value: int) -> int:
        """The smallest value of x from `value` on, which must be within the bounds."""
        bit = self._bit(x, value)
        index = bit >> 6
        word = self.cells[self.first_word[x] + index]
        if x & 1:
            word &= ~(-1 << (bit & 63)) | only_bit(bit)
            while word == 0:
                index -= 1
                word = self.cells[self.first_word[x] + index]
            return -(self.first_value[x] + 64 * index + highest_one(word))
        word &= -1 << (bit & 63)
        while word == 0:
            index += 1
            word = self.cells[self.first_word[x] + index]
        return self.first_value[x] + 64 * index + lowest_one(word)
