"""Bounds consistency for different values, on plain intervals."""

import numpy as np

from solver_core.kernels.bits import highest_one, lowest_one, only_bit
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, Struct, ints, kernel

WIDEST_IN_WORD = 63


@kernel
def _root(links: Ints, node: int) -> int:
    while links[node] > node:
        node = links[node]
    return node


@kernel
def _relink(links: Ints, node: int, end: int, target: int) -> None:
    while node != end:
        following = links[node]
        links[node] = target
        node = following


@kernel
def _take(taken: int, hall: int, low: int, high: int) -> tuple[int, int]:
    """An interval takes its lowest free value. If its highest is then taken, a Hall interval ends there."""
    taken |= taken + only_bit(low)
    up_to_high = only_bit(high + 1) - 1
    return taken, hall | (up_to_high & -only_bit(highest_one(~taken & up_to_high) + 1))


class HallIntervals(Struct):
    """Fill in `low` and `high`, and call `narrow` (López-Ortiz, Quimper, Tromp and van Beek 2003).

    Each `low` and `high + 1` is a border, and the values between two consecutive borders are a bucket.
    """

    low: Ints
    high: Ints
    by_low: Ints
    by_high: Ints
    borders: Ints  # ascending, from position 1 to `last`, with a sentinel on either side
    last: int
    overfull_until: int  # after a failure, the last value of an interval that is too small
    low_rank: Ints  # positions in `borders`
    high_rank: Ints
    room: Ints  # per bucket, which is named after the border above it
    full: Ints  # a full bucket points up towards one with room, which points down past the full ones
    hall: Ints  # likewise, for the buckets within Hall intervals

    def __init__(self, count: int) -> None:
        self.low, self.high, self.low_rank, self.high_rank = (ints(count) for _ in range(4))
        self.by_low, self.by_high = np.arange(count), np.arange(count)
        self.borders, self.room, self.full, self.hall = (ints(2 * count + 2) for _ in range(4))

    def narrow(self) -> bool:
        """Move each bound out of the Hall intervals of the others. False if some interval is overfull."""
        sort_by(self.by_low, self.low)
        sort_by(self.by_high, self.high)
        below, above = self.low[self.by_low[0]] - 1, self.high[self.by_high[len(self.low) - 1]] + 1
        if above - below < WIDEST_IN_WORD:
            return self._narrow_in_word(below, above)
        self._rank()
        if not self._sweep(False):
            return False
        self._mirror()
        return self._sweep(True)

    def _narrow_in_word(self, below: int, above: int) -> bool:
        """The same sweeps, with a bit for each value in place of the buckets. The outer two stay free."""
        count, taken, hall = len(self.low), 0, 0
        for i in self.by_high:
            low, high = self.low[i] - below, self.high[i] - below
            if lowest_one(~taken & -only_bit(low)) > high:
                self.overfull_until = self.high[i]
                return False
            self.low_rank[i] = lowest_one(~hall & -only_bit(low))
            taken, hall = _take(taken, hall, low, high)
        taken = hall = 0
        for position in range(count - 1, -1, -1):
            i = self.by_low[position]
            low, high = above - self.high[i], above - self.low[i]
            self.low[i], self.high[i] = below + self.low_rank[i], above - lowest_one(~hall & -only_bit(low))
            taken, hall = _take(taken, hall, low, high)
        return True

    def _rank(self) -> None:
        count, borders = len(self.low), self.borders
        border = borders[0] = self.low[self.by_low[0]] - 2
        last = entered = 0
        for i in self.by_high:
            while entered < count and self.low[self.by_low[entered]] <= self.high[i]:
                j = self.by_low[entered]
                last += self.low[j] != border
                border = borders[last] = self.low[j]
                self.low_rank[j] = last
                entered += 1
            last += self.high[i] + 1 != border
            border = borders[last] = self.high[i] + 1
            self.high_rank[i] = last
        borders[last + 1], self.last = border + 2, last

    def _mirror(self) -> None:
        top, borders = self.last + 1, self.borders
        for rank in range(top // 2 + 1):
            borders[rank], borders[top - rank] = -borders[top - rank], -borders[rank]
        for i in range(len(self.low)):
            self.low_rank[i], self.high_rank[i] = top - self.high_rank[i], top - self.low_rank[i]

    def _sweep(self, mirrored: bool) -> bool:
        """By ascending maximum, each interval takes the lowest value that is left to it."""
        borders, room, full, hall, count = self.borders, self.room, self.full, self.hall, len(self.low)
        for rank in range(1, self.last + 2):
            full[rank] = hall[rank] = rank - 1
            room[rank] = borders[rank] - borders[rank - 1]
        for position in range(count):
            i = self.by_low[count - 1 - position] if mirrored else self.by_high[position]
            start, end = self.low_rank[i], self.high_rank[i]
            bucket = _root(full, start + 1)
            below = full[bucket]
            room[bucket] -= 1
            if room[bucket] == 0:
                full[bucket] = bucket + 1
                bucket = _root(full, bucket + 1)
                full[bucket] = below
            _relink(full, start + 1, bucket, bucket)
            spare = room[bucket] - (borders[bucket] - borders[end])
            if spare < 0:
                self.overfull_until = borders[end] - 1
                return False
            if hall[start] > start:
                beyond = _root(hall, hall[start])
                _relink(hall, start, beyond, beyond)
                if mirrored:
                    self.high[i] = -borders[beyond] - 1
                else:
                    self.low[i] = borders[beyond]
            if spare == 0:
                _relink(hall, hall[end], below - 1, end)
                hall[end] = below - 1
        return True
