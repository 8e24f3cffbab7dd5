"""TSPLIB's distances between coordinates (Reinelt 1991), for all pairs at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]

# TSPLIB's own constants: its published optima depend on these digits.
PI, EARTH_RADIUS = 3.141592, 6378.388


def _differences(points: Matrix) -> Matrix:
    return np.abs(points[:, None] - points[None, :])


def _squared(points: Matrix) -> Matrix:
    return (_differences(points) ** 2).sum(axis=2)


def _nearest(lengths: Matrix) -> Matrix:
    return np.floor(lengths + 0.5)


def euclidean(points: Matrix) -> Matrix:
    return _nearest(np.sqrt(_squared(points)))


def _geographical(points: Matrix) -> Matrix:
    """A coordinate is degrees, then minutes after the point."""
    degrees = np.trunc(points)
    latitude, longitude = (PI * (degrees + 5 * (points - degrees) / 3) / 180).T
    across = np.cos(np.subtract.outer(longitude, longitude))
    apart, together = np.cos(np.subtract.outer(latitude, latitude)), np.cos(np.add.outer(latitude, latitude))
    cosine = np.clip(0.5 * ((1 + across) * apart - (1 - across) * together), -1, 1)
    return np.floor(EARTH_RADIUS * np.arccos(cosine) + 1)


def _manhattan(points: Matrix) -> Matrix:
    return _nearest(_differences(points).sum(axis=2))


def _maximum(points: Matrix) -> Matrix:
    return _nearest(_differences(points).max(axis=2))


# By weight type: the number of coordinates, and the distances.
METRICS: dict[str, tuple[int, Callable[[Matrix], Matrix]]] = {
    "EUC_2D": (2, euclidean),
    "EUC_3D": (3, euclidean),
    "MAN_2D": (2, _manhattan),
    "MAN_3D": (3, _manhattan),
    "MAX_2D": (2, _maximum),
    "MAX_3D": (3, _maximum),
    "CEIL_2D": (2, lambda points: np.ceil(np.sqrt(_squared(points)))),
    "ATT": (2, lambda points: np.ceil(np.sqrt(_squared(points) / 10))),
    "GEO": (2, _geographical),
}
