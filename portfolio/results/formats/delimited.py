"""CSV: a row per run, with the columns instance, solver, a metric and optionally status."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from portfolio.analysis.costs import Costs
from portfolio.analysis.dataset import QUALITY_METRICS, Dataset
from portfolio.analysis.statuses import BROKEN, SOLVED
from portfolio.errors import InputError
from portfolio.results.formats.csv_text import csv_text
from portfolio.results.formats.imported import clean_name, imported_dataset
from portfolio.results.formats.numbers import Numbers, is_number
from solver_core.errors import unknown

LINES_BEFORE_HEADER = 50
MOST_COLUMNS = 200
SYNONYMS = {"solved": "status", "label": "labels"}
NOT_METRICS = {"instance", "solver", "seed", "status", "labels", "bound", "solutions", "setup_time", "key"}
NOT_METRICS |= {
    "problem",
    "propagators",
    "search",
    "notes",
    "host",
    "cpu",
    "engine",
    "matching",
    "tree_nodes",
    "version",
    "replayed",
}
STATUSES = {
    word: status
    for status, words in {
        "optimal": "optimal optimum opt optimum-found optimal-solution",
        "infeasible": "infeasible unsat unsatisfiable",
        "solved": "solved ok success converged complete finished sat satisfiable true yes c",
        "feasible": "feasible satisfied suboptimal",
        "unknown": "unknown unsolved timeout time-out timed-out time-limit timelimit limit to "
        "fail failed failure false no d",
        "memory-out": "memory-out memout mo oom out-of-memory",
        "error": "error crash crashed",
        "invalid": "invalid wrong",
    }.items()
    for word in words.split()
}


def find_header(text: str) -> tuple[int, str] | None:
    """How many lines stand before the header, and its delimiter."""
    for skipped, line in enumerate(_first_lines(text)):
        for delimiter in ",;\t|":
            if {"instance", "solver"} <= {_column_name(cell.strip(' "')) for cell in line.split(delimiter)}:
                return skipped, delimiter
    return None


def read_delimited(text: str, path: Path | None, wanted_metric: str | None) -> Dataset:
    table = _Table(text, path)
    runs = pd.DataFrame({what: table.names(what) for what in ("instance", "solver")})
    runs["seed"] = table.each_distinct("seed", table.seed) if "seed" in table.columns else 1
    table.refuse_repeats(runs)
    if "status" in table.columns:
        runs["status"] = table.each_distinct("status", table.status)
    metrics, cautions = _metrics(table, runs, (wanted_metric or "").strip().lower())
    if "status" not in runs:
        cautions += [
            f"The column {name} looks like a status, and is ignored: name it status."
            for name, cells in table.columns.items()
            if name not in ("instance", "solver") and all(_word(cell) in STATUSES for cell in set(cells))
        ]
        runs["status"] = np.where(np.isnan(next(iter(metrics.values()))), "unknown", "solved")
    if "objective" in metrics:
        runs["objective"] = metrics["objective"]
    for name in {"cpu", "version"} & table.columns.keys():
        runs[name] = [cell.strip() for cell in table.columns[name]]
    solved = runs["status"].isin(SOLVED).to_numpy()
    finished = np.array([cell.strip().lower() == "true" for cell in table.columns.get("replayed", ())])
    if finished.any():
        solved = finished & ~runs["status"].isin(BROKEN).to_numpy()
    labels: dict[str, dict[str, None]] = defaultdict(dict)
    if "labels" in table.columns:
        for instance, own in zip(runs["instance"], table.each_distinct("labels", table.labels), strict=True):
            labels[instance].update(own)
    return imported_dataset(
        runs,
        metrics,
        path,
        solved=solved,
        replayed=bool(finished.any()),
        labels={instance: list(own) for instance, own in labels.items()},
        cautions=cautions,
    )


def write_delimited(costs: Costs) -> str:
    """The compared costs. An unsolved run has none."""
    dataset, solvers, values = costs.dataset, len(costs.solvers), costs.values.ravel()
    names = np.array(dataset.instances.names, object)[costs.instance]
    table = pd.DataFrame({"instance": names.repeat(solvers), "solver": costs.solvers * len(names)})
    if costs.criteria.seeds == "each":
        table["seed"] = costs.seed.repeat(solvers)
    table["status"] = np.where(np.isinf(values), "unsolved", "solved")
    table[costs.metric] = np.where(np.isinf(values), np.nan, values)
    if dataset.label_names:
        table["labels"] = np.repeat(["|".join(dataset.labels.get(name, ())) for name in names], solvers)
    return csv_text(table)


def _first_lines(text: str) -> list[str]:
    return text[: 2**20].split("\n", LINES_BEFORE_HEADER + 1)[: LINES_BEFORE_HEADER + 1]


def _column_name(cell: str) -> str:
    return " ".join(_unguarded(cell).replace("\u200b", "").lower().split())


def _word(cell: str) -> str:
    return re.sub(r"[\s_]+", "-", cell.strip().lower())


def _unguarded(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running a name."""
    return re.sub(r"^'(?=[=+\-@])", "", cell)


