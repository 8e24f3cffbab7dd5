"""The cells of a delimited file, by column, and the role of each column."""

import csv
import io
import re
from collections.abc import Callable, Mapping, Sequence
from itertools import islice
from pathlib import Path

from portfolio.errors import InputError
from portfolio.results.formats.headings import (
    HEADINGS,
    PROOF_FLAGS,
    SENSES,
    STATUSES,
    column_name,
    headed,
    unguarded,
    word_of,
)
from portfolio.results.formats.imported import clean_name
from portfolio.results.formats.numbers import GAVE_UP, NO_VALUE, is_number
from solver_core.errors import unknown

LINES_BEFORE_HEADER = 50
MOST_COLUMNS = 200
USUAL_METRICS = ("nodes", "backtracks", "fails", "failures", "conflicts", "branches", "memory")
REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks")
_SUMMARY = re.compile(r"(totals?|sum|(geo(metric)?\W*)?mean|average|avg|median|#? ?solved)\W*", re.IGNORECASE)
_WHOLE = re.compile(r"([+-]?[0-9]{1,18})([.,]0{1,2})?")


def find_header(text: str, given: Mapping[str, str]) -> tuple[int, str] | None:
    """How many lines stand before the header, and its delimiter. One that names a solver goes first."""
    candidates = _candidates(text)

    def has(role: str, cells: list[str]) -> bool:
        return given[role] in cells if role in given else bool(headed(HEADINGS[role], cells))

    for roles in ("instance", "solver"), ("instance",):
        for skipped, delimiter, cells in candidates:
            if all(has(role, cells) for role in roles):
                return skipped, delimiter
    # A spreadsheet with a column per solver often has nothing in its corner.
    return next(((skipped, mark) for skipped, mark, cells in candidates[:1] if not cells[0]), None)


def _candidates(text: str) -> list[tuple[int, str, list[str]]]:
    """The first lines, split at each delimiter that gives two cells or more."""
    lines = text[: 2**20].split("\n", LINES_BEFORE_HEADER + 1)[: LINES_BEFORE_HEADER + 1]
    split = (
        (skipped, mark, [column_name(cell.strip(' "')) for cell in line.split(mark, MOST_COLUMNS)])
        for skipped, line in enumerate(lines)
        for mark in ",;\t|"
    )
    return [each for each in split if sum(map(bool, each[2])) > 1]


def _no_header(text: str, path: Path | None, given: Mapping[str, str]) -> InputError:
    candidates = _candidates(text)
    if not candidates:
        cause = "expected a header with the columns instance, solver and a metric, or a JSON profile, "
        return InputError(cause + "or a perprof table", path, 1)
    skipped, _, cells = max(candidates, key=lambda each: len(each[2]))
    if "instance" in given:
        return InputError(f"{unknown('column', given['instance'], cells):.300}", path, skipped + 1)
    cause = f"none of the columns {', '.join(cells):.200} names the instance: give --column instance=HEADING"
    return InputError(cause, path, skipped + 1)


