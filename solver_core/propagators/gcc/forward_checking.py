import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.queue import Priority
from solver_core.engine.reason import REMOVAL, Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import Ints
from solver_core.model.expressions import IntVar, ids
from solver_core.propagators.gcc.constraint import GCC
from solver_core.propagators.past import add_if_known
from solver_core.propagators.values import Losses, Pending, Scope, confine, value_span
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("gcc.forward-checking", cost="O(n + d + values lost)", decides=True)
class Counters(Propagator):
    """A count lies between how many have its value for certain and possibly; at either end, it prunes."""

    priority = Priority.LINEAR

    losses: Losses
    open: Pending
    values: Ints
    counts: Ints
    certain: int  # reversible, per value of the scope
    possible: int

    def __init__(self, setup: Setup, scope: Scope, counts: dict[int, IntVar]) -> None:
        self.losses, self.open = Losses(setup, scope), Pending(setup, len(scope.variables))
        self.values, self.counts = np.array(list(counts)), ids(counts.values())
        self.certain = setup.reversible(scope.width)
        self.possible = setup.reversible(scope.width, len(scope.variables))

    @classmethod
    def post(cls, setup: Setup, gcc: GCC) -> None:
        span = value_span(setup, gcc.members)
        confine(setup, [count for value, count in gcc.counts.items() if value not in span], 1)
        counts = {value - span.start: count for value, count in gcc.counts.items() if value in span}
        propagator = cls(setup, Scope(setup, gcc.members), counts)
        setup.add(propagator, on_domain=ids(gcc.members), on_bounds=propagator.counts)

    def propagate(self, store: Store) -> bool:
        self._update_counters(store)
        scope = self.losses.scope
        for k in range(len(self.values)):
            value, count = self.values[k], self.counts[k]
            certain, possible = store.get(self.certain + value), store.get(self.possible + value)
            store.hint, store.begin = k, NONE
            if not (store.set_min(count, certain) and store.set_max(count, possible)):
                return False
            if certain < possible and (store.max(count) == certain or store.min(count) == possible):
                for position in self.open.positions(store):
                    i = store.begin = self.open.items[position]
                    if store.max(count) == certain:
                        scope.remove(store, i, value)
                    elif not self.losses.is_reported(store, i, value):
                        scope.fix(store, i, value)
        return True

    def explain(self, reason: Reason) -> bool:
        """Enough members have the value, or enough lack it. `begin` is the member that changed, or NONE."""
        count, members = self.counts[reason.hint], len(self.open.items)
        if reason.begin == NONE:
            have = reason.variable == count
            return self._explain_members(reason, have, reason.value + (0 if have else members))
        if reason.kind == REMOVAL:
            reason.at_most(count, reason.max(count))
            return self._explain_members(reason, True, reason.max(count))
        reason.at_least(count, reason.min(count))
        return self._explain_members(reason, False, members - reason.min(count))

    def _explain_members(self, reason: Reason, have: bool, needed: int) -> bool:
        scope = self.losses.scope
        for i in range(len(scope.variables)):
            x, value = scope.variables[i], scope.first[i] + self.values[reason.hint]
            if needed > 0 and i != reason.begin:
                needed -= add_if_known(reason, x, value, have)
        return needed <= 0

    def _update_counters(self, store: Store) -> None:
        for position in self.open.positions(store):
            i = self.open.items[position]
            value = self.losses.take(store, i)
            while value != NONE:
                store.set(self.possible + value, store.get(self.possible + value) - 1)
                value = self.losses.take(store, i)
            if self.losses.scope.is_fixed(store, i):
                self.open.settle(store, position)
                cell = self.certain + self.losses.scope.lowest(store, i)
                store.set(cell, store.get(cell) + 1)
