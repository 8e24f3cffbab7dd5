"""Filtering by trying values one at a time (Godet 2021, Algorithms 4.1 and 4.2)."""

import numpy as np

from solver_core.engine.domains import INFINITY
from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints, ints
from solver_core.propagators.alldiffprec.constraint import AllDiffPrec
from solver_core.propagators.alldiffprec.decomposition import Decomposition, OnGraph
from solver_core.setup import Setup


class Trial(OnGraph):
    """Holds the bounds that follow from giving one variable one value."""

    priority = Priority.CUBIC

    low: Ints
    high: Ints

    def __init__(self, setup: Setup, constraint: AllDiffPrec) -> None:
        super().__init__(setup, constraint)
        self.low, self.high = ints(len(constraint.members)), ints(len(constraint.members))

    def prune_directly(self, store: Store, i: int, value: int) -> bool:
        """Successors of i go above the value, and predecessors below. False if one cannot."""
        for j in range(len(self.low)):
            low, high = store.min(self.graph.variables[j]), store.max(self.graph.variables[j])
            if j == i:
                low = high = value
            elif self.graph.precedes(store, i, j):
                low = max(low, value + 1)
            elif self.graph.precedes(store, j, i):
                high = min(high, value - 1)
            if low > high:
                return False
            self.low[j], self.high[j] = low, high
        return True


class Supports(Trial):
    """Removes the bounds, or all the values, that fail the test of a subclass."""

    every_value: bool
    order: Ints  # for the test to keep sorted

    def __init__(self, setup: Setup, constraint: AllDiffPrec) -> None:
        super().__init__(setup, constraint)
        self.order = np.arange(len(constraint.members))

    @classmethod
    def post_for_every_value(cls, setup: Setup, constraint: AllDiffPrec) -> None:
        Decomposition.post(setup, constraint)
        if len(constraint.members) > 1:
            propagator = cls(setup, constraint)
            propagator.every_value = True
            setup.allow_holes(propagator.graph.variables)
            propagator.watch(setup, constraint)

    def is_supported(self, store: Store, i: int, value: int) -> bool:
        raise NotImplementedError

    def filter(self, store: Store) -> bool:
        for i in range(len(self.low)):
            x = self.graph.variables[i]
            while not self.is_supported(store, i, store.min(x)):
                if not store.remove(x, store.min(x)):
                    return False
            while not store.is_fixed(x) and not self.is_supported(store, i, store.max(x)):
                store.remove(x, store.max(x))
            value = store.next_value(x, store.min(x)) if self.every_value else INFINITY
            while value < store.max(x):
                if not self.is_supported(store, i, value):
                    store.remove(x, value)
                value = store.next_value(x, value)
        return True
