import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.reason import Reason
from solver_core.engine.store import Store
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import Ints
from solver_core.model.logic.rows import Disequalities
from solver_core.propagators.rows.base import (
    GuardedRowRule,
    add_guard,
    allow_holes_below,
    is_true,
    refute,
    rows_by_variable,
)
from solver_core.propagators.values import WIDEST_WITH_HOLES
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("disequalities.last-variable", cost="O(n)", decides=True)
class LastVariable(GuardedRowRule):
    """When one variable of a row is left, it loses the value that would make the sum equal."""

    constant: Ints
    terms: Lists
    weight: Ints

    def __init__(self, constraint: Disequalities, uses: list[list[int]]) -> None:
        rows = constraint.rows
        super().__init__([constraint.scope_of(row) for row in rows])
        self.guard, self.constant = (
            np.array([row.guard for row in rows]),
            np.array([row.constant for row in rows]),
        )
        self.terms, self.weight = (
            Lists([row.variables for row in rows]),
            Lists([row.weights for row in rows]).items,
        )
        self.uses = Lists(uses)

    @classmethod
    def post(cls, setup: Setup, constraint: Disequalities) -> None:
        guards = rows_by_variable([row.guard] for row in constraint.rows)
        uses = rows_by_variable(row.variables for row in constraint.rows)
        allow_holes_below(setup, uses, WIDEST_WITH_HOLES)
        # Without holes, a value must be removed whenever it may have become a bound.
        wide = {
            x: uses[x] for x in uses if setup.bounds[x >> 1][1] - setup.bounds[x >> 1][0] >= WIDEST_WITH_HOLES
        }
        narrow = {x: uses[x] for x in uses if x not in wide}
        propagator = cls(constraint, [*guards.values(), *wide.values(), *narrow.values()])
        setup.add(propagator, on_min=guards, on_bounds=wide, on_fixed=narrow, itemised=True)

    def explain(self, reason: Reason) -> bool:
        """`begin` is the term that lost a value."""
        for term in self.terms.span(reason.hint):
            if term != reason.begin:
                reason.equal(self.terms.items[term], reason.min(self.terms.items[term]))
        if reason.begin != NONE:
            add_guard(reason, self.guard[reason.hint])
        return True

    def _revise(self, store: Store, row: int) -> bool:
        rest, last = self.constant[row], NONE
        for term in self.terms.span(row):
            x = self.terms.items[term]
            if store.is_fixed(x):
                rest -= self.weight[term] * store.min(x)
            elif last == NONE:
                last = term
            else:
                return True
        store.hint, store.begin = row, last
        if last == NONE:
            return rest != 0 or refute(store, self.guard[row])
        if not is_true(store, self.guard[row]):
            return True
        x, weight = self.terms.items[last], self.weight[last]
        if abs(weight) == 1:
            return store.remove(x, rest * weight)
        return rest % weight != 0 or store.remove(x, rest // weight)