class _Table:
    """The cells by column, and the line of each row."""

    def __init__(self, text: str, path: Path | None) -> None:
        self.path = path
        found = find_header(text)
        if not found:
            lines = enumerate(_first_lines(text), 1)
            near = next((n for n, line in lines if re.search("instance|solver", line, re.IGNORECASE)), 1)
            raise InputError(
                "expected a header with the columns instance, solver and a metric, "
                "or a JSON profile, or a perprof table",
                path,
                near,
            )
        skipped, self.delimiter = found
        self.header_line = skipped + 1
        self.lines: list[int] = []
        self._headings, rows = self._read(text, skipped)
        self.columns: dict[str, Sequence[str]] = {}
        for position, heading in enumerate(self._headings):
            name = heading if SYNONYMS.get(heading) in self._headings else SYNONYMS.get(heading, heading)
            if name in self.columns:
                raise InputError(f"two columns are named {name!r}", path, self.header_line)
            if name:
                self.columns[clean_name("column", name, path, self.header_line)] = [r[position] for r in rows]
        for name in ("instance", "solver"):
            if name not in self.columns:
                raise InputError(f"the header has no column {name!r}", path, self.header_line)
        if not rows:
            raise InputError("the header has no rows below it", path, self.header_line)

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
        return [_column_name(cell) for cell in header], rows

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

    def names(self, what: str) -> list[str]:
        return self.each_distinct(
            what, lambda cell, line: clean_name(what, _unguarded(cell), self.path, line)
        )

    def seed(self, cell: str, line: int) -> int:
        if whole := re.fullmatch(r"([+-]?[0-9]{1,18})([.,]0{1,2})?", cell.strip()):
            return int(whole[1])
        raise InputError(f"the seed {cell[:40]!r} is not a whole number of up to 18 digits", self.path, line)

    def status(self, cell: str, line: int) -> str:
        word = _word(cell)
        if (
            "status" not in self._headings
        ):  # under `solved`, 1 means yes; under `status` it may be an exit code
            word = {"1": "yes", "0": "no"}.get(word, word)
        if word not in STATUSES:
            raise InputError(unknown("status", cell[:40], STATUSES), self.path, line)
        return STATUSES[word]

    def labels(self, cell: str, line: int) -> dict[str, None]:
        words = filter(str.strip, re.split("[|;]", _unguarded(cell)))
        return dict.fromkeys(clean_name("label", word, self.path, line) for word in words)

    def refuse_repeats(self, runs: pd.DataFrame) -> None:
        for row in np.flatnonzero(runs.duplicated())[:1]:
            earlier = self.lines[int((runs == runs.iloc[row]).all(axis=1).argmax())]
            raise InputError(
                f"{runs['solver'][row]} on {runs['instance'][row]} is already on line {earlier}: "
                "tell repeated runs apart with a seed column",
                self.path,
                self.lines[row],
            )


def _is_filler(cells: list[str], width: int) -> bool:
    """An empty row, or a comment. A name may start with # too, but then its row is whole and has a number."""
    text = "".join(cells).strip()
    is_whole = len(cells) >= width and any(map(is_number, cells))
    return not text or (text.startswith("#") and (not is_whole or cells[0].lstrip()[1:2] == " "))


def _metrics(table: _Table, runs: pd.DataFrame, wanted: str) -> tuple[dict[str, np.ndarray], list[str]]:
    """The numeric columns, the main one first. A fault in another only costs that column."""
    names = [
        name
        for name, cells in table.columns.items()
        if name in (wanted, "time") or (name not in NOT_METRICS and any(map(is_number, dict.fromkeys(cells))))
        if name not in ("instance", "solver", "seed", "status")
    ]
    if not names:
        raise InputError("no column holds a metric, such as time", table.path, table.header_line)
    if wanted and wanted not in names:
        raise InputError(unknown("metric", wanted, names), table.path, table.header_line)
    names.sort(key=lambda name: (name != wanted, name != "time", "time" not in name, name in QUALITY_METRICS))
    numbers = Numbers(
        [table.columns[name] for name in names], table.lines, table.path, table.delimiter == ";"
    )
    unsolved = ~runs["status"].isin(SOLVED).to_numpy() if "status" in runs else np.zeros(len(runs), bool)
    metrics, cautions = {}, []
    for name in names:
        try:
            values = numbers.read(name, table.columns[name])
            if name != "objective":
                values[unsolved & (values < 0)] = np.nan
                for row in np.flatnonzero(values < 0)[:1]:
                    raise numbers.error(f"{name} is negative: leave it empty if the run failed", row)
            metrics[name] = values
        except InputError as error:
            if name == names[0]:
                raise
            cautions.append(f"The column {name} is left out: line {error.line}: {error.cause}.")
    return metrics, cautions
