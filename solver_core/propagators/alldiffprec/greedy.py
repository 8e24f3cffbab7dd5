from solver_core.engine.store import Store
from solver_core.kernels.sorting import sort_by
from solver_core.propagators.alldiffprec.constraint import AllDiffPrec
from solver_core.propagators.alldiffprec.free_values import FreeValues
from solver_core.propagators.alldiffprec.supports import Supports
from solver_core.propagators.alldiffprec.sweep import BOUNDS_CONSISTENT, bounds_rules_but
from solver_core.propagators.values import value_span
from solver_core.rules import rule
from solver_core.setup import Setup

SOURCE = "Bessiere, Narodytska, Quimper and Walsh 2011; Godet 2021"


@rule(
    "alldiffprec.greedy-bc",
    cost="O(n²) per bound tried",
    source=SOURCE,
    decides=True,
    implies=bounds_rules_but("alldiffprec.greedy-bc"),
)
class GreedyBounds(Supports):
    """Bounds consistency, by building a support for each bound greedily.

    After direct pruning, different values within the bounds are enough: two that break a precedence can be
    swapped. This is Godet's Greedy 2.
    """

    origin: int
    free: FreeValues

    def __init__(self, setup: Setup, constraint: AllDiffPrec) -> None:
        super().__init__(setup, constraint)
        span = value_span(setup, constraint.members)
        self.origin, self.free = span.start - 1, FreeValues(len(span) + 3, len(constraint.members))

    def propagate(self, store: Store) -> bool:
        return self.filter(store)

    def is_supported(self, store: Store, i: int, value: int) -> bool:
        if not self.prune_directly(store, i, value):
            return False
        sort_by(self.order, self.high)
        self.free.release_all()
        for j in self.order:
            if self.free.take_from(self.low[j] - self.origin) > self.high[j] - self.origin:
                return False
        return True


@rule("alldiffprec.greedy-rc", cost="O(n²) per value", source=SOURCE, decides=True, implies=BOUNDS_CONSISTENT)
class GreedyRange(GreedyBounds):
    """Range consistency, by building a support within the bounds for every value."""

    @classmethod
    def post(cls, setup: Setup, constraint: AllDiffPrec) -> None:
        GreedyBounds.post_for_every_value(setup, constraint)
