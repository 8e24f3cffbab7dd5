"""A list of lists of integers that a kernel can read."""

from collections.abc import Sequence
from itertools import accumulate, chain

import numpy as np

from solver_core.kernels.struct import Ints, Struct


class Lists(Struct):
    """List k is `items[i] for i in span(k)`."""

    starts: Ints
    items: Ints

    def __init__(self, lists: Sequence[Sequence[int]]) -> None:
        self.starts = np.fromiter(accumulate(map(len, lists), initial=0), np.int64)
        self.items = np.fromiter(chain.from_iterable(lists), np.int64)

    @classmethod
    def by_key(cls, keys: Ints, items: Ints, count: int) -> "Lists":
        """So many lists. The keys, in ascending order, say which of them each item is in."""
        lists = cls.__new__(cls)
        lists.starts, lists.items = keys.searchsorted(np.arange(count + 1)), items
        return lists

    def count(self) -> int:
        return len(self.starts) - 1

    def span(self, k: int) -> range:
        return range(self.starts[k], self.starts[k + 1])
