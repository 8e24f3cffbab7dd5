"""A matching of variables to values, repaired rather than rebuilt."""

import numpy as np

from solver_core.engine.domains import NONE
from solver_core.kernels.bits import lowest_one, only_bit
from solver_core.kernels.struct import IntMatrix, Ints, Struct, ints
from solver_core.propagators.values import Scope


class Matching(Struct):
    """Fill in `edges`, call `drop_if_gone` for every variable, and then `cover` for each.

    Backtracking only brings edges back, so nothing here is reversible.
    """

    edges: IntMatrix  # per variable, a bit set of values
    value: Ints  # per variable, or NONE
    owner: Ints  # per value, or NONE
    visited: Ints
    reached_from: Ints
    queue: Ints

    def __init__(self, scope: Scope) -> None:
        count = len(scope.variables)
        self.edges, self.visited = np.zeros((count, scope.words), np.int64), ints(scope.words)
        self.value, self.owner = ints(count, NONE), ints(scope.width, NONE)
        self.reached_from, self.queue = ints(scope.width), ints(count)

    def drop(self, i: int) -> None:
        if self.value[i] != NONE:
            self.owner[self.value[i]] = NONE
            self.value[i] = NONE

    def drop_if_gone(self, i: int) -> None:
        if self.value[i] != NONE and not self.edges[i, self.value[i] >> 6] & only_bit(self.value[i]):
            self.drop(i)

    def cover(self, i: int) -> bool:
        return self.value[i] != NONE or self._augment(i)

    def _augment(self, start: int) -> bool:
        for w in range(len(self.visited)):
            self.visited[w] = 0
        self.queue[0], head, tail = start, 0, 1
        while head < tail:
            i, head = self.queue[head], head + 1
            for w in range(len(self.visited)):
                fresh = self.edges[i, w] & ~self.visited[w]
                self.visited[w] |= fresh
                while fresh:
                    value = 64 * w + lowest_one(fresh)
                    fresh ^= only_bit(value)
                    self.reached_from[value] = i
                    if self.owner[value] == NONE:
                        self._flip(value)
                        return True
                    self.queue[tail], tail = self.owner[value], tail + 1
        return False

    def _flip(self, value: int) -> None:
        while value != NONE:
            i = self.reached_from[value]
            self.owner[value] = i
            self.value[i], value = value, self.value[i]
