import numpy as np

from solver_core.engine.domains import negated
from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.errors import ModelError
from solver_core.kernels.struct import IntMatrix, Ints
from solver_core.model.expressions import IntVar
from solver_core.propagators.alldiffprec.constraint import AllDiffPrec
from solver_core.propagators.alldiffprec.graph import post_graph
from solver_core.propagators.reified.constraint import Reified
from solver_core.propagators.values import value_span
from solver_core.rules import rule
from solver_core.setup import Setup

MOST_BOOLEANS = 2 * 10**6


def _at_most(setup: Setup, x: IntVar, value: int) -> int:
    flag = setup.int_var(int(x.high <= value), int(x.low <= value))
    if flag.low < flag.high:
        setup.post(Reified(flag, x <= value))
    return flag.id


@rule(
    "alldiffprec.intervals",
    cost="O(n²) for each of n d intervals",
    source="Bessiere, Narodytska, Quimper and Walsh 2011",
    decides=True,
    implies=["alldiffprec.decomposition"],
)
class Interval(Propagator):
    """Bounds consistency for the fixed precedences, by sums of Booleans that put variables in intervals.

    One propagator holds all the sums of one interval. The paper's inequalities (14) and (15) reject valid
    solutions; here each binds only while its variable lies in the interval, and leaves it out of the count.
    """

    priority = Priority.QUADRATIC

    size: int
    inside: Ints  # Booleans, per variable
    up_to_end: Ints
    before_start: Ints
    precedes: IntMatrix

    def __init__(
        self, setup: Setup, size: int, before_start: Ints, up_to_end: Ints, precedes: IntMatrix
    ) -> None:
        self.size, self.before_start, self.up_to_end, self.precedes = size, before_start, up_to_end, precedes
        self.inside = np.array([setup.int_var(0, 1).id for _ in up_to_end])

    @classmethod
    def post(cls, setup: Setup, constraint: AllDiffPrec) -> None:
        post_graph(setup, constraint)
        members, span = constraint.members, value_span(setup, constraint.members)
        if len(members) ** 2 * len(span) > MOST_BOOLEANS:
            raise ModelError(
                f"alldiffprec.intervals would need over {MOST_BOOLEANS:,} Booleans "
                f"for {len(members)} variables and {len(span)} values"
            )
        at_most = np.array(
            [[_at_most(setup, x, value) for x in members] for value in (span.start - 1, *span)]
        )
        precedes = constraint.closure.astype(np.int64)
        for start in range(len(span)):
            for end in range(start + 1, min(start + len(members), len(at_most))):
                interval = cls(setup, end - start, at_most[start], at_most[end], precedes)
                setup.add(interval, on_fixed=np.concatenate([interval.inside, at_most[start], at_most[end]]))

    def propagate(self, store: Store) -> bool:
        inside = 0
        for j in range(len(self.inside)):
            within, to_end, before = self.inside[j], self.up_to_end[j], self.before_start[j]
            store.set_min(within, store.min(to_end) - store.max(before))
            store.set_max(within, store.max(to_end) - store.min(before))
            store.set_min(to_end, store.min(within) + store.min(before))
            store.set_max(to_end, store.max(within) + store.max(before))
            store.set_min(before, store.min(to_end) - store.max(within))
            store.set_max(before, store.max(to_end) - store.min(within))
            inside += store.min(within)
        for i in range(len(self.inside)):
            if inside == self.size and not store.is_fixed(self.inside[i]):
                store.fix(self.inside[i], 0)
            if store.max(self.inside[i]) == 1:
                self._limit_companions(store, i, False)
                self._limit_companions(store, i, True)
        return inside <= self.size

    def _companion(self, i: int, j: int, mirrored: bool) -> tuple[int, int]:
        """A Boolean, or its negation, and the value at which j must be inside whenever i is."""
        if mirrored and self.precedes[j, i]:
            return negated(self.before_start[j]), 0
        if not mirrored and self.precedes[i, j]:
            return self.up_to_end[j], 1
        return self.inside[j], 1

    def _limit_companions(self, store: Store, i: int, mirrored: bool) -> None:
        companions = 0
        for j in range(len(self.inside)):
            flag, true = self._companion(i, j, mirrored)
            companions += j != i and store.min(flag) == true
        if companions >= self.size:
            store.fix(self.inside[i], 0)
        elif companions == self.size - 1 and store.min(self.inside[i]) == 1:
            for j in range(len(self.inside)):
                flag, true = self._companion(i, j, mirrored)
                if j != i and not store.is_fixed(flag):
                    store.set_max(flag, true - 1)
