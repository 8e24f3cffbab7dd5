"""Numbers as spreadsheets write them, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from portfolio.errors import InputError

NO_VALUE = {"", "-", "--", "–", "—", "?", "na", "n/a", "#n/a", "nan", "none", "null", "inf", "infinity", "∞"}
NO_VALUE |= {"+inf", "-inf", "-infinity"}
GAVE_UP = {"timeout", "time-out", "to", "t/o", "memout", "mo", "oom", "fail", "failed", "unsolved", "error"}
LARGEST = 1e100  # far below where sums and penalties overflow

_SPACES = re.compile(r"(?<=\d)[ '’\u202f\u2009](?=\d{3}(?!\d))")
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:\{other}\d{{3}})+)(?:\{mark}\d*)?|\{mark}\d+)(?:e[+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_NOT_PLAIN = re.compile(r"[^0-9.e+\-\n]")


def _cleaned(cell: str) -> str:
    return _SPACES.sub("", cell.strip().lower().replace("−", "-"))


def is_number(cell: str) -> bool:
    return any(form.fullmatch(_cleaned(cell)) for form in _FORMS.values())


class Numbers:
    """Reads the numeric columns of one file. `1,234` and `1.234` are read as its other numbers suggest."""

    def __init__(
        self, columns: Sequence[Sequence[str]], lines: Sequence[int], path: Path | None, semicolons: bool
    ) -> None:
        self._lines, self._path = lines, path
        self._mark = "."
        if any("," in "".join(cells) for cells in columns):
            self._mark = self._decimal_mark(columns, semicolons)

    def read(self, name: str, cells: Sequence[str]) -> np.ndarray:
        """NaN for a cell that is empty, or says that the run gave up."""
        values = self._plain(cells)
        if values is None:
            known = {cell: self._value(cell) for cell in dict.fromkeys(cells)}
            for cell, value in known.items():
                if value is None:
                    raise self.error(f"{name} is {cell[:40]!r}, which is not a number", cells.index(cell))
            values = np.array([known[cell] for cell in cells], float)
        for row in np.flatnonzero(np.abs(values) > LARGEST)[:1]:
            raise self.error(f"{name} is over the limit of {LARGEST:g}", row)
        return values

    def error(self, cause: str, row: int) -> InputError:
        return InputError(cause, self._path, self._lines[row])

    def _plain(self, cells: Sequence[str]) -> np.ndarray | None:
        """The quick way, for a column as programs write it."""
        if self._mark != "." or _NOT_PLAIN.search("\n".join(cells)):
            return None
        try:
            return np.array([float(cell) if cell else math.nan for cell in cells])
        except ValueError:
            return None

    def _value(self, cell: str) -> float | None:
        text = _cleaned(cell)
        if _FORMS[self._mark].fullmatch(text):
            return float(text.replace("," if self._mark == "." else ".", "").replace(",", "."))
        is_beyond = text.startswith(">") and is_number(text[1:])
        return math.nan if text in NO_VALUE or text in GAVE_UP or is_beyond else None

    def _decimal_mark(self, columns: Sequence[Sequence[str]], semicolons: bool) -> str:
        sure: dict[str, tuple[int, str]] = {}  # by decimal mark, the first cell that can only mean it
        doubtful: dict[str, tuple[int, str]] = {}  # by the mark in it, the first cell that reads both ways
        for cells in columns:
            for row, cell in enumerate(cells):
                if "," in cell or "." in cell:
                    text = _cleaned(cell)
                    marks = [mark for mark, form in _FORMS.items() if form.fullmatch(text)]
                    if len(marks) == 1:
                        sure.setdefault(marks[0], (row, cell))
                    elif marks:
                        doubtful.setdefault("," if "," in cell else ".", (row, cell))
        if len(sure) == 2:
            (early, first), (late, second) = sorted(sure.values())
            raise self.error(
                f"{second!r} and {first!r} (line {self._lines[early]}) use different decimal marks", late
            )
        if sure:
            return next(iter(sure))
        if "," not in doubtful:
            return "."
        if semicolons and "." not in doubtful:
            return ","
        row, cell = doubtful[","]
        raise self.error(f"{cell!r} may have a decimal comma or a thousands separator: write it without", row)
