"""Published bounds. They check results, and never help a solver."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from portfolio.errors import InputError
from portfolio.problems.base import PROBLEMS
from portfolio.public.sets import HERE, set_of, table_rows
from portfolio.reading.text import UNREADABLE, unreadable


@dataclass(frozen=True)
class Bounds:
    lower: int | None = None
    upper: int | None = None


Table = dict[tuple[str, str], Bounds]  # by set and instance


class PublishedBounds:
    """For a file `<problem>/<set>/<instance>`: those in `<problem>/bounds.csv`, else the ones we know."""

    def __init__(self, problem: str) -> None:
        self._problem = problem
        self._tables: dict[Path, Table] = {}

    def of(self, file: Path, instance: str) -> Bounds:
        folder, _, name = set_of(file).rpartition("/")
        if folder != self._problem and folder in PROBLEMS:  # the same file, but another optimum
            return Bounds()
        table = file.absolute().parent.parent / "bounds.csv"
        if table not in self._tables:
            self._tables[table] = _read(table) if table.is_file() else {}
        own = self._tables[table].get((name.lower(), instance.lower()))
        return own or _known().get((f"{folder}/{name}".lower(), instance.lower()), Bounds())


@cache
def _known() -> Table:
    return _read(HERE / "bounds.csv")


def _read(path: Path) -> Table:
    table: Table = {}
    for line, row in table_rows(path):
        if not table and not {"instance", "lower", "upper"} & row.keys():
            break  # somebody else's file
        try:
            lower, upper = (
                int(row[end].removesuffix(".0")) if row[end] else None for end in ("lower", "upper")
            )
            bounds = Bounds(lower, upper)
            known = table.setdefault((row["set"].lower(), row["instance"].lower()), bounds)
        except (KeyError, ValueError):
            raise InputError(
                "expected a set, an instance and two whole or empty bounds", path, line
            ) from None
        if UNREADABLE in row["set"] + row["instance"]:
            raise unreadable(path, line)
        if known != bounds:
            raise InputError(f"{row['instance']} is given twice, with different bounds", path, line)
        if lower is not None and upper is not None and lower > upper:
            raise InputError(f"the lower bound {lower} is above the upper bound {upper}", path, line)
    return table
