"""What the forward-checking rules share: each change to a variable is counted once, against its quotas."""

from collections.abc import Sequence

import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import Ints, virtual
from solver_core.propagators.nested_gcc.constraint import NestedGCC
from solver_core.propagators.nested_gcc.tightening import LOST, TAKEN, Quota, Staircases
from solver_core.propagators.values import Losses, Scope
from solver_core.setup import Setup


class Quotas(Propagator):
    """The quotas on one value and event are a chain, by ascending length. It runs at the root only."""

    priority = Priority.CONSTANT

    losses: Losses
    counted_as_fixed: int  # reversible, per variable
    chain: Ints  # per quota: twice the value's number, plus the event
    chain_start: Ints
    length: Ints
    cap: Ints

    def __init__(self, setup: Setup, constraint: NestedGCC, quotas: Sequence[Quota]) -> None:
        scope = Scope(setup, constraint.sequence)
        self.losses, self.counted_as_fixed = Losses(setup, scope), setup.reversible(len(scope.variables))
        values, events, self.length, self.cap = np.array(quotas, np.int64).reshape(-1, 4).T
        self.chain = 2 * (values - scope.first[0]) + events
        self.chain_start = np.searchsorted(self.chain, np.arange(2 * scope.width + 1))

    @classmethod
    def post_bounds(cls, setup: Setup, constraint: NestedGCC, tightened: bool) -> None:
        staircases = Staircases(constraint)
        if tightened:
            staircases.tighten()
        if not staircases.is_consistent():
            setup.fail()
        elif constraint.sequence:
            quotas = cls(setup, constraint, list(staircases.quotas(corners_only=tightened)))
            setup.add(quotas)
            for i, x in enumerate(constraint.sequence):
                setup.add(Watcher(quotas, i), on_domain=[x.id])

    @virtual
    def count(self, store: Store, chain: int, i: int) -> bool:
        """The chain's event has happened to variable i."""
        raise NotImplementedError

    def propagate(self, store: Store) -> bool:
        for quota in range(len(self.cap)):
            if self.cap[quota] == 0 and not self.forbid(store, self.chain[quota], 0, self.length[quota]):
                return False
        return True

    def forbid(self, store: Store, chain: int, start: int, end: int) -> bool:
        """Spare these variables the chain's event, except for those already counted."""
        scope, value = self.losses.scope, chain >> 1
        for i in range(start, end):
            if chain & 1 == TAKEN:
                if not store.get(self.counted_as_fixed + i) and not scope.remove(store, i, value):
                    return False
            elif not self.losses.is_reported(store, i, value) and not scope.fix(store, i, value):
                return False
        return True


class Watcher(Propagator):
    priority = Priority.CONSTANT

    quotas: Quotas
    position: int

    def __init__(self, quotas: Quotas, position: int) -> None:
        self.quotas, self.position = quotas, position

    def propagate(self, store: Store) -> bool:
        quotas, i = self.quotas, self.position
        value = quotas.losses.take(store, i)
        while value != NONE:
            if not quotas.count(store, 2 * value + LOST, i):
                return False
            value = quotas.losses.take(store, i)
        scope = quotas.losses.scope
        if not scope.is_fixed(store, i) or store.get(quotas.counted_as_fixed + i):
            return True
        store.set(quotas.counted_as_fixed + i, 1)
        return quotas.count(store, 2 * scope.lowest(store, i) + TAKEN, i)
