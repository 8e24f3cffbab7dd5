"""Published bounds. They check results, and never help a solver."""

import csv
from dataclasses import dataclass
from pathlib import Path

from portfolio.errors import InputError
from portfolio.text import read_text

COLUMNS = ("set", "instance", "lower", "upper")


@dataclass(frozen=True)
class Bounds:
    lower: int | None = None
    upper: int | None = None


class PublishedBounds:
    """For a file `<problem>/<set>/<instance>`, they are in `<problem>/bounds.csv`."""

    def __init__(self) -> None:
        self._tables: dict[Path, dict[tuple[str, str], Bounds]] = {}

    def of(self, file: Path, instance: str) -> Bounds:
        folder = file.absolute().parent
        table = folder.parent / "bounds.csv"
        if table not in self._tables:
            self._tables[table] = _read(table) if table.is_file() else {}
        return self._tables[table].get((folder.name, instance), Bounds())


def _read(path: Path) -> dict[tuple[str, str], Bounds]:
    lines = read_text(path).split("\n")
    reader = csv.reader(lines, delimiter=max(",;\t", key=lines[0].count))
    header = [name.strip().lower() for name in next(reader)]
    if not set(COLUMNS) <= set(header):
        return {}  # somebody else's file
    table = {}
    for cells in reader:
        row = dict(zip(header, map(str.strip, cells), strict=False))
        if any(row.values()):
            try:
                lower, upper = (int(row[end]) if row[end] else None for end in ("lower", "upper"))
                table[row["set"], row["instance"]] = Bounds(lower, upper)
            except (KeyError, ValueError):
                raise InputError(
                    "expected a set, an instance and two whole or empty bounds", path, reader.line_num
                ) from None
    return table
