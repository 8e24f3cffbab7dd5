"""Sorting for an order that may be far from sorted."""

from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, kernel

SMALLEST_STRIDE = 100


@kernel
def sort_afresh(order: Ints, key: Ints) -> None:
    """As `sort_by`, after Shell's passes with long strides."""
    stride = len(order) // 30
    while stride >= SMALLEST_STRIDE:
        for position in range(stride, len(order)):
            item, hole = order[position], position
            while hole >= stride and key[order[hole - stride]] > key[item]:
                order[hole], hole = order[hole - stride], hole - stride
            order[hole] = item
        stride = stride * 4 // 9 | 1
    sort_by(order, key)
