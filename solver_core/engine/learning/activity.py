"""Which literals took part in recent conflicts (Moskewicz et al. 2001), and which values were held last."""

from collections.abc import Collection, Sequence

import numpy as np

from solver_core.engine.domains import NONE, Domains
from solver_core.kernels.struct import Floats, Ints, Struct, ints

MOST_SPLITS = 256  # per variable; in a wider domain, neighbouring values share one
ROOM = 2**21  # splits in all, above which each variable gets fewer
DECAY = 0.98
RESCALE_AT = 1e100
UNSEEN, PARKED = -1, -2


class Activity(Struct):
    """A split is a literal and its opposite. Those that have been in a conflict wait in a heap.

    Row k holds the splits x ≥ value of variable k, and the row `variables` later its splits x = value.
    """

    variables: int
    first_split: Ints  # per row
    base: Ints  # per variable
    shift: Ints
    code: Ints  # per split, as it was last seen
    value: Ints
    score: Floats
    increment: float
    heap: Ints
    heap_size: int
    place: Ints  # in the heap, or UNSEEN or PARKED
    parked: Ints  # splits found decided, until the search is back above their level
    parked_level: Ints
    parked_count: int
    phase: Ints  # per variable, the value to aim for (Pipatsrisawat and Darwiche 2007)
    saves_phases: bool

    def __init__(
        self, bounds: Sequence[tuple[int, int]], with_holes: Collection[int], left_out: Collection[int]
    ) -> None:
        low, high = np.array(bounds, np.int64).reshape(-1, 2).T
        widths, has_holes = np.maximum(0, high - low), np.zeros(len(low), bool)
        widths[np.array(list(left_out), np.int64) >> 1] = 0
        has_holes[np.array(list(with_holes), np.int64) >> 1] = True
        most = MOST_SPLITS
        while most > 2 and np.minimum(widths, most).sum() > ROOM:
            most //= 2
        self.variables, self.base, self.shift = len(low), low, ints(len(low))
        while (too_wide := widths >> self.shift > most).any():
            self.shift[too_wide] += 1
        counts = np.where(widths > 0, (widths >> self.shift) + 1, 0)
        self.first_split = np.concatenate([[0], np.cumsum(np.concatenate([counts, counts * has_holes]))])
        total = self.first_split[2 * len(low)]
        self.score, self.increment, self.place = np.zeros(total), 1.0, ints(total, UNSEEN)
        self.code, self.value, self.heap, self.parked, self.parked_level = (ints(total) for _ in range(5))
        self.phase, self.saves_phases = low.copy(), True

    def bump(self, store: Domains, code: int, value: int) -> None:
        if code & 1:
            code, value = code ^ 1, store.opposite_value(code, value)
        is_bound = code < store.views
        variable = (code if is_bound else code - store.views) >> 1
        row = variable if is_bound else self.variables + variable
        if variable < self.variables and self.first_split[row] < self.first_split[row + 1]:
            split = self.first_split[row] + ((value - self.base[variable]) >> self.shift[variable])
            self.code[split], self.value[split] = code, value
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
                is_alive = self.score[split] > 1 / RESCALE_AT
                self.score[split] = self.score[split] / RESCALE_AT if is_alive else 0.0

    def most_active(self, store: Domains) -> int:
        """An undecided split, or NONE."""
        while self.heap_size > 0:
            split = self.heap[0]
            code, value = self.code[split], self.value[split]
            if not (store.holds(code, value) or store.holds(code ^ 1, store.opposite_value(code, value))):
                return split
            self.parked[self.parked_count], self.parked_level[self.parked_count] = split, store.level
            self.parked_count += 1
            self._remove_top()
            self.place[split] = PARKED
        return NONE

    def save_phase(self, x: int, low: int) -> None:
        """x ≥ low is being undone."""
        if x >> 1 < self.variables:
            phase = self.phase[x >> 1]
            self.phase[x >> 1] = min(phase, -low) if x & 1 else max(phase, low)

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
