import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.store import Store
from solver_core.kernels.struct import IntMatrix
from solver_core.propagators.alldifferent.hall import HallIntervals
from solver_core.propagators.alldiffprec.constraint import AllDiffPrec
from solver_core.propagators.alldiffprec.supports import Trial
from solver_core.propagators.alldiffprec.sweep import BOUNDS_CONSISTENT, Bessiere
from solver_core.rules import rule
from solver_core.setup import Setup


@rule(
    "alldiffprec.generalized",
    cost="O(n² log n)",
    source="Godet 2021",
    decides=True,
    implies=BOUNDS_CONSISTENT,
)
class Generalized(Trial):
    """`bessiere`, and flags fixed by Hall intervals: what lies below a variable at its minimum always does.

    This is Lemma 4.6. It is sound, but not the equivalence that the thesis states, so it is applied from both
    ends of each pair. No level of consistency is claimed for the flags.
    """

    flags: IntMatrix  # per ordered pair, or NONE
    intervals: HallIntervals

    def __init__(self, setup: Setup, constraint: AllDiffPrec) -> None:
        super().__init__(setup, constraint)
        self.flags = np.full(constraint.closure.shape, NONE)
        for pair, flag in constraint.before.items():
            self.flags[pair] = flag.id
        self.intervals = HallIntervals(len(constraint.members))
        self.low, self.high = self.intervals.low, self.intervals.high

    @classmethod
    def post(cls, setup: Setup, constraint: AllDiffPrec) -> None:
        Bessiere.post(setup, constraint)
        if constraint.before:
            cls(setup, constraint).watch(setup, constraint)

    def propagate(self, store: Store) -> bool:
        for i in range(len(self.low)):
            x = self.graph.variables[i]
            if store.is_fixed(x):
                continue
            if self.prune_directly(store, i, store.min(x)) and self.intervals.narrow():
                for j in range(len(self.low)):
                    if self.high[j] < store.min(x):
                        self._order(store, j, i)
            if self.prune_directly(store, i, store.max(x)) and self.intervals.narrow():
                for j in range(len(self.low)):
                    if self.low[j] > store.max(x):
                        self._order(store, i, j)
        return True

    def _order(self, store: Store, i: int, j: int) -> None:
        if self.flags[i, j] != NONE:
            store.fix(self.flags[i, j], 1)
        if self.flags[j, i] != NONE:
            store.fix(self.flags[j, i], 0)
