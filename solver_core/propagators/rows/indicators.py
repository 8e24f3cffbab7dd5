import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.reason import Reason
from solver_core.engine.store import Store
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import Ints
from solver_core.model.logic.rows import Indicators
from solver_core.propagators.rows.base import (
    STEPS_PER_CALL,
    RowRule,
    add_guard,
    allow_holes_below,
    is_true,
    refute,
    rows_by_variable,
)
from solver_core.propagators.values import WIDEST_WITH_HOLES, reversible_from
from solver_core.rules import rule
from solver_core.setup import Setup

FORCED, FORBIDDEN, GONE, TAKEN = range(4)  # why a change was made


@rule("indicators.domain", cost="O(undecided rows of a variable)", decides=True)
class IndicatorDomains(RowRule):
    """A true guard acts on its variable, and a value that is gone or taken refutes a guard."""

    x: Ints
    value: Ints
    forces: Ints
    forbids: Ints
    guard_count: int
    uses: Lists  # the rows per guard, and then per variable
    first_undecided: int  # per variable, a reversible place in `uses`

    def __init__(self, setup: Setup, constraint: Indicators, uses: list[list[int]], guard_count: int) -> None:
        super().__init__([constraint.scope_of(row) for row in constraint.rows])
        self.x, self.value, self.forces, self.forbids = np.array(constraint.rows).T
        self.guard_count, self.uses = guard_count, Lists(uses)
        self.first_undecided = reversible_from(setup, self.uses.starts[guard_count:])

    @classmethod
    def post(cls, setup: Setup, constraint: Indicators) -> None:
        guards = rows_by_variable((row.forces, row.forbids) for row in constraint.rows)
        uses = rows_by_variable([row.x] for row in constraint.rows)
        allow_holes_below(setup, uses, WIDEST_WITH_HOLES)
        propagator = cls(setup, constraint, [*guards.values(), *uses.values()], len(guards))
        setup.add(propagator, on_min=guards, on_domain=uses, itemised=True)

    def propagate(self, store: Store) -> bool:
        steps, change = 0, store.next_change()
        while change != NONE:
            steps += 1
            if change >= self.guard_count:
                if not self._read_variable(store, change):
                    return False
            else:
                for use in self.uses.span(change):
                    if not self._obey_guards(store, self.uses.items[use]):
                        return False
            change = store.next_change()
        store.fuel -= steps >> STEPS_PER_CALL
        return True

    def explain(self, reason: Reason) -> bool:
        row = reason.hint
        if reason.begin == GONE:
            reason.different(self.x[row], self.value[row])
        elif reason.begin == TAKEN:
            reason.equal(self.x[row], self.value[row])
        else:
            add_guard(reason, self.forces[row] if reason.begin == FORCED else self.forbids[row])
        return True

    def _obey_guards(self, store: Store, row: int) -> bool:
        store.hint, store.begin = row, FORCED
        forces, forbids = self.forces[row], self.forbids[row]
        if forces != NONE and is_true(store, forces) and not store.fix(self.x[row], self.value[row]):
            return False
        store.begin = FORBIDDEN
        return forbids == NONE or not is_true(store, forbids) or store.remove(self.x[row], self.value[row])

    def _read_variable(self, store: Store, change: int) -> bool:
        rows, state = self.uses.items, self.first_undecided + change - self.guard_count
        first, end, x = store.get(state), self.uses.starts[change + 1], self.x[rows[self.uses.starts[change]]]
        store.fuel -= (end - first) >> (STEPS_PER_CALL + 1)
        for use in range(first, end):
            row = rows[use]
            if not store.contains(x, self.value[row]):
                store.begin, guard = GONE, self.forces[row]
            elif store.is_fixed(x):
                store.begin, guard = TAKEN, self.forbids[row]
            elif store.can_have_holes(x) or self._obey_guards(store, row):  # the value may be a bound by now
                continue
            else:
                return False
            store.hint = row
            if guard != NONE and not refute(store, guard):
                return False
            rows[use], rows[first] = rows[first], row
            first += 1
        store.set(state, first)
        return True
