"""Copying for kernels, which cannot assign to a slice."""

from solver_core.kernels.struct import Ints, kernel


@kernel
def copy(source: Ints, target: Ints) -> None:
    for k in range(len(source)):
        target[k] = source[k]
