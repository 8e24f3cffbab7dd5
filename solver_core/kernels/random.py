"""Seeded random numbers for kernels, the same on every machine."""

import hashlib

from solver_core.kernels.struct import Ints, Struct

MODULUS = 2**31 - 1


class Random(Struct):
    """Park and Miller's generator, whose products fit in 64 bits."""

    state: int

    def __init__(self, seed: int) -> None:
        # Hashed, or seeds 1 and 2 would give proportional streams.
        self.state = int.from_bytes(hashlib.sha256(str(seed).encode()).digest()) % (MODULUS - 1) + 1

    def below(self, bound: int) -> int:
        """From 0 to bound − 1, for a bound up to 2³¹."""
        self.state = self.state * 48271 % MODULUS
        return self.state * bound >> 31

    def fraction(self) -> float:
        """Strictly between 0 and 1."""
        self.state = self.state * 48271 % MODULUS
        return self.state * (1 / MODULUS)

    def shuffle(self, items: Ints) -> None:
        for i in range(len(items) - 1, 0, -1):
            j = self.below(i + 1)
            items[i], items[j] = items[j], items[i]
