import numpy as np

from solver_core.engine.domains import NONE, negated
from solver_core.engine.reason import REMOVAL, Reason
from solver_core.engine.store import Store
from solver_core.kernels.bits import lowest_one, only_bit
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import Ints
from solver_core.model.logic.rows import Equalities
from solver_core.propagators.rows.base import (
    GuardedRowRule,
    add_guard,
    allow_holes_below,
    is_true,
    refute,
    rows_by_variable,
)
from solver_core.propagators.values import domain_word
from solver_core.rules import rule
from solver_core.setup import Setup

WIDEST_SHARED = 1024  # wider domains share their holes only if other rules have given them some


@rule("equalities.domain", cost="O(values / 64)", decides=True)
class EqualDomains(GuardedRowRule):
    """Under a true guard, two variables keep the same values. Bounds apart, or a missing value, refute it."""

    x: Ints
    y: Ints
    offset: Ints

    def __init__(self, constraint: Equalities, uses: list[list[int]]) -> None:
        super().__init__([constraint.scope_of(row) for row in constraint.rows])
        self.guard, self.x, self.y, self.offset = np.array(constraint.rows).T
        self.uses = Lists(uses)

    @classmethod
    def post(cls, setup: Setup, constraint: Equalities) -> None:
        guards = rows_by_variable([row.guard] for row in constraint.rows)
        uses = rows_by_variable((row.x, row.y) for row in constraint.rows)
        allow_holes_below(setup, uses, WIDEST_SHARED)
        setup.add(
            cls(constraint, [*guards.values(), *uses.values()]), on_min=guards, on_domain=uses, itemised=True
        )

    def explain(self, reason: Reason) -> bool:
        """`begin` is the view that was read, or NONE for a refutation. Adding `end` leads back to it."""
        row = reason.hint
        if reason.begin == NONE:
            self._explain_apart(reason, self.x[row], self.y[row], self.offset[row])
            return True
        if reason.kind == REMOVAL:
            reason.different(reason.begin, reason.value + reason.end)
        else:
            reason.at_least(reason.begin, reason.value + reason.end)
        add_guard(reason, self.guard[row])
        return True

    def _explain_apart(self, reason: Reason, x: int, y: int, offset: int) -> None:
        if reason.is_fixed(y):
            x, y, offset = y, x, -offset
        if reason.is_fixed(x) and reason.domains.can_have_holes(y):
            reason.equal(x, reason.min(x))
            reason.different(y, reason.min(x) - offset)
            return
        if reason.max(x) < reason.min(y) + offset:
            x, y, offset = y, x, -offset
        reason.at_least(x, reason.max(y) + offset + 1)
        reason.at_most(y, reason.max(y))

    def _revise(self, store: Store, row: int) -> bool:
        x, y, offset = self.x[row], self.y[row], self.offset[row]
        store.hint = row
        if is_true(store, self.guard[row]):
            return self._copy(store, y, x, offset) and self._copy(store, x, y, -offset)
        if store.is_fixed(y):
            is_possible = store.contains(x, store.min(y) + offset)
        elif store.is_fixed(x):
            is_possible = store.contains(y, store.min(x) - offset)
        else:
            is_possible = store.min(x) <= store.max(y) + offset and store.max(x) >= store.min(y) + offset
        store.begin = NONE
        return is_possible or refute(store, self.guard[row])

    def _copy(self, store: Store, source: int, target: int, offset: int) -> bool:
        store.hint_interval(negated(source), offset)
        if not store.set_max(target, store.max(source) + offset):
            return False
        store.hint_interval(source, -offset)
        if not store.set_min(target, store.min(source) + offset):
            return False
        if store.can_have_holes(source) and store.can_have_holes(target):
            for first in range(store.min(target), store.max(target) + 1, 64):
                extra = domain_word(store, target, first) & ~domain_word(store, source, first - offset)
                while extra:
                    bit = lowest_one(extra)
                    extra ^= only_bit(bit)
                    if not store.remove(target, first + bit):
                        return False
        return True
