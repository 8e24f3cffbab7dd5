from collections.abc import Sequence

import numpy as np

from solver_core.engine.store import Store
from solver_core.kernels.struct import IntMatrix, Ints
from solver_core.propagators.nested_gcc.constraint import NestedGCC
from solver_core.propagators.nested_gcc.quotas import Quotas
from solver_core.propagators.nested_gcc.tightening import Quota
from solver_core.propagators.values import reversible_from
from solver_core.rules import rule
from solver_core.setup import Setup


@rule(
    "nested-gcc.forward-checking",
    cost="O(log p) per update",
    source="Dejemeppe 2016",
    decides=True,
    implies=["nested-gcc.decomposition", "nested-gcc.tightened"],
)
class Segments(Quotas):
    """The pruning of `tightened`, with one counter per segment between two bounds.

    A segment's slack is the rise of the cap across it, less the events in it. At zero, the leftmost open
    segment of a chain is pruned and closed; any other makes the bound on its left redundant, and the two
    segments merge.
    """

    segment_of: IntMatrix  # per chain and variable: the first quota that covers it, or the chain's end
    start: Ints  # per quota, its first variable that the previous quota does not cover
    # Reversible, per quota. All but the first are up to date at the roots of the union-find.
    parent: int
    first: int
    last: int
    slack: int  # zero once it is closed

    def __init__(self, setup: Setup, constraint: NestedGCC, quotas: Sequence[Quota]) -> None:
        super().__init__(setup, constraint, quotas)
        count, numbers = len(constraint.sequence), np.arange(len(quotas))
        places = np.arange(len(self.chain_start) - 1)[:, None] * (count + 1) + np.arange(count)
        self.segment_of = np.searchsorted(self.chain * (count + 1) + self.length, places, side="right")
        follows = numbers > self.chain_start[self.chain]
        self.start = follows * np.roll(self.length, 1)
        self.parent, self.first, self.last = (reversible_from(setup, numbers) for _ in range(3))
        self.slack = reversible_from(setup, self.cap - follows * np.roll(self.cap, 1))

    @classmethod
    def post(cls, setup: Setup, constraint: NestedGCC) -> None:
        cls.post_bounds(setup, constraint, tightened=True)

    def count(self, store: Store, chain: int, i: int) -> bool:
        if self.segment_of[chain, i] == self.chain_start[chain + 1]:
            return True
        segment = self._root(store, self.segment_of[chain, i])
        slack = store.get(self.slack + segment) - 1
        store.set(self.slack + segment, slack)
        if slack != 0:
            return slack > 0
        first, last = store.get(self.first + segment), store.get(self.last + segment)
        if first > self.chain_start[chain]:
            left = self._root(store, first - 1)
            if store.get(self.slack + left) > 0:
                self._merge(store, left, segment)
                return True
        return self.forbid(store, chain, self.start[first], self.length[last])

    def _root(self, store: Store, segment: int) -> int:
        while store.get(self.parent + segment) != segment:
            segment = store.get(self.parent + segment)
        return segment

    def _merge(self, store: Store, left: int, right: int) -> None:
        """The larger becomes the root, which keeps the trees shallow."""
        first = store.get(self.first + left)
        middle = store.get(self.first + right)
        last = store.get(self.last + right)
        root, child = (left, right) if middle - first > last - middle else (right, left)
        store.set(self.parent + child, root)
        store.set(self.first + root, first)
        store.set(self.last + root, last)
        store.set(self.slack + root, store.get(self.slack + left))
