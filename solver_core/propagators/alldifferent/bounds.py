import numpy as np

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.queue import Priority
from solver_core.engine.reason import FAILURE, Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import Ints, ints
from solver_core.model.expressions import ids
from solver_core.propagators.alldifferent.constraint import AllDifferent
from solver_core.propagators.alldifferent.hall import HallIntervals
from solver_core.rules import rule
from solver_core.setup import Setup


@rule(
    "alldifferent.bounds",
    cost="O(n log n)",
    source="López-Ortiz, Quimper, Tromp and van Beek 2003",
    decides=True,
)
class BoundsAllDifferent(Propagator):
    """Bounds consistency: an interval that some variables fill holds no bound of another."""

    priority = Priority.SORTING
    idempotent = True

    variables: Ints
    offsets: Ints
    intervals: HallIntervals
    starting: Ints  # while explaining: how many terms start so far below the end of the interval

    def __init__(self, constraint: AllDifferent) -> None:
        self.variables, self.offsets = ids(constraint.variables), np.array(constraint.offsets)
        self.intervals = HallIntervals(len(constraint.terms))
        self.starting = ints(len(constraint.terms))

    @classmethod
    def post(cls, setup: Setup, constraint: AllDifferent) -> None:
        if constraint.terms:
            setup.add(cls(constraint), on_bounds=ids(constraint.variables))

    def propagate(self, store: Store) -> bool:
        low, high = self.intervals.low, self.intervals.high
        for i in range(len(self.variables)):
            low[i] = store.min(self.variables[i]) + self.offsets[i]
            high[i] = store.max(self.variables[i]) + self.offsets[i]
        if not self.intervals.narrow():
            store.end = self.intervals.overfull_until
            return False
        for i in range(len(self.variables)):
            x, lowest, highest = self.variables[i], low[i] - self.offsets[i], high[i] - self.offsets[i]
            if (lowest > store.min(x)) | (highest < store.max(x)):
                store.hint = i
                store.hint_interval(high[i] + 1, low[i] - 1)
                store.set_min(x, lowest)
                store.set_max(x, highest)
        return True

    def explain(self, reason: Reason) -> bool:
        """The shortest full interval that ends at the hint and holds the old bound, or an overfull one."""
        moved, side = (NONE, 0) if reason.kind == FAILURE else (reason.hint, reason.variable & 1)
        end, count = -reason.begin if side else reason.end, len(self.variables)
        for depth in range(count):
            self.starting[depth] = 0
        for i in range(count):
            depth = self._depth(reason, i, side, end)
            if i != moved and depth < count:
                self.starting[depth] += 1
        least_depth = 0 if moved == NONE else end - reason.min(reason.variable) - self._offset(moved, side)
        inside = 0 if moved == NONE else 1
        for depth in range(count):
            inside += self.starting[depth]
            if depth >= least_depth and inside > depth + 1:
                self._explain_interval(reason, moved, side, end, depth)
                return True
        return False

    def _explain_interval(self, reason: Reason, moved: int, side: int, end: int, depth: int) -> None:
        for i in range(len(self.variables)):
            x, last = self.variables[i] ^ side, end - self._offset(i, side)
            if i == moved:
                reason.at_least(x, last - depth)
            elif self._depth(reason, i, side, end) <= depth:
                reason.at_least(x, last - depth)
                reason.at_most(x, last)

    def _depth(self, reason: Reason, i: int, side: int, end: int) -> int:
        """How far below `end` a term starts, if it ends by then."""
        x, last = self.variables[i] ^ side, end - self._offset(i, side)
        return last - reason.min(x) if reason.max(x) <= last else INFINITY

    def _offset(self, i: int, side: int) -> int:
        return -self.offsets[i] if side else self.offsets[i]
