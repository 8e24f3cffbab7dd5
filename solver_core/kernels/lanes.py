"""Eight integers at once. In a kernel, each operation is one vector instruction or a few, and never a branch.

Lanes take `+`, `-`, `*` and comparisons, with each other or with an integer, and an index gives one lane.
A comparison gives a mask, and masks take `&`, `|` and `~`.
"""

import numpy as np
from numpy.typing import NDArray

LANES = 8

Lanes = NDArray[np.int64]
Mask = NDArray[np.bool_]

_STEPS = np.arange(LANES)


def lanes(array: NDArray[np.int64], first: int) -> Lanes:
    """The elements from `first` on, with zeros beyond the end of the array."""
    values, inside = np.zeros(LANES, np.int64), array[first : first + LANES]
    values[: len(inside)] = inside
    return values


def spread(value: int) -> Lanes:
    return np.full(LANES, value, np.int64)


def counting_from(first: int) -> Lanes:
    return _STEPS + first


def where(mask: Mask, chosen: Lanes | int, otherwise: Lanes | int) -> Lanes:
    return np.where(mask, chosen, otherwise)


def larger(first: Lanes, second: Lanes | int) -> Lanes:
    return np.maximum(first, second)


def smaller(first: Lanes, second: Lanes | int) -> Lanes:
    return np.minimum(first, second)


def bits_of(mask: Mask) -> int:
    """Bit k is set if lane k is true."""
    return int(np.packbits(mask, bitorder="little")[0])
