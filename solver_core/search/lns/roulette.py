"""Learns which kinds of round pay (Laborie and Godard 2007)."""

import numpy as np

from solver_core.kernels.struct import Floats, Struct

MEMORY = 0.995  # of a kind's gains and efforts, from one of its rounds to the next
LEAST_SHARE = 0.2  # of the effort that the best kind gets


class Roulette(Struct):
    """Each kind gets effort, not rounds, in proportion to its recent gain per unit of effort."""

    gain: Floats
    spent: Floats
    charged: Floats  # the effort that it has had, over its share at the time

    def __init__(self, kinds: int) -> None:
        self.gain, self.spent, self.charged = np.zeros(kinds), np.ones(kinds), np.zeros(kinds)

    def pick(self) -> int:
        chosen = 0
        for kind in range(len(self.charged)):
            if self.charged[kind] < self.charged[chosen]:
                chosen = kind
        return chosen

    def reward(self, kind: int, has_gained: bool, effort: int) -> None:
        self.gain[kind] = MEMORY * self.gain[kind] + has_gained
        self.spent[kind] = MEMORY * self.spent[kind] + effort
        best = 0.0
        for other in range(len(self.gain)):
            best = max(best, self.gain[other] / self.spent[other])
        share = max(LEAST_SHARE, self.gain[kind] / self.spent[kind] / best) if best > 0 else 1.0
        self.charged[kind] += (1 + effort) / share
