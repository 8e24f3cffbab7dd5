"""The tables of perprof-py: a file per solver, with an optional YAML header."""

import json
import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from portfolio.analysis.costs import Costs
from portfolio.analysis.dataset import Dataset
from portfolio.errors import InputError
from portfolio.reading.text import read_text
from portfolio.results.formats.imported import clean_name, imported_dataset
from portfolio.results.formats.numbers import Numbers, is_number
from solver_core.errors import unknown

SUFFIX = ".table"
COLUMNS = {"col_name": 1, "col_exit": 2, "col_time": 3, "col_fval": 4, "col_primal": 5, "col_dual": 6}
KEYS = ("algname", "success", "free_format", "mintime", "maxtime", "subset", *COLUMNS)
LONGEST_HEADER = 10_000


def looks_like_perprof(text: str) -> bool:
    if text.lstrip()[:5].lower().startswith(("---", "#name")):
        return True
    first = re.search(r"^[ \t]*[^#\s].*", text, re.MULTILINE)
    words = first[0].split() if first else []
    return len(words) >= 3 and words[1].lower() in ("c", "d") and is_number(words[2])


class _Header:
    def __init__(self, lines: list[str], path: Path) -> None:
        self._path = path
        self._entries: dict[str, tuple[str, int]] = {}  # the value and its line
        self.length = next((number for number, line in enumerate(lines) if line.strip()), 0)
        first = lines[self.length].strip()
        if first.lower().startswith("#name "):
            self._entries["algname"] = first[6:], self.length + 1
        elif first == "---":
            start = self.length + 1
            end = next((n for n in range(start, len(lines)) if lines[n].strip() == "---"), None)
            if end is None:
                raise InputError("the header is not closed by a line of ---", path, start)
            self._parse("\n".join(lines[start:end]).expandtabs(), start + 1)
            self.length = end + 1

    def _parse(self, text: str, first_line: int) -> None:
        if len(text) > LONGEST_HEADER or text.count("[") + text.count("{") + text.count("- ") > 100:
            raise InputError("the header is too long or too deeply nested", self._path, first_line)
        try:
            root = yaml.compose(text, yaml.SafeLoader)
        except yaml.YAMLError as error:
            line = first_line + getattr(getattr(error, "problem_mark", None), "line", 0)
            raise InputError("the header is not valid YAML", self._path, line) from None
        if root is not None and not isinstance(root, yaml.MappingNode):
            raise InputError("the header must hold keys and values", self._path, first_line)
        for key, value in root.value if root else ():
            line = first_line + key.start_mark.line
            items = value.value if isinstance(value, yaml.SequenceNode) else [value]
            if not all(isinstance(node, yaml.ScalarNode) for node in (key, *items)):
                raise InputError("expected a key and a plain value", self._path, line)
            name = key.value.lower()
            if name not in KEYS:
                raise InputError(unknown("key", key.value, KEYS), self._path, line)
            if name in self._entries:
                raise InputError(f"the key {name!r} is given twice", self._path, line)
            self._entries[name] = ",".join(item.value for item in items), line

    def text(self, key: str, default: str = "") -> str:
        return self._entries.get(key, (default, 0))[0]

    def line(self, key: str) -> int:
        return self._entries.get(key, ("", 1))[1]

    def number(self, key: str, default: float) -> float:
        if key not in self._entries:
            return default
        cells = [self.text(key)]
        (value,) = Numbers([cells], [self.line(key)], self._path, False).read(key, cells)
        return default if math.isnan(value) else value

    def column(self, key: str) -> int:
        position = self.number(key, COLUMNS[key])
        if position < 1 or position != int(position):
            raise InputError(f"{key} must be a whole number of 1 or more", self._path, self.line(key))
        return int(position) - 1


