from solver_core.engine.domains import negated
from solver_core.engine.store import Store
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, ints
from solver_core.model.expressions import ids
from solver_core.propagators.alldifferent.matching import Matching
from solver_core.propagators.alldiffprec.constraint import AllDiffPrec
from solver_core.propagators.alldiffprec.supports import Supports
from solver_core.propagators.alldiffprec.sweep import BOUNDS_CONSISTENT
from solver_core.propagators.values import Scope, bits_between
from solver_core.rules import rule
from solver_core.setup import Setup


@rule(
    "alldiffprec.godet-bc",
    cost="O(n² + a matching) per bound tried",
    source="Godet 2021",
    decides=True,
    implies=BOUNDS_CONSISTENT,
)
class GodetBounds(Supports):
    """A bound stays if, once it is tried and the precedences have acted, the domains have a matching.

    It sees holes, so it is stronger than bounds consistency.
    """

    scope: Scope
    matching: Matching
    minimum: Ints

    def __init__(self, setup: Setup, constraint: AllDiffPrec) -> None:
        super().__init__(setup, constraint)
        self.scope, self.minimum = Scope(setup, constraint.members), ints(len(constraint.members))
        self.matching = Matching(self.scope)

    def watch(self, setup: Setup, constraint: AllDiffPrec) -> None:
        setup.add(self, on_domain=self.graph.variables, on_fixed=ids(constraint.before.values()))

    def propagate(self, store: Store) -> bool:
        self._sort_topologically(store)
        return self.filter(store)

    def _sort_topologically(self, store: Store) -> None:
        """By minimum, since the store has applied the precedences."""
        for i in range(len(self.minimum)):
            self.minimum[i] = store.min(self.graph.variables[i])
        sort_by(self.order, self.minimum)

    def is_supported(self, store: Store, i: int, value: int) -> bool:
        if not self.prune_directly(store, i, value):
            return False
        return self._push_bounds(store, i, value) and self._has_matching(store)

    def _push_bounds(self, store: Store, i: int, value: int) -> bool:
        """Move the bounds over holes and the tried value, and on along the precedences."""
        count, low, high = len(self.order), self.low, self.high
        for position in range(count):
            j = self.order[position]
            x = self.graph.variables[j]
            if j != i:
                low[j] = self._first_value(store, x, low[j], value)
            if low[j] > high[j]:
                return False
            if j != i and low[j] > store.min(x):
                for k in self.order[position + 1 :]:
                    if low[k] <= low[j] and self.graph.precedes(store, j, k):
                        low[k] = low[j] + 1
        for position in range(count - 1, -1, -1):
            j = self.order[position]
            x = self.graph.variables[j]
            if j != i:
                high[j] = -self._first_value(store, negated(x), -high[j], -value)
            if low[j] > high[j]:
                return False
            if j != i and high[j] < store.max(x):
                for k in self.order[:position]:
                    if high[k] >= high[j] and self.graph.precedes(store, k, j):
                        high[k] = high[j] - 1
        return True

    def _first_value(self, store: Store, x: int, start: int, excluded: int) -> int:
        value = store.next_value(x, start - 1)
        return store.next_value(x, value) if value == excluded else value

    def _has_matching(self, store: Store) -> bool:
        scope, matching = self.scope, self.matching
        for j in range(len(self.order)):
            for w in range(scope.words):
                first = scope.first[j] + 64 * w
                within = bits_between(self.low[j] - first, self.high[j] - first)
                matching.edges[j, w] = within & scope.word(store, j, w) if within else 0
            matching.drop_if_gone(j)
        for j in self.order:  # noqa: SIM110 (a kernel has no generators)
            if not matching.cover(j):
                return False
        return True


@rule(
    "alldiffprec.godet-rc",
    cost="O(n² + a matching) per value",
    source="Godet 2021",
    decides=True,
    implies=[*BOUNDS_CONSISTENT, "alldiffprec.greedy-rc", "alldiffprec.godet-bc"],
)
class GodetRange(GodetBounds):
    """The test of `godet-bc` on every value: above range consistency, and short of arc consistency."""

    @classmethod
    def post(cls, setup: Setup, constraint: AllDiffPrec) -> None:
        GodetBounds.post_for_every_value(setup, constraint)
