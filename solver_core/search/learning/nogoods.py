"""Learned nogoods: sets of literals that cannot all be true."""

import numpy as np

from solver_core.engine.domains import NONE, negated
from solver_core.engine.trail import doubled
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.search.learning.bounds import NOGOOD, Bounds, Literals

MOST_BUCKETS = 64
FIRST_ROOM = 256
TIGHT = 3  # a nogood that spans no more decision levels than this is worth several others


class Nogoods(Struct):
    """Nogood g has two watched literals, 2g and 2g + 1, and the rest from `first[g]` on.

    A view's watches are linked lists, one per range of values, so a small rise visits few of them.
    """

    count: int
    watch_view: Ints
    watch_value: Ints
    next_watch: Ints
    first: Ints
    rest_view: Ints
    rest_value: Ints
    levels: Ints  # how many decision levels it spanned
    used_at: Ints  # the conflict that it last took part in
    conflicts: int
    first_bucket: Ints  # per view
    base: Ints  # per view, the smallest value of its first bucket
    shift: Ints  # per view, log₂ of the number of values in a bucket
    head: Ints  # per bucket

    def __init__(self, low: Ints) -> None:
        self.watch_view, self.watch_value, self.next_watch = (ints(2 * FIRST_ROOM) for _ in range(3))
        self.first, self.levels, self.used_at = (ints(FIRST_ROOM) for _ in range(3))
        self.rest_view, self.rest_value = ints(2 * len(low) + 1), ints(2 * len(low) + 1)
        widths = np.repeat(-low[::2] - low[1::2], 2)
        self.first_bucket = np.concatenate([[0], np.cumsum(np.clip(widths, 1, MOST_BUCKETS))])
        self.base, self.shift = low + 1, ints(len(low), 62)
        self.head = ints(self.first_bucket[len(low)], NONE)

    def has_room(self) -> bool:
        has_literals = self.first[self.count] + len(self.base) <= len(self.rest_view)
        return has_literals and self.count + 1 < len(self.first)

    def make_room(self) -> None:
        if self.count + 1 >= len(self.first):
            for name in ("watch_view", "watch_value", "next_watch", "first", "levels", "used_at"):
                setattr(self, name, doubled(getattr(self, name)))
        if not self.has_room():
            self.rest_view, self.rest_value = doubled(self.rest_view), doubled(self.rest_value)

    def add(self, literals: Literals, levels: int) -> int:
        """The first two are watched. No view may appear twice."""
        nogood, end = self.count, self.first[self.count]
        for k in range(2):
            self.watch_view[2 * nogood + k] = literals.views[k]
            self.watch_value[2 * nogood + k] = literals.values[k]
            self._link(2 * nogood + k)
        for k in range(2, literals.count):
            self.rest_view[end], self.rest_value[end] = literals.views[k], literals.values[k]
            end += 1
        self.first[nogood + 1], self.levels[nogood], self.used_at[nogood] = end, levels, self.conflicts
        self.count += 1
        return nogood

    def propagate(self, bounds: Bounds, event: int) -> bool:
        view = bounds.views[event]
        for bucket in range(
            self._bucket(view, bounds.old[event] + 1), self._bucket(view, bounds.values[event]) + 1
        ):
            kept, watch = NONE, self.head[bucket]
            while watch != NONE:
                following = self.next_watch[watch]
                other, other_value = self.watch_view[watch ^ 1], self.watch_value[watch ^ 1]
                if bounds.is_false(other, other_value) or not bounds.is_true(view, self.watch_value[watch]):
                    kept = watch
                elif not self._move(bounds, watch):
                    kept = watch
                    if not bounds.raise_to(negated(other), 1 - other_value, NOGOOD, watch >> 1, 0):
                        return False
                elif kept == NONE:
                    self.head[bucket] = following
                else:
                    self.next_watch[kept] = following
                watch = following
        return True

    def explain(self, bounds: Bounds, event: int, reason: Literals) -> None:
        nogood = bounds.index[event]
        watch = 2 * nogood + (self.watch_view[2 * nogood] == negated(bounds.views[event]))
        reason.add(self.watch_view[watch], self.watch_value[watch])
        for k in range(self.first[nogood], self.first[nogood + 1]):
            reason.add(self.rest_view[k], self.rest_value[k])

    def tidy(self, bounds: Bounds, keep: int) -> None:
        """At the root's fixed point: keep about the `keep` best, without what is decided for good."""
        self._fit_buckets(bounds)
        oldest, count, end = self._oldest_to_keep(keep), 0, 0
        for nogood in range(self.count):
            begin, stop = self.first[nogood], self.first[nogood + 1]
            if self._age(nogood) > oldest or self._is_void(bounds, nogood):
                continue
            self.first[count] = end
            for k in range(begin, stop):
                if not bounds.is_true(self.rest_view[k], self.rest_value[k]):
                    self.rest_view[end], self.rest_value[end] = self.rest_view[k], self.rest_value[k]
                    end += 1
            for k in range(2):
                self.watch_view[2 * count + k] = self.watch_view[2 * nogood + k]
                self.watch_value[2 * count + k] = self.watch_value[2 * nogood + k]
                self._link(2 * count + k)
            self.levels[count], self.used_at[count] = self.levels[nogood], self.used_at[nogood]
            count += 1
        self.count, self.first[count] = count, end

    def _bucket(self, view: int, value: int) -> int:
        return self.first_bucket[view] + ((value - self.base[view]) >> self.shift[view])

    def _link(self, watch: int) -> None:
        bucket = self._bucket(self.watch_view[watch], self.watch_value[watch])
        self.next_watch[watch], self.head[bucket] = self.head[bucket], watch

    def _move(self, bounds: Bounds, watch: int) -> bool:
        """Watch a literal that is not true instead, if there is one."""
        for k in range(self.first[watch >> 1], self.first[(watch >> 1) + 1]):
            view, value = self.rest_view[k], self.rest_value[k]
            if not bounds.is_true(view, value):
                self.rest_view[k], self.rest_value[k] = self.watch_view[watch], self.watch_value[watch]
                self.watch_view[watch], self.watch_value[watch] = view, value
                self._link(watch)
                return True
        return False

    def _fit_buckets(self, bounds: Bounds) -> None:
        for view in range(len(self.base)):
            self.base[view], self.shift[view] = bounds.low[view] + 1, 0
            while self._bucket(view, bounds.high(view)) >= self.first_bucket[view + 1]:
                self.shift[view] += 1
        for bucket in range(len(self.head)):
            self.head[bucket] = NONE

    def _is_void(self, bounds: Bounds, nogood: int) -> bool:
        for watch in range(2 * nogood, 2 * nogood + 2):
            if bounds.is_false(self.watch_view[watch], self.watch_value[watch]):
                return True
        for k in range(self.first[nogood], self.first[nogood + 1]):
            if bounds.is_false(self.rest_view[k], self.rest_value[k]):
                return True
        return False

    def _age(self, nogood: int) -> int:
        """Conflicts since it was last used, which weigh more on a nogood that spans many levels."""
        return (self.conflicts - self.used_at[nogood] + FIRST_ROOM) * max(
            1, self.levels[nogood] - TIGHT + 1
        ) ** 2

    def _oldest_to_keep(self, keep: int) -> int:
        low, high = 0, 0
        for nogood in range(self.count):
            high = max(high, self._age(nogood))
        while keep < self.count and high - low > 1 + (high >> 6):
            middle, younger = (low + high) >> 1, 0
            for nogood in range(self.count):
                younger += self._age(nogood) <= middle
            if younger < keep:
                low = middle
            else:
                high = middle
        return high
