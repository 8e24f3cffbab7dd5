"""What the rules on rows share. Each puts the row at work into `store.hint`."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from solver_core.engine.domains import NONE, negated
from solver_core.engine.precedences import truth
from solver_core.engine.queue import Priority
from solver_core.engine.reason import Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import Ints, kernel
from solver_core.setup import Setup

STEPS_PER_CALL = 3  # as a power of two: so many rows looked at cost as much as one call of a propagator


@kernel
def is_true(store: Store, guard: int) -> bool:
    return guard == NONE or store.min(guard) == truth(guard)


@kernel
def is_false(store: Store, guard: int) -> bool:
    return guard != NONE and store.max(guard) != truth(guard)


@kernel
def refute(store: Store, guard: int) -> bool:
    return guard != NONE and store.set_min(negated(guard), 1 - truth(guard))


@kernel
def add_guard(reason: Reason, guard: int) -> None:
    if guard != NONE:
        reason.at_least(guard, truth(guard))


def rows_by_variable(scopes: Iterable[Iterable[int]]) -> dict[int, list[int]]:
    found = defaultdict(list)
    for row, scope in enumerate(scopes):
        for x in scope:
            found[x].append(row)
    found.pop(NONE, None)
    return found


def allow_holes_below(setup: Setup, variables: Iterable[int], width: int) -> None:
    """Two values leave no room for a hole."""
    setup.allow_holes(x for x in variables if 1 < setup.bounds[x >> 1][1] - setup.bounds[x >> 1][0] < width)


class RowRule(Propagator):
    priority = Priority.CONSTANT

    def __init__(self, scopes: Sequence[Sequence[int]]) -> None:
        self._scopes = scopes

    def parts(self) -> Sequence[Sequence[int]]:
        return [[x for x in scope if x != NONE] for scope in self._scopes]


class GuardedRowRule(RowRule):
    """Revises the rows of each changed variable, unless their guards are false."""

    guard: Ints  # per row
    uses: Lists  # per watched variable, its rows

    def propagate(self, store: Store) -> bool:
        change = store.next_change()
        while change != NONE:
            store.fuel -= (self.uses.starts[change + 1] - self.uses.starts[change]) >> STEPS_PER_CALL
            for use in self.uses.span(change):
                row = self.uses.items[use]
                if not is_false(store, self.guard[row]) and not self._revise(store, row):
                    return False
            change = store.next_change()
        return True

    def _revise(self, store: Store, row: int) -> bool:
        raise NotImplementedError
