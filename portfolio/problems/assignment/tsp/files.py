"""TSPLIB files (Reinelt 1991), symmetric and asymmetric."""

import re
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from portfolio.problems.assignment.tsp.data import MAX_CITIES, Distances
from portfolio.problems.assignment.tsp.metrics import METRICS, Matrix
from portfolio.reading.lines import Line, Lines, Numbers
from solver_core.errors import unknown

MAX_COORDINATE = 10**11
KEYS = [
    "NAME",
    "COMMENT",
    "TYPE",
    "DIMENSION",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
]
SECTIONS = ["NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"]

# The cells that a format lists, in order. By columns, a triangle reads like the other one by rows.
CELLS: dict[str, Callable[[int], Any]] = {
    "FULL_MATRIX": lambda size: tuple(np.indices((size, size)).reshape(2, -1)),
    **dict.fromkeys(["UPPER_ROW", "LOWER_COL"], lambda size: np.triu_indices(size, 1)),
    **dict.fromkeys(["LOWER_ROW", "UPPER_COL"], lambda size: np.tril_indices(size, -1)),
    **dict.fromkeys(["UPPER_DIAG_ROW", "LOWER_DIAG_COL"], np.triu_indices),
    **dict.fromkeys(["LOWER_DIAG_ROW", "UPPER_DIAG_COL"], np.tril_indices),
}

_ENTRY = re.compile(r"([A-Z_]\w*)\s*:?\s*(.*)", re.ASCII | re.DOTALL)
_REAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


class _Reader:
    def __init__(self, text: str, path: Path) -> None:
        self.lines = Lines(text, path)
        self.line = self.lines.all[0]  # of the latest keyword
        self.entries: dict[str, tuple[Line, str]] = {}
        self.matrix: NDArray[Any] | None = None

    def read(self) -> Distances:
        while self.lines.peek() and (key := self._keyword()) != "EOF":
            if key == "EDGE_WEIGHT_SECTION":
                self._choice("EDGE_WEIGHT_TYPE", ["EXPLICIT"])
                self.matrix = self._weights()
            elif key == "DISPLAY_DATA_SECTION":
                self._points(2)
            elif key == "NODE_COORD_SECTION":
                self._coordinates()
        self.lines.expect_end("EOF")
        if self.matrix is None:
            raise self.lines.all[-1].error("the file ends without a section of coordinates or weights")
        np.fill_diagonal(self.matrix, 0)
        if (
            self._choice("TYPE", ["TSP", "ATSP"]) == "TSP"
            and (odd := np.argwhere(self.matrix != self.matrix.T)).size
        ):
            i, j = odd[0] + 1
            raise self.entries["TYPE"][0].error(
                f"the distances between cities {i} and {j} differ: write ATSP"
            )
        return Distances(tuple(map(tuple, self.matrix.astype(np.int64).tolist())))

    def _keyword(self) -> str:
        line = self.line = self.lines.take("a keyword")
        match = _ENTRY.fullmatch(line.text.upper())
        if not match:
            raise line.error(f"expected a TSPLIB keyword, found {line.text[:30]!r}")
        key, value = match.groups()
        if key not in (*KEYS, *SECTIONS, "EOF"):
            raise line.error(unknown("or unsupported keyword", key[:30], [*KEYS, *SECTIONS]))
        if key in self.entries and key != "COMMENT":
            raise line.error(f"{key} is given twice")
        if value and key not in KEYS:
            raise line.error(f"unexpected data after {key}: {value[:30]!r}")
        self.entries[key] = line, value
        if key == "TYPE":
            self._choice(key, ["TSP", "ATSP"])
        return key

    def _entry(self, key: str) -> tuple[Line, str]:
        if key not in self.entries:
            raise self.line.error(f"{key} must be given before this line")
        return self.entries[key]

    def _choice(self, key: str, choices: Collection[str]) -> str:
        """A remark may follow the word."""
        line, value = self._entry(key)
        word = (value.split() or [""])[0]
        if word not in choices:
            raise line.error(f"expected {' or '.join(choices)} as {key}, found {word[:30]!r}")
        return word

    def _size(self) -> int:
        line, value = self._entry("DIMENSION")
        size = line.whole(value, "DIMENSION")
        line.check_size(size, "cities", MAX_CITIES)
        return size

    def _weights(self) -> NDArray[np.int64]:
        size, numbers = self._size(), Numbers(self.lines)
        rows, columns = CELLS[self._choice("EDGE_WEIGHT_FORMAT", CELLS)](size)
        what = f"the {len(rows):,} weights"
        weights, matrix = [numbers.take(what) for _ in rows], np.zeros((size, size), np.int64)
        numbers.expect_line_end(what)
        matrix[columns, rows] = weights  # the other half of a triangle
        matrix[rows, columns] = weights
        return matrix

    def _coordinates(self) -> None:
        kind = self._choice("EDGE_WEIGHT_TYPE", [*METRICS, "EXPLICIT"])
        if kind == "EXPLICIT":  # they are for drawing only
            self._points(2)
        else:
            axes, distances = METRICS[kind]
            self.matrix = distances(self._points(axes))

    def _points(self, axes: int) -> Matrix:
        size, points = self._size(), {}
        for _ in range(size):
            line = self.lines.take(f"the last of the {size} cities")
            number, *words = line.text.split()
            if len(words) != axes:
                raise line.error(
                    f"expected one of {size} cities with {axes} coordinates, found {line.text[:30]!r}"
                )
            city = line.whole(number, "a city's number")
            if city in points or not 1 <= city <= size:
                raise line.error(f"the cities must be numbered from 1 to {size}, each once; found {city}")
            for word in words:
                if not _REAL.fullmatch(word) or abs(float(word)) > MAX_COORDINATE:
                    raise line.error(f"expected a coordinate within ±{MAX_COORDINATE:,}, found {word[:30]!r}")
            points[city] = list(map(float, words))
        return np.array([points[city] for city in sorted(points)])


def read_tsplib(text: str, path: Path) -> Iterator[tuple[None, Distances]]:
    yield None, _Reader(text, path).read()


def write_tsplib(distances: Distances) -> str:
    kind = "TSP" if distances.rows == tuple(zip(*distances.rows, strict=True)) else "ATSP"
    head = [
        f"TYPE: {kind}",
        f"DIMENSION: {len(distances.rows)}",
        "EDGE_WEIGHT_TYPE: EXPLICIT",
        "EDGE_WEIGHT_FORMAT: FULL_MATRIX",
    ]
    rows = (" ".join(map(str, row)) for row in distances.rows)
    return "\n".join([*head, "EDGE_WEIGHT_SECTION", *rows, "EOF", ""])
