"""Bounds on prefixes imply each other (Dejemeppe 2016, section 4.3)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver_core.errors import ModelError
from solver_core.kernels.struct import IntMatrix
from solver_core.propagators.nested_gcc.constraint import NestedGCC

MOST_CELLS = 10**7
TAKEN, LOST = 0, 1


class Quota(NamedTuple):
    """At most `cap` of the first `length` variables may be fixed to the value (TAKEN), or lack it (LOST)."""

    value: int
    event: int
    length: int
    cap: int


class Staircases:
    """The bounds as matrices, with a row for each value that some variable has, and a column per length."""

    low: IntMatrix
    high: IntMatrix

    def __init__(self, constraint: NestedGCC) -> None:
        self.lengths = np.arange(len(constraint.sequence) + 1)
        span = max((x.high for x in constraint.sequence), default=0) - min(
            (x.low for x in constraint.sequence), default=0
        )
        if (span + 1) * len(self.lengths) > MOST_CELLS:
            raise ModelError(
                f"a nested GCC's variables times the span of their values may be at most {MOST_CELLS:,}"
            )
        domains = {x.values or range(x.low, x.high + 1) for x in constraint.sequence}
        self.values = sorted(set().union(*domains))
        self.high = np.tile(self.lengths, (len(self.values), 1))
        self.low = np.zeros_like(self.high)
        row_of = {value: row for row, value in enumerate(self.values)}
        self._absent_values_fit = all(
            b.low <= 0 <= b.high for b in constraint.bounds if b.value not in row_of
        )
        for value, length, low, high in constraint.bounds:
            if value in row_of:
                cell = row_of[value], length
                self.low[cell], self.high[cell] = max(self.low[cell], low), min(self.high[cell], high)

    def is_consistent(self) -> bool:
        return self._absent_values_fit and bool((self.low <= self.high).all())

    def tighten(self) -> None:
        """To a fixed point: with three values or more, the one pass of the thesis is not enough."""
        while self.is_consistent():
            high, low = self._smoothed(self.high), self.lengths - self._smoothed(self.lengths - self.low)
            low, high = (
                np.maximum(low, self.lengths - (high.sum(axis=0) - high)),
                np.minimum(high, self.lengths - (low.sum(axis=0) - low)),
            )
            if np.array_equal(low, self.low) and np.array_equal(high, self.high):
                break
            self.low, self.high = low, high

    def _smoothed(self, caps: IntMatrix) -> IntMatrix:
        """A count never falls, and rises by at most one per variable."""
        caps = np.minimum.accumulate(caps - self.lengths, axis=1) + self.lengths
        return np.minimum.accumulate(caps[:, ::-1], axis=1)[:, ::-1]

    def quotas(self, corners_only: bool) -> Iterator[Quota]:
        """By value, event and length. Once tightened, the corners imply all the rest."""
        for row, value in enumerate(self.values):
            for event, caps in (TAKEN, self.high[row]), (LOST, self.lengths - self.low[row]):
                kept = caps < self.lengths
                if corners_only:
                    rises = np.diff(caps) > 0
                    kept &= ~np.append(True, rises) & np.append(rises, True)
                for length in np.flatnonzero(kept).tolist():
                    yield Quota(value, event, length, int(caps[length]))
