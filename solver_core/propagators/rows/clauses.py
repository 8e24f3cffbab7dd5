from collections.abc import Sequence

import numpy as np

from solver_core.engine.domains import NONE, negated
from solver_core.engine.precedences import truth
from solver_core.engine.reason import Reason
from solver_core.engine.store import Store
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import Ints, ints
from solver_core.model.logic.rows import Clauses
from solver_core.propagators.rows.base import STEPS_PER_CALL, RowRule, add_guard
from solver_core.propagators.values import zero
from solver_core.rules import rule
from solver_core.setup import Setup


@rule(
    "clauses.watched", cost="O(length)", source="Moskewicz, Madigan, Zhao, Zhang and Malik 2001", decides=True
)
class WatchedClauses(RowRule):
    """Makes the last guard of a clause true. It is looked at only if one of its first two turns false."""

    clauses: Lists
    guards: Ints  # those that occur, in the order in which the store reports them
    first_watch: Ints  # per guard, where its watches begin. There is room for every clause that has it.
    end_watch: Ints
    watch_clause: Ints
    watch_blocker: Ints  # another guard of that clause: while it is true, the clause need not be read

    def __init__(self, clauses: Sequence[Sequence[int]]) -> None:
        super().__init__(clauses)
        self.clauses = Lists(clauses)
        items, starts = np.asarray(self.clauses.items), np.asarray(self.clauses.starts)[:-1]
        counts = np.bincount(items)
        self.guards, first_watch = np.flatnonzero(counts), np.cumsum(counts) - counts
        watched, other = items[np.append(starts, starts + 1)], items[np.append(starts + 1, starts)]
        order = np.argsort(watched, kind="stable")
        ascending = watched[order]
        places = first_watch[ascending] + np.arange(len(order)) - np.searchsorted(ascending, ascending)
        self.first_watch, self.end_watch = first_watch, first_watch + np.bincount(watched, None, len(counts))
        self.watch_clause, self.watch_blocker = ints(len(items)), ints(len(items))
        self.watch_clause[places], self.watch_blocker[places] = order % len(clauses), other[order]

    @classmethod
    def post(cls, setup: Setup, constraint: Clauses) -> None:
        clauses = []
        for row in constraint.rows:
            guards = list(dict.fromkeys(row))
            if not guards:
                setup.fail()
            elif len(guards) == 1:
                setup.add_precedence(zero(setup).id, guards[0], truth(guards[0]))
            elif len({guard >> 1 for guard in guards}) == len(guards):
                clauses.append(guards)
        if clauses:
            propagator = cls(clauses)
            setup.add(propagator, on_min=np.asarray(propagator.guards) ^ 1, itemised=True)

    def propagate(self, store: Store) -> bool:
        steps, change = 0, store.next_change()
        while change != NONE:
            guard = self.guards[change]
            if store.max(guard) != truth(guard):
                steps += 1 + self.end_watch[guard] - self.first_watch[guard]
                if not self._visit_watches(store, guard):
                    break
            change = store.next_change()
        store.fuel -= steps >> STEPS_PER_CALL
        return change == NONE

    def explain(self, reason: Reason) -> bool:
        for k in self.clauses.span(reason.hint):
            if self.clauses.items[k] != reason.variable:
                add_guard(reason, negated(self.clauses.items[k]))
        return True

    def _visit_watches(self, store: Store, false: int) -> bool:
        items, watch = self.clauses.items, self.first_watch[false]
        while watch < self.end_watch[false]:
            blocker = self.watch_blocker[watch]
            if store.min(blocker) != truth(blocker):
                clause = self.watch_clause[watch]
                first = self.clauses.starts[clause]
                other = items[first] ^ items[first + 1] ^ false
                self.watch_blocker[watch] = other
                if store.min(other) != truth(other):
                    if self._watch_another(store, clause, false, other):
                        last = self.end_watch[false] - 1
                        self.watch_clause[watch] = self.watch_clause[last]
                        self.watch_blocker[watch], self.end_watch[false] = self.watch_blocker[last], last
                        continue
                    store.hint = clause
                    if not store.set_min(other, truth(other)):
                        return False
            watch += 1
        return True

    def _watch_another(self, store: Store, clause: int, false: int, other: int) -> bool:
        items, first = self.clauses.items, self.clauses.starts[clause]
        for k in range(first + 2, self.clauses.starts[clause + 1]):
            guard = items[k]
            if store.max(guard) == truth(guard):
                items[first], items[first + 1], items[k] = other, guard, false
                watch = self.end_watch[guard]
                self.watch_clause[watch], self.watch_blocker[watch] = clause, other
                self.end_watch[guard] = watch + 1
                return True
        return False
