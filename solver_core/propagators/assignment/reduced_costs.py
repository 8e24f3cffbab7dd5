import numpy as np

from solver_core.engine.domains import INFINITY
from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.kernels.bits import lowest_one, only_bit
from solver_core.kernels.struct import IntMatrix
from solver_core.propagators.assignment.constraint import PricedAllDifferent
from solver_core.propagators.assignment.hungarian import Hungarian
from solver_core.propagators.assignment.total import LowerBound
from solver_core.rules import rule
from solver_core.setup import Setup

SOURCE, COST = "Focacci, Lodi and Milano 1999", "O(d²) per lost match"


@rule("assignment.reduced-costs", cost=COST, source=SOURCE, decides=True, monotone=False)
@rule("resource-cost.assignment", cost=COST, source=SOURCE, decides=True, monotone=False)
class ReducedCosts(LowerBound):
    """The cheapest assignment bounds the total, and a value goes if its reduced cost exceeds what is left.

    Reduced costs depend on the dual prices, and those on the path to the node.
    """

    priority = Priority.CUBIC
    idempotent = True

    assignment: Hungarian
    detour: IntMatrix  # for exact reduced costs, and otherwise empty

    def __init__(self, setup: Setup, constraint: PricedAllDifferent) -> None:
        super().__init__(setup, constraint)
        self.assignment, self.detour = (
            Hungarian(setup, self.scope, constraint.costs),
            np.zeros((0, 0), np.int64),
        )

    def propagate(self, store: Store) -> bool:
        cost = self.assignment.solve(store)
        if cost == INFINITY or not store.set_min(self.total, cost):
            return False
        allowance, is_settled = store.max(self.total) - cost, True
        self._find_detours(allowance)
        for i in range(len(self.scope.variables)):
            if not self.scope.is_fixed(store, i):
                self._filter(store, i, allowance)
            # Members that share a variable can take each other's assigned values away.
            is_settled &= (
                self.scope.lowest(store, i) == self.assignment.value[i] == self.scope.highest(store, i)
            )
        return not is_settled or store.set_max(self.total, cost)

    def _filter(self, store: Store, i: int, allowance: int) -> None:
        assignment, own = self.assignment, self.assignment.value[i]
        limit = assignment.net_cost(i, own) + allowance
        for w in range(self.scope.words):
            values = assignment.edges[i, w]
            while values:
                value = 64 * w + lowest_one(values)
                values ^= only_bit(value)
                if (
                    assignment.net_cost(i, value) + (self.detour[value, own] if len(self.detour) else 0)
                    > limit
                ):
                    self.scope.remove(store, i, value)

    def _find_detours(self, allowance: int) -> None:
        """What it costs to free one value when another falls free, by Floyd and Warshall's algorithm."""
        assignment, detour, width = self.assignment, self.detour, len(self.detour)
        for value in range(width):
            row = assignment.owner[value]
            for other in range(width):
                step = assignment.net_cost(row, other) - assignment.net_cost(row, value)
                detour[value, other] = (
                    min(step, allowance + 1) if assignment.has_edge(row, other) else allowance + 1
                )
        for via in range(width):
            for value in range(width):
                first = detour[value, via]
                if first <= allowance:
                    for other in range(width):
                        detour[value, other] = min(detour[value, other], first + detour[via, other])


@rule(
    "assignment.exact",
    cost="O(d³)",
    source="Ducomman, Cambazard and Penz 2016",
    decides=True,
    implies=["assignment.reduced-costs"],
)
class ExactReducedCosts(LowerBound):
    """A value stays if some assignment that uses it costs no more than the total's maximum."""

    priority = Priority.CUBIC

    @classmethod
    def create(cls, setup: Setup, constraint: PricedAllDifferent) -> LowerBound:
        propagator = ReducedCosts(setup, constraint)
        propagator.detour = np.zeros((constraint.width,) * 2, np.int64)
        return propagator
