from solver_core.engine.domains import NONE
from solver_core.engine.reason import Reason
from solver_core.engine.store import Store
from solver_core.kernels.lists import Lists
from solver_core.model.logic.rows import Parities
from solver_core.propagators.rows.base import STEPS_PER_CALL, RowRule, rows_by_variable
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("parities.last-variable", cost="O(n)", decides=True)
class LastOfParity(RowRule):
    """The last open variable of a row makes its count odd."""

    terms: Lists  # per row, its guards. Those that were open at the last look come first.
    uses: Lists  # per watched variable, its rows

    def __init__(self, constraint: Parities, uses: list[list[int]]) -> None:
        super().__init__(constraint.rows)
        self.terms, self.uses = Lists(constraint.rows), Lists(uses)

    @classmethod
    def post(cls, setup: Setup, constraint: Parities) -> None:
        uses = rows_by_variable([guard & ~1 for guard in row] for row in constraint.rows)
        setup.add(cls(constraint, list(uses.values())), on_fixed=uses, itemised=True)

    def propagate(self, store: Store) -> bool:
        change = store.next_change()
        while change != NONE:
            store.fuel -= (self.uses.starts[change + 1] - self.uses.starts[change]) >> STEPS_PER_CALL
            for use in self.uses.span(change):
                if not self._revise(store, self.uses.items[use]):
                    return False
            change = store.next_change()
        return True

    def explain(self, reason: Reason) -> bool:
        for term in self.terms.span(reason.hint):
            x = self.terms.items[term]
            if reason.is_fixed(x):
                reason.equal(x, reason.min(x))
        return True

    def _revise(self, store: Store, row: int) -> bool:
        items, first = self.terms.items, self.terms.starts[row]
        found = count = 0
        for term in self.terms.span(row):
            guard = items[term]
            if store.is_fixed(guard):
                count += store.min(guard) + (guard & 1)
            else:
                items[term], items[first + found] = items[first + found], guard
                found += 1
                if found == 2:
                    return True
        store.hint, guard = row, items[first]
        return store.fix(guard, 1 - (count & 1) - (guard & 1)) if found else count & 1 == 1
