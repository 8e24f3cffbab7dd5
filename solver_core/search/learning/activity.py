"""Which literals took part in recent conflicts (Moskewicz et al. 2001)."""

import numpy as np

from solver_core.engine.domains import NONE, negated
from solver_core.kernels.struct import Floats, Ints, Struct, ints
from solver_core.search.learning.bounds import Bounds

MOST_SPLITS = 256  # per variable; in a wider domain, neighbouring values share one
DECAY = 0.98
RESCALE_AT = 1e100
UNSEEN, PARKED = -1, -2


class Activity(Struct):
    """A split asks whether `variable ≥ value`. Those that have been in a conflict wait in a heap."""

    first_split: Ints  # per variable
    base: Ints
    shift: Ints
    variable: Ints  # per split
    values: Ints
    score: Floats
    increment: float
    heap: Ints
    heap_size: int
    place: Ints  # in the heap, or UNSEEN or PARKED
    parked: Ints  # splits found decided, until the search is back above their level
    parked_level: Ints
    parked_count: int

    def __init__(self, low: Ints, is_branched_on: Ints) -> None:
        widths = np.maximum(0, -low[::2] - low[1::2]) * is_branched_on
        self.base, self.shift = low[::2] + 1, ints(len(widths))
        while (too_wide := widths >> self.shift > MOST_SPLITS).any():
            self.shift[too_wide] += 1
        counts = ((widths - 1) >> self.shift) + 1
        self.first_split = np.concatenate([[0], np.cumsum(counts)])
        self.variable = 2 * np.repeat(np.arange(len(counts)), counts)
        self.values = np.repeat(self.base, counts)
        total = len(self.variable)
        self.score, self.increment, self.place = np.zeros(total), 1.0, ints(total, UNSEEN)
        self.heap, self.parked, self.parked_level = ints(total), ints(total), ints(total)

    def bump(self, view: int, value: int) -> None:
        x, at_least = (negated(view), 1 - value) if view & 1 else (view, value)
        split = self.first_split[x >> 1] + ((at_least - self.base[x >> 1]) >> self.shift[x >> 1])
        if split < self.first_split[(x >> 1) + 1]:
            self.values[split] = at_least
            self.score[split] += self.increment
            if self.place[split] == UNSEEN:
                self._insert(split)
            elif self.place[split] != PARKED:
                self._rise(split, self.place[split])

    def decay(self) -> None:
        self.increment /= DECAY
        if self.increment > RESCALE_AT:
            self.increment /= RESCALE_AT
            for split in range(len(self.score)):
                # Scores are dropped before they become subnormal numbers, which are slow.
                self.score[split] = (
                    self.score[split] / RESCALE_AT if self.score[split] > 1 / RESCALE_AT else 0.0
                )

    def most_active(self, bounds: Bounds) -> int:
        """An undecided split, or NONE."""
        while self.heap_size > 0:
            split = self.heap[0]
            if bounds.low[self.variable[split]] < self.values[split] <= bounds.high(self.variable[split]):
                return split
            self.parked[self.parked_count], self.parked_level[self.parked_count] = split, bounds.level
            self.parked_count += 1
            self._remove_top()
            self.place[split] = PARKED
        return NONE

    def jump_to(self, level: int) -> None:
        while self.parked_count > 0 and self.parked_level[self.parked_count - 1] > level:
            self.parked_count -= 1
            self._insert(self.parked[self.parked_count])

    def _insert(self, split: int) -> None:
        self.heap_size += 1
        self._rise(split, self.heap_size - 1)

    def _rise(self, split: int, place: int) -> None:
        while place > 0 and self.score[self.heap[(place - 1) >> 1]] < self.score[split]:
            self._put(self.heap[(place - 1) >> 1], place)
            place = (place - 1) >> 1
        self._put(split, place)

    def _remove_top(self) -> None:
        self.heap_size -= 1
        place = 0
        while 2 * place + 1 < self.heap_size:
            child = 2 * place + 1
            child += (
                self.score[self.heap[child + 1]] > self.score[self.heap[child]] and child + 1 < self.heap_size
            )
            self._put(self.heap[child], place)
            place = child
        self._rise(self.heap[self.heap_size], place)

    def _put(self, split: int, place: int) -> None:
        self.heap[place], self.place[split] = split, place
