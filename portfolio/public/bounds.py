"""Published bounds. They check results, and never help a solver."""

import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from portfolio.errors import InputError
from portfolio.problems.base import PROBLEMS
from portfolio.public.sets import HERE, set_of, table_rows
from portfolio.reading.text import COMPRESSED_SUFFIXES, UNREADABLE, unreadable


@dataclass(frozen=True)
class Bounds:
    lower: int | None = None
    upper: int | None = None
    infeasible: bool = False

    @property
    def ends(self) -> tuple[float | None, float | None]:
        """As results are checked against them: an infinite lower bound says that there is no solution."""
        return math.inf if self.infeasible else self.lower, self.upper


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
            saved = (Path(f"{table}{suffix}") for suffix in ("", *COMPRESSED_SUFFIXES))
            self._tables[table] = next((_read(each) for each in saved if each.is_file()), {})
        own = self._tables[table].get((name.lower(), instance.lower()))
        return own or _known().get((f"{folder}/{name}".lower(), instance.lower()), Bounds())


@cache
def _known() -> Table:
    return _read(HERE / "bounds.csv")


def _bounds(lower: str, upper: str) -> Bounds:
    if lower.lower() == upper.lower() == "infeasible":
        return Bounds(infeasible=True)
    low, high = (int(end.removesuffix(".0")) if end else None for end in (lower, upper))
    return Bounds(low, high)


def _read(path: Path) -> Table:
    table: Table = {}
    for line, row in table_rows(path):
        if not table and not {"instance", "lower", "upper"} & row.keys():
            break  # somebody else's file
        try:
            bounds = _bounds(row["lower"], row["upper"])
            known = table.setdefault((row["set"].lower(), row["instance"].lower()), bounds)
        except (KeyError, ValueError):
            raise InputError(
                "expected a set, an instance and two whole or empty bounds, or `infeasible` for both",
                path,
                line,
            ) from None
        if UNREADABLE in row["set"] + row["instance"]:
            raise unreadable(path, line)
        if known != bounds:
            raise InputError(f"{row['instance']} is given twice, with different bounds", path, line)
        lower, upper = bounds.lower, bounds.upper
        if lower is not None and upper is not None and lower > upper:
            raise InputError(f"the lower bound {lower} is above the upper bound {upper}", path, line)
    return table
