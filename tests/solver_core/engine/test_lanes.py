"""Compiled lanes agree with the numpy that stands for them in interpreted runs."""

import numpy as np

from solver_core.kernels.lanes import (
    LANES,
    bits_of,
    counting_from,
    lanes,
    larger,
    smaller,
    spread,
    where,
)
from solver_core.kernels.struct import Ints, Struct, interpreted, ints, virtual


class EveryOperation(Struct):
    values: Ints
    results: Ints

    def __init__(self, values):
        self.values, self.results = values, ints(LANES + 2)

    @virtual
    def run(self, first: int, k: int) -> None:
        x, y = lanes(self.values, first), counting_from(k)
        mask = ((x < y) | (x >= 3)) & ~(x == k) & (y != 2)
        mask |= (x > 7) & (k <= y)
        z = where(mask, larger(x, y) * k - 1, 2 + smaller(x, k) * spread(-3))
        z += where(x > 0, k, 0)
        for lane in range(LANES):
            self.results[lane] = z[lane]
        self.results[LANES], self.results[LANES + 1] = bits_of(mask), lanes(self.values[:first], 0)[LANES - 1]


def test_compiled_lanes_match_interpreted_ones():
    values = np.random.default_rng(1).integers(-9, 10, 21)
    values[5] = 2**40
    compiled = EveryOperation(values)
    with interpreted():
        plain = EveryOperation(values)
    for first in range(len(values) + 1):
        for each in (compiled, plain):
            each.run(first, first % 7 - 3)
        assert compiled.results.tolist() == plain.results.tolist()