def read_perprof(paths: Sequence[Path]) -> Dataset:
    """As in perprof, an instance that a solver's table lacks counts as unsolved."""
    tables: dict[str, pd.DataFrame] = {}
    for path in paths:
        lines = read_text(path).split("\n")
        header = _Header(lines, path)
        solver = clean_name("solver", header.text("algname", path.stem), path, header.line("algname"))
        if solver in tables:
            raise InputError(f"another table is also of {solver!r}", path, header.line("algname"))
        tables[solver] = _runs(lines, header, path, solver)
    runs = pd.concat(tables.values(), ignore_index=True)
    name = paths[0].absolute().parent.name if len(paths) > 1 else paths[0].stem
    return imported_dataset(
        runs, {"time": runs["time"].to_numpy()}, paths[0], name=name, missing_is_unsolved=True
    )


def _runs(lines: list[str], header: _Header, path: Path, solver: str) -> pd.DataFrame:
    columns = [header.column(key) for key in ("col_name", "col_exit", "col_time")]
    success = {flag.strip().lower() for flag in header.text("success", "c").split(",")}
    free_format = header.text("free_format").lower() in ("true", "yes", "on")
    line_of: dict[str, int] = {}
    solved, cells = [], []
    for number, line in enumerate(lines[header.length :], header.length + 1):
        words = line.split()
        if not words or words[0].startswith("#"):
            continue
        if len(words) <= max(columns):
            raise InputError(
                f"expected {max(columns) + 1} columns, with a name, a flag and a cost", path, number
            )
        name, flag, cost = (words[column] for column in columns)
        name = clean_name("instance", name, path, number)
        if flag.lower() not in success and flag.lower() != "d" and not free_format:
            cause = f"the flag {flag[:40]!r} is neither d nor a success: list it under `success`, "
            raise InputError(cause + "or set `free_format: true` to count it as a failure", path, number)
        if line_of.setdefault(name, number) != number:
            raise InputError(f"{name} is already on line {line_of[name]}", path, number)
        solved.append(flag.lower() in success)
        cells.append(cost)
    if not cells:
        raise InputError("the table has no rows", path, len(lines))
    numbers = Numbers([cells], list(line_of.values()), path, False)
    time = numbers.read("the cost", cells)
    for row in np.flatnonzero(np.array(solved) & (time < 0))[:1]:
        raise numbers.error("the cost is negative", row)
    time = np.maximum(np.where(time < 0, np.nan, time), header.number("mintime", 0))
    status = np.where(np.array(solved) & (time < header.number("maxtime", math.inf)), "solved", "unknown")
    runs = pd.DataFrame(
        {"instance": list(line_of), "solver": solver, "seed": 1, "status": status, "time": time}
    )
    if header.text("subset"):
        subset = clean_name("subset", header.text("subset"), path, header.line("subset"))
        runs = runs[runs["instance"].isin(read_text(path.parent / subset).split())]
        if runs.empty:
            raise InputError(f"no row is in the subset {subset}", path, header.line("subset"))
    return runs


def write_perprof(costs: Costs) -> dict[str, str]:
    """The text of each file, by name. Perprof refuses a cost of 0, so that becomes a small one."""
    names: dict[str, None] = {}
    for case in costs.case_names():
        name = stem = re.sub(r"^[#-]|[\s_]", "-", case).lstrip("-") or "instance"
        while name in names:  # perprof itself turns underscores into hyphens
            name = f"{stem}~{len(names)}" if name == stem else f"{name}~"
        names[name] = None
    smallest = costs.values[costs.values > 0].min(initial=2.0)
    values = np.where(costs.values == 0, smallest / 2, costs.values)
    files = {}
    for number, (solver, column) in enumerate(zip(costs.solvers, values.T.tolist(), strict=True), 1):
        rows = (
            f"{name} d {costs.cutoff or 1.0}" if math.isinf(cost) else f"{name} c {cost}"
            for name, cost in zip(names, column, strict=True)
        )
        algname = json.dumps(solver, ensure_ascii=False)
        header = ["---", f"algname: {algname}", "success: c", "free_format: True", "---"]
        stem = re.sub(r"[^A-Za-z0-9+-]+", "_", solver)[:60]
        files[f"{number:03}-{stem}{SUFFIX}"] = "\n".join([*header, *rows, ""])
    return files
