"""The part of MiniZinc's data format that instance files use: numbers, arrays, matrices, arrays of sets."""

import re
from bisect import bisect
from collections.abc import Collection, Sequence
from pathlib import Path

from portfolio.reading.lines import MAX_TASKS, Line
from solver_core.errors import unknown

_COMMENT = re.compile(r"[%#][^\n]*|/\*.*?(\*/|\Z)", re.DOTALL)
Piece = tuple[int, str]  # some text, and its offset in the file


def _split(piece: Piece, separator: str) -> list[Piece]:
    """Stripped parts. The last is dropped if empty, since a separator may trail."""
    offset, text = piece
    parts = []
    for part in text.split(separator):
        parts.append((offset + len(part) - len(part.lstrip()), part.strip()))
        offset += len(part) + len(separator)
    return parts if parts[-1][1] else parts[:-1]


class Assignments:
    def __init__(self, text: str, path: Path) -> None:
        text = _COMMENT.sub(lambda comment: re.sub(r"[^\n]", " ", comment[0]), text)
        self._path, self._line_starts = path, [0, *(match.end() for match in re.finditer("\n", text))]
        self._end = len(text.rstrip())
        self._values: dict[str, Piece] = {}
        for offset, statement in _split((0, text), ";"):
            match = re.match(r"(\w+)\s*=\s*", statement)
            if not match:
                raise self._at(offset).error(f"expected `name = value;`, found {statement[:30]!r}")
            if match[1].lower() in self._values:
                raise self._at(offset).error(f"{match[1]} is given twice")
            self._values[match[1].lower()] = offset + match.end(), statement[match.end() :]

    def allow_only(self, names: Collection[str]) -> None:
        """Any other name may carry a constraint that would be silently ignored."""
        for name in self._values:
            if name not in names:
                raise self.line(name).error(unknown("name", name, names))

    def line(self, name: str) -> Line:
        return self._at(self._value(name)[0])

    def number(self, name: str) -> int:
        return self.line(name).whole(self._value(name)[1], name)

    def array(self, name: str, length: int) -> list[int]:
        return self._row(self._inside(name, "[", "]"), name, length)

    def matrix(self, name: str, rows: int, columns: int) -> list[list[int]]:
        pieces = _split(self._inside(name, "[|", "|]"), "|")
        self._check_count(self.line(name), len(pieces), rows, f"rows in {name}")
        return [self._row(piece, f"a row of {name}", columns) for piece in pieces]

    def sets(self, name: str, length: int) -> list[tuple[Line, Sequence[int]]]:
        """A range is not written out, so that a short file cannot fill the memory."""
        offset, text = self._inside(name, "[", "]")
        sets: list[tuple[Line, Sequence[int]]] = []
        for match in re.finditer(r"\{([^{}]*)\}|(\d+)\s*\.\.\s*(\d+)|[^\s,]+", text):
            line = self._at(offset + match.start())
            if match[1] is not None:
                sets.append((line, self._row((offset + match.start(1), match[1]), name)))
            elif match[2] and line.whole(match[3], name) <= MAX_TASKS:
                sets.append((line, range(line.whole(match[2], name), int(match[3]) + 1)))
            else:
                raise line.error(f"expected a set in {name}, found {match[0][:30]!r}")
        self._check_count(self.line(name), len(sets), length, f"sets in {name}")
        return sets

    def _at(self, offset: int) -> Line:
        return Line(self._path, bisect(self._line_starts, offset), "")

    def _value(self, name: str) -> Piece:
        if name not in self._values:
            raise self._at(self._end).error(f"the file ends without a value for {name}")
        return self._values[name]

    def _inside(self, name: str, opening: str, closing: str) -> Piece:
        offset, text = self._value(name)
        if not (text.startswith(opening) and text.endswith(closing)):
            raise self.line(name).error(f"expected `{name} = {opening} ... {closing};`")
        return offset + len(opening), text[len(opening) : -len(closing)]

    def _row(self, piece: Piece, what: str, length: int | None = None) -> list[int]:
        row = [self._at(offset).whole(word, what) for offset, word in _split(piece, ",")]
        if length is not None:
            self._check_count(self._at(piece[0]), len(row), length, f"numbers in {what}")
        return row

    def _check_count(self, line: Line, found: int, expected: int, what: str) -> None:
        if found != expected:
            raise line.error(f"expected {expected} {what}, found {found}")
