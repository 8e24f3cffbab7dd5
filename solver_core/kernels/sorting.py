"""Sorting for kernels."""

from solver_core.kernels.struct import Ints, kernel


@kernel
def sort_by(order: Ints, key: Ints) -> None:
    """Sort the indexes in `order` by their key.

    Insertion sort: orders are kept between calls and barely change, so it is close to linear.
    """
    for position in range(1, len(order)):
        item = order[position]
        value = key[item]
        if key[order[position - 1]] > value:
            hole = position
            while hole > 0 and key[order[hole - 1]] > value:
                order[hole] = order[hole - 1]
                hole -= 1
            order[hole] = item


@kernel
def first_above(ascending: Ints, count: int, value: int) -> int:
    """The first of `count` positions that holds more than the value, or `count`. It has no random branch."""
    first = 0
    while count > 1:
        half = count >> 1
        first += half * (ascending[first + half - 1] <= value)
        count -= half
    return first + (count > 0 and ascending[first] <= value)
