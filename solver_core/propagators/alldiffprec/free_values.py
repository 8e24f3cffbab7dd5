"""Values handed out greedily, each the lowest free one from some bound on."""

import numpy as np

from solver_core.kernels.struct import Ints, Struct, ints


class FreeValues(Struct):
    """A union-find to find a free value, and a doubly linked list to step between them."""

    towards_free: Ints
    above: Ints
    below: Ints
    taken: Ints
    taken_count: int

    def __init__(self, width: int, most_taken: int) -> None:
        self.towards_free, self.taken = np.arange(width), ints(most_taken)
        self.above, self.below = np.arange(width) + 1, np.arange(width) - 1

    def take_from(self, low: int) -> int:
        """There must be a free value on either side of the one that is taken."""
        value = low
        while self.towards_free[value] != value:
            self.towards_free[value] = self.towards_free[self.towards_free[value]]
            value = self.towards_free[value]
        self.towards_free[value] = self.above[value]
        self.above[self.below[value]], self.below[self.above[value]] = self.above[value], self.below[value]
        self.taken[self.taken_count] = value
        self.taken_count += 1
        return value

    def release_all(self) -> None:
        for value in self.taken[: self.taken_count]:
            self.towards_free[value] = self.above[value - 1] = self.below[value + 1] = value
            self.above[value], self.below[value] = value + 1, value - 1
        self.taken_count = 0