class Sheet:
    """The cells by heading, the heading of each role that some column has, and the line of each row."""

    def __init__(self, text: str, path: Path | None, given: Mapping[str, str]) -> None:
        self.path = path
        found = find_header(text, given)
        if not found:
            raise _no_header(text, path, given)
        skipped, self.delimiter = found
        self.header_line = skipped + 1
        self.lines: list[int] = []
        header, rows = self._read(text, skipped)
        if not header[0].strip() and not headed(HEADINGS["instance"], map(column_name, header)):
            header[0] = "instance"
        self.columns: dict[str, Sequence[str]] = {}
        self._spellings = {column_name(cell): cell for cell in header}
        for position, name in enumerate(map(column_name, header)):
            if name in self.columns:
                raise self.header_error(f"two columns are named {name!r}")
            if name:
                self.columns[clean_name("column", name, path, self.header_line)] = [r[position] for r in rows]
        for heading in set(given.values()) - self.columns.keys():
            raise self.header_error(f"{unknown('column', heading, self.columns):.300}")
        self.roles = dict(given)
        for role, usual in HEADINGS.items():
            for heading in headed(usual, self.unused):
                if role not in self.roles and (heading == role or self._suits(role, heading)):
                    self.roles[role] = heading
        if "instance" not in self.roles:
            raise self.header_error("the header has no column 'instance'")
        if not rows:
            raise self.header_error("the header has no rows below it")

    @property
    def unused(self) -> list[str]:
        return [heading for heading in self.columns if heading not in self.roles.values()]

    def header_error(self, cause: str) -> InputError:
        return InputError(cause, self.path, self.header_line)

    def has_numbers(self, heading: str) -> bool:
        return any(map(is_number, dict.fromkeys(self.columns[heading])))

    def _suits(self, role: str, heading: str) -> bool:
        """A heading such as `result` or `run` may mean something else, which its cells show."""
        cells = (cell.strip() for cell in dict.fromkeys(self.columns[heading]))
        if role == "status" and headed(PROOF_FLAGS, [heading]):
            return set(map(word_of, cells)) <= {"0", "1", "yes", "no", "true", "false"}
        if role == "status":
            return heading == "solved" or any(word_of(cell) in STATUSES for cell in cells)
        if role == "seed":
            return all(map(_WHOLE.fullmatch, cells))
        if role == "sense":
            return all(word_of(cell) in SENSES for cell in cells)
        if role == "limit" and heading == "timeout" and set(cells) <= {"0", "1"}:
            return False
        if role == "objective" and "time" not in self.roles and not heading.startswith("obj"):
            return False
        return role in ("instance", "solver", "labels") or self.has_numbers(heading)

    def drop_summaries(self) -> list[str]:
        """Rows such as `Total` at the foot of a table are no instances. Returns their names."""
        names = self.columns[self.roles["instance"]]
        end = len(names)
        while end > 1 and _SUMMARY.fullmatch(names[end - 1].strip()):
            end -= 1
        self.columns = {heading: cells[:end] for heading, cells in self.columns.items()}
        self.lines = self.lines[:end]
        return [name.strip() for name in names[end:]]

    def _holds_results(self, heading: str) -> bool:
        """Also a column without any value: that solver solved nothing."""
        words = set(map(word_of, self.columns[heading]))
        is_empty = words <= NO_VALUE and heading not in REMARKS
        return self.has_numbers(heading) or not GAVE_UP.isdisjoint(words) or is_empty

    def unfold(self, metric: str) -> list[str]:
        """If there is a column per solver, makes it a row per run. Returns those solvers."""
        solvers = list(filter(self._holds_results, self.unused))
        if len(solvers) < 2 or {"solver", "status", "time", "objective"} & self.roles.keys():
            return []
        if {metric, *USUAL_METRICS}.intersection(solvers):
            return []
        names = [self._spellings.get(heading, heading) for heading in solvers]
        columns = {heading: list(self.columns[heading]) * len(solvers) for heading in self.roles.values()}
        columns["solver"] = [name for name in names for _ in self.lines]
        columns[metric] = [cell for heading in solvers for cell in self.columns[heading]]
        self.columns, self.lines = dict(columns), self.lines * len(solvers)
        self.roles |= {role: role for role in ("solver", "time", "objective") if role in columns}
        return [name.strip() for name in names]

    def _read(self, text: str, skipped: int) -> tuple[list[str], list[list[str]]]:
        lines = islice(io.StringIO(text), skipped, None)
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=True)
        rows, line = [], skipped
        try:
            header = next(reader)
            while header and not header[-1].strip():
                header.pop()
            width, line = len(header), skipped + reader.line_num
            if width > MOST_COLUMNS:
                raise InputError(f"has more columns than the limit of {MOST_COLUMNS}", self.path, line)
            for cells in reader:
                first, line = line + 1, skipped + reader.line_num
                if len(cells) != width or not cells[0].strip() or cells[0][0] == "#":
                    if _is_filler(cells, width):
                        continue
                    if len(cells) < width or "".join(cells[width:]).strip():
                        raise InputError(self._misfit(cells, width), self.path, first)
                if cells[0] != header[0] or cells[:width] != header:  # joined files repeat their header
                    rows.append(cells)
                    self.lines.append(first)
        except csv.Error as error:
            raise InputError(f"a quoted cell is broken or too long: {error}", self.path, line + 1) from None
        return header, rows

    def _misfit(self, cells: list[str], width: int) -> str:
        cause = f"the row has {len(cells)} cell(s), and the header {width}"
        if len(cells) < width:
            return f"{cause}: is the file cut off?"
        return f"{cause}: quote each name or number that holds {self.delimiter!r}"

    def each_distinct(self, column: str, convert: Callable[[str, int], object]) -> list:
        """Converts each distinct cell once, given the first line that holds it."""
        cells = self.columns[column]
        first_line = dict(zip(reversed(cells), reversed(self.lines), strict=True))
        known = {cell: convert(cell, first_line[cell]) for cell in dict.fromkeys(cells)}
        return [known[cell] for cell in cells]

    def names(self, what: str, column: str) -> list[str]:
        return self.each_distinct(
            column, lambda cell, line: clean_name(what, unguarded(cell), self.path, line)
        )

    def seed(self, cell: str, line: int) -> int:
        if whole := _WHOLE.fullmatch(cell.strip()):
            return int(whole[1])
        raise InputError(f"the seed {cell[:40]!r} is not a whole number of up to 18 digits", self.path, line)

    def status(self, cell: str, line: int) -> str:
        word = word_of(cell).strip("=")  # as in MiniZinc's =====UNKNOWN=====
        if headed(PROOF_FLAGS, [self.roles["status"]]):
            word = {"1": "optimal", "yes": "optimal", "true": "optimal", "0": "no"}.get(word, word)
        if self.roles["status"] == "solved":  # there 1 means yes; under `status` it may be an exit code
            word = {"1": "yes", "0": "no"}.get(word, word)
        if word not in STATUSES:
            raise InputError(unknown("status", cell[:40], STATUSES), self.path, line)
        return STATUSES[word]

    def sense(self, cell: str, line: int) -> str:
        if word_of(cell) not in SENSES:
            raise InputError(unknown("sense", cell[:40], filter(None, SENSES)), self.path, line)
        return SENSES[word_of(cell)]

    def labels(self, cell: str, line: int) -> tuple[str, ...]:
        words = filter(str.strip, re.split("[|;]", unguarded(cell)))
        return tuple(clean_name("label", word, self.path, line) for word in words)


def _is_filler(cells: list[str], width: int) -> bool:
    """An empty row, or a comment. A name may start with # too, but then its row is whole and has a number."""
    text = "".join(cells).strip()
    is_whole = len(cells) >= width and any(map(is_number, cells))
    return not text or (text.startswith("#") and (not is_whole or cells[0].lstrip()[1:2] == " "))
