"""What the rules of bin packing share."""

from collections.abc import Sequence

import numpy as np

from solver_core.engine.store import Store
from solver_core.kernels.bits import lowest_one, only_bit
from solver_core.kernels.struct import IntMatrix, Ints, Struct, ints
from solver_core.model.arithmetic import Linear
from solver_core.model.expressions import Expression, IntVar, ids
from solver_core.propagators.binpacking.constraint import BinPacking
from solver_core.propagators.gcc.constraint import GCC
from solver_core.propagators.values import Scope
from solver_core.setup import Setup


def post_total(setup: Setup, parts: Sequence[IntVar], total: int) -> None:
    setup.post(Linear(Expression(((1, x) for x in parts), -total).merged(), "=="))


def post_counts(setup: Setup, packing: BinPacking) -> Sequence[IntVar]:
    """The number of items in each bin, kept by a GCC: once, however many rules ask."""

    def post() -> Sequence[IntVar]:
        counts = packing.counts or [setup.int_var(0, len(packing.bins)) for _ in packing.loads]
        setup.post(GCC(packing.bins, dict(enumerate(counts))))
        post_total(setup, counts, len(packing.bins))
        return counts

    return setup.shared(("counts", packing), post)


class Contents(Struct):
    """Per bin, as of the last `read`: what is packed, and the open items that may join it, heaviest first."""

    items: Scope
    weights: Ints
    loads: Ints
    packed_weight: Ints
    packed_count: Ints
    candidates: IntMatrix
    candidate_count: Ints

    def __init__(self, setup: Setup, packing: BinPacking) -> None:
        order, size = sorted(range(len(packing.bins)), key=lambda i: -packing.weights[i]), len(packing.loads)
        self.items = Scope.of_indexes(setup, [packing.bins[i] for i in order], size)
        self.weights, self.loads = np.array([packing.weights[i] for i in order]), ids(packing.loads)
        self.packed_weight, self.packed_count, self.candidate_count = (ints(size) for _ in range(3))
        self.candidates = np.zeros((size, len(order)), np.int64)

    def read(self, store: Store) -> None:
        for j in range(len(self.loads)):
            self.packed_weight[j] = self.packed_count[j] = self.candidate_count[j] = 0
        for i in range(len(self.weights)):
            if self.items.is_fixed(store, i):
                j = self.items.lowest(store, i)
                self.packed_weight[j] += self.weights[i]
                self.packed_count[j] += 1
                continue
            for w in range(self.items.words):
                bins = self.items.word(store, i, w)
                while bins:
                    j = 64 * w + lowest_one(bins)
                    bins ^= only_bit(j)
                    self.candidates[j, self.candidate_count[j]] = i
                    self.candidate_count[j] += 1
