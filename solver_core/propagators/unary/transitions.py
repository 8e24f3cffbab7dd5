"""The time that must pass between one task and the next, which depends on their families."""

import functools
from collections.abc import Sequence

import numpy as np

from solver_core.engine.domains import MAX_VALUE
from solver_core.errors import ModelError
from solver_core.kernels.struct import IntMatrix, Ints
from solver_core.model.expressions import whole
from solver_core.propagators.resource.constraint import Resource

Matrix = Sequence[Sequence[int]]


class ResourceWithTransitions(Resource):
    """`transitions[f][g]` must pass from a task of family f to one of g."""

    transitions: IntMatrix
    families: Ints  # of each of `tasks`


def checked_matrix(rows: Matrix) -> IntMatrix:
    """Raises a ModelError unless it is square, not negative, and obeys the triangle inequality."""
    try:
        return _checked(tuple(map(tuple, rows)))
    except TypeError:
        raise ModelError("transition times are a list of rows of whole numbers") from None


@functools.lru_cache(maxsize=4)  # the machines of a shop share one matrix
def _checked(rows: tuple[tuple[int, ...], ...]) -> IntMatrix:
    if any(len(row) != len(rows) for row in rows):
        raise ModelError(f"the transition matrix has {len(rows)} rows, so each needs {len(rows)} times")
    if not all(0 <= whole(time, "a transition time") <= MAX_VALUE for row in rows for time in row):
        raise ModelError("transition times go from 0 to 2^60")
    times = np.array(rows, np.int64).reshape(len(rows), len(rows))
    if triple := shortcut(times):
        first, middle, last = triple
        raise ModelError(
            f"the transition times break the triangle inequality: "
            f"{first} → {last} takes {times[first, last]}, "
            f"but {first} → {middle} → {last} only {times[first, middle] + times[middle, last]}"
        )
    return times


def shortcut(times: IntMatrix) -> tuple[int, int, int] | None:
    """Three families such that going through the middle one is quicker than going straight, if any."""
    for middle in range(len(times)):
        quicker = times[:, middle, None] + times[middle] < times
        if quicker.any():
            first, last = np.argwhere(quicker)[0].tolist()
            return first, middle, last
    return None


def without_shortcuts(rows: Matrix) -> IntMatrix:
    """Each time lowered to that of the quickest route, so that the triangle inequality holds."""
    times = np.array(rows, np.int64)
    for middle in range(len(times)):
        times = np.minimum(times, times[:, middle, None] + times[middle])
    return times
