"""The table of public sets, and the folder in which they are kept."""

import csv
import functools
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

import platformdirs

from portfolio.errors import InputError
from portfolio.reading.text import read_text

HERE = Path(__file__).parent


@dataclass(frozen=True)
class Origin:
    """Where a set's files are. A set may have several origins."""

    set: str
    repository: str
    commit: str
    folder: str  # or an archive; `folder/**` takes in its subfolders
    files: str = "*"  # the instances among what else is there
    authors: str = ""
    licence: str = ""  # the repository's
    bounds_from: str = ""


TREE = "minizinc"  # the one set that keeps its folders. Each of them is a set too.


def part_of_tree(origin: Origin, name: str) -> Origin:
    folder = PurePosixPath(origin.folder, name.partition("/")[2])
    return replace(origin, set=name, folder=str(folder))


def data_folder() -> Path:
    return Path(os.environ.get("PORTFOLIO_DATA") or platformdirs.user_data_dir("portfolio")).expanduser()


def table_rows(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row of a CSV file that holds something, with its line, by lower-case column name."""
    numbered = enumerate(read_text(path, lenient=True).split("\n"), 1)
    lines = [(number, line) for number, line in numbered if line.strip(" \t,;") and line[0] != "#"]
    header: list[str] = []
    for number, line in lines:
        if not header:
            delimiter = max(",;\t", key=line.count)
        try:
            cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter))]
        except csv.Error as error:
            raise InputError(f"cannot be read as CSV: {error}", path, number) from None
        if header:
            yield number, dict(zip(header, cells, strict=False))
        elif "set" in map(str.lower, cells):  # else it is a title
            header = [cell.lower() for cell in cells]


@functools.cache
def known_origins() -> tuple[Origin, ...]:
    return tuple(Origin(**row) for _, row in table_rows(HERE / "sets.csv"))


def credit(name: str) -> str | None:
    """Such as `jobshop/ft: Fisher and Thompson 1963, from tamy0612/JSPLIB`."""
    origins = [
        origin
        for origin in known_origins()
        if origin.set == name or origin.set == TREE == name.partition("/")[0]
    ]
    repositories = " and ".join(origin.repository for origin in origins)
    return f"{name}: {origins[0].authors}, from {repositories}" if origins else None


def set_of(file: Path) -> str:
    """The name that a file's set would have: `<problem>/<set>`."""
    return "/".join(Path(os.path.normpath(file.absolute())).parts[-3:-1])
