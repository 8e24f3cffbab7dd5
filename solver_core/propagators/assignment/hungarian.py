"""A cheapest assignment with its dual prices, kept along a branch by shortest augmenting paths."""

import numpy as np

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.store import Store
from solver_core.kernels.bits import lowest_one, only_bit
from solver_core.kernels.struct import IntMatrix, Ints, Struct, ints
from solver_core.propagators.values import Scope
from solver_core.setup import Setup


class Hungarian(Struct):
    """The matrix is made square by rows that cost nothing and can take every value.

    Each row holds a value at which its cost less the price is lowest. Losing values keeps that true.
    """

    scope: Scope
    costs: IntMatrix
    edges: IntMatrix  # per row, a bit set of values
    saved: int  # reversible: the price of each value, then its owner
    price: Ints
    owner: Ints
    value: Ints  # per row
    distance: Ints
    reached_from: Ints
    reached: Ints  # values: the settled ones, then the frontier

    def __init__(self, setup: Setup, scope: Scope, costs: IntMatrix) -> None:
        width = scope.width
        self.scope, self.costs = scope, np.pad(costs, ((0, width - len(costs)), (0, 0)))
        every = np.packbits(np.arange(64 * scope.words) < width, bitorder="little").view(np.int64)
        self.edges = np.tile(every, (width, 1))
        self.saved = setup.reversible(width)
        setup.reversible(width, NONE)
        self.price, self.owner, self.value = (ints(width) for _ in range(3))
        self.distance, self.reached_from, self.reached = (ints(width) for _ in range(3))

    def solve(self, store: Store) -> int:
        """The lowest cost, or INFINITY if the variables cannot differ."""
        width, cost = self.scope.width, 0
        for i in range(len(self.scope.variables)):
            for w in range(self.scope.words):
                self.edges[i, w] = self.scope.word(store, i, w)
        for row in range(width):
            self.value[row] = NONE
        for value in range(width):
            row = store.get(self.saved + width + value)
            self.price[value], self.owner[value] = store.get(self.saved + value), NONE
            if row != NONE and self.has_edge(row, value):
                self.owner[value], self.value[row] = row, value
        for row in range(width):
            if self.value[row] == NONE and not self._augment(row):
                return INFINITY
        for value in range(width):
            cost += self.costs[self.owner[value], value]
            if (self.price[value], self.owner[value]) != (
                store.get(self.saved + value),
                store.get(self.saved + width + value),
            ):
                store.set(self.saved + value, self.price[value])
                store.set(self.saved + width + value, self.owner[value])
        return cost

    def has_edge(self, row: int, value: int) -> bool:
        return self.edges[row, value >> 6] & only_bit(value) != 0

    def net_cost(self, row: int, value: int) -> int:
        return self.costs[row, value] - self.price[value]

    def _augment(self, row: int) -> bool:
        """Dijkstra's search from a row to the nearest free value."""
        distance, reached = self.distance, self.reached
        for value in range(len(distance)):
            distance[value] = INFINITY
        settled, count = 0, self._relax(row, 0, 0)
        while settled < count:
            nearest = settled
            for position in range(settled + 1, count):
                gain = distance[reached[nearest]] - distance[reached[position]]
                if gain > 0 or (gain == 0 and self.owner[reached[position]] == NONE):
                    nearest = position
            value = reached[nearest]
            if self.owner[value] == NONE:
                self._flip(value, settled)
                return True
            reached[nearest], reached[settled] = reached[settled], value
            settled += 1
            row = self.owner[value]
            count = self._relax(row, distance[value] - self.net_cost(row, value), count)
        return False

    def _relax(self, row: int, base: int, count: int) -> int:
        for w in range(self.scope.words):
            values = self.edges[row, w]
            while values:
                value = 64 * w + lowest_one(values)
                values ^= only_bit(value)
                length = base + self.net_cost(row, value)
                if length < self.distance[value]:
                    if self.distance[value] == INFINITY:
                        self.reached[count], count = value, count + 1
                    self.distance[value], self.reached_from[value] = length, row
        return count

    def _flip(self, value: int, settled: int) -> None:
        for nearer in self.reached[:settled]:
            self.price[nearer] += self.distance[nearer] - self.distance[value]
        while value != NONE:
            row = self.owner[value] = self.reached_from[value]
            self.value[row], value = value, self.value[row]
