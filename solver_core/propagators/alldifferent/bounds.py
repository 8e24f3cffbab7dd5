import numpy as np

from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import Ints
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

    def __init__(self, constraint: AllDifferent) -> None:
        self.variables, self.offsets = ids(constraint.variables), np.array(constraint.offsets)
        self.intervals = HallIntervals(len(constraint.terms))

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
            return False
        for i in range(len(self.variables)):
            store.set_min(self.variables[i], low[i] - self.offsets[i])
            store.set_max(self.variables[i], high[i] - self.offsets[i])
        return True
