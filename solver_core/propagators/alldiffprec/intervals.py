from collections.abc import Iterable

import numpy as np

from solver_core.engine.store import Propagator
from solver_core.errors import ModelError
from solver_core.model.arithmetic import Linear
from solver_core.model.expressions import Expression, IntVar
from solver_core.propagators.alldiffprec.constraint import AllDiffPrec
from solver_core.propagators.alldiffprec.graph import post_graph
from solver_core.propagators.reified.constraint import Reified
from solver_core.propagators.values import value_span
from solver_core.rules import rule
from solver_core.setup import Setup

MOST_TERMS = 2 * 10**7


class _Indicators:
    """Whether a variable lies in an interval: a helper variable, or a number if its bounds already tell."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._made: dict[tuple[int, int, int], IntVar] = {}

    def within(self, x: IntVar, low: int, high: int) -> IntVar | int:
        low, high = max(low, x.low), min(high, x.high)
        if low > high or (low, high) == (x.low, x.high):
            return int(low <= high)
        if (x.id, low, high) not in self._made:
            flag = self._made[x.id, low, high] = self._setup.int_var(0, 1)
            if low == x.low:
                self._setup.post(Reified(flag, Linear(Expression([(1, x)], -high), "<=")))
            else:
                self._setup.post(flag + self.within(x, x.low, low - 1) == self.within(x, x.low, high))
        return self._made[x.id, low, high]

    def limit(self, counted: Iterable[tuple[IntVar, int, int]], room: int, when: IntVar | int = 1) -> None:
        """If `when` is 1, at most `room` of the variables lie in their intervals."""
        possible = [(x, low, high) for x, low, high in counted if low <= x.high and x.low <= high]
        excess = len(possible) - room
        if excess > 0:
            total = sum((self.within(*each) for each in possible), Expression()) + excess * when
            self._setup.post(Linear((total - len(possible)).merged(), "<="))


@rule(
    "alldiffprec.intervals",
    cost="O(n² d) sums",
    source="Bessiere, Narodytska, Quimper and Walsh 2011",
    decides=True,
    implies=["alldiffprec.decomposition"],
)
class Intervals(Propagator):
    """Bounds consistency for the fixed precedences, by sums of Booleans that put variables in intervals.

    The paper's inequalities (14) and (15) reject valid solutions. Here each binds only while its variable
    lies in the interval, and leaves that variable out of the count.
    """

    @classmethod
    def post(cls, setup: Setup, constraint: AllDiffPrec) -> None:
        post_graph(setup, constraint)
        members, span = constraint.members, value_span(setup, constraint.members)
        if len(members) ** 3 * len(span) > MOST_TERMS:
            raise ModelError(
                f"alldiffprec.intervals is too large for {len(members)} variables over {len(span)} values: "
                f"n³·d may be at most {MOST_TERMS:,}"
            )
        indicators = _Indicators(setup)
        for low in span:
            for high in range(low, min(low + len(members) - 1, span.stop)):
                indicators.limit(((x, low, high) for x in members), high - low + 1)
                # With the target in the interval, a successor need only be below its end, and vice versa.
                for leads, wider in (
                    (constraint.closure, (span.start, high)),
                    (constraint.closure.T, (low, span.stop)),
                ):
                    for i in np.flatnonzero(leads.any(axis=1)):
                        if members[i].low <= high and low <= members[i].high:
                            others = (
                                (x, *(wider if leads[i, j] else (low, high)))
                                for j, x in enumerate(members)
                                if j != i
                            )
                            indicators.limit(others, high - low, indicators.within(members[i], low, high))
