"""The tables of perprof-py: a file per solver, with an optional YAML header."""

import json
import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from portfolio.analysis.dataset import Dataset
from portfolio.errors import InputError
from portfolio.reading.text import plain_path, read_text
from portfolio.results.formats.exported import Export
from portfolio.results.formats.imported import Remarks, clean_name, imported_dataset, split_seeds
from portfolio.results.formats.numbers import Numbers, is_number
from solver_core.errors import unknown

SUFFIX = ".table"
COLUMNS = {"col_name": 1, "col_exit": 2, "col_time": 3, "col_fval": 4, "col_primal": 5, "col_dual": 6}
KEYS = ("algname", "success", "free_format", "mintime", "maxtime", "subset", *COLUMNS)
LONGEST_HEADER = 10_000
# What perprof has no key for stands in comments of the header.
_OURS = re.compile(r"# portfolio-1 (seeds|objective|left_out|doubt): (.*)")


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
        self.ours: dict[str, str] = {}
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
            self.ours = {found[1]: found[2] for line in lines[start:end] if (found := _OURS.match(line))}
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


def read_perprof(paths: Sequence[Path], maximize: bool) -> Dataset:
    """As in perprof, an instance that a solver's table lacks counts as unsolved."""
    tables: dict[str, pd.DataFrame] = {}
    remarks = Remarks()
    for path in paths:
        lines = read_text(path).split("\n")
        header = _Header(lines, path)
        solver = clean_name(
            "solver", header.text("algname", plain_path(path).stem), path, header.line("algname")
        )
        if solver in tables:
            raise InputError(f"another table is also of {solver!r}", path, header.line("algname"))
        tables[solver] = _runs(lines, header, path, solver)
        remarks.add([header.ours.get("left_out", "")], [header.ours.get("doubt", "")])
    runs = pd.concat(tables.values(), ignore_index=True)
    name = paths[0].absolute().parent.name if len(paths) > 1 else plain_path(paths[0]).stem
    metrics = {"time": runs["time"].to_numpy()}
    return imported_dataset(
        runs, metrics, paths, remarks, maximize, name=name, seconds={"time": 1.0}, missing_is_unsolved=True
    )


def _runs(lines: list[str], header: _Header, path: Path, solver: str) -> pd.DataFrame:
    columns = [header.column(key) for key in ("col_name", "col_exit", "col_time")]
    columns += [3, 4] * ("objective" in header.ours)
    success = {flag.strip().lower() for flag in header.text("success", "c").split(",")}
    free_format = header.text("free_format").lower() in ("true", "yes", "on")
    line_of: dict[str, int] = {}
    solved, cells, objectives = [], [], []
    for number, line in enumerate(lines[header.length :], header.length + 1):
        words = line.split()
        if not words or words[0].startswith("#"):
            continue
        if len(words) <= max(columns):
            raise InputError(
                f"expected {max(columns) + 1} columns, with a name, a flag and a cost", path, number
            )
        name, flag, cost, *more = (words[column] for column in columns)
        name = clean_name("instance", name, path, number)
        if flag.lower() not in success and flag.lower() != "d" and not free_format:
            cause = f"the flag {flag[:40]!r} is neither d nor a success: list it under `success`, "
            raise InputError(cause + "or set `free_format: true` to count it as a failure", path, number)
        if line_of.setdefault(name, number) != number:
            raise InputError(f"{name} is already on line {line_of[name]}", path, number)
        solved.append(flag.lower() in success)
        cells.append(cost)
        objectives.append(more)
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
    runs["limit"] = header.number("maxtime", math.nan)
    if "objective" in header.ours:
        values, signs = (numbers.read("the objective", own) for own in zip(*objectives, strict=True))
        runs = runs.assign(objective=values, sense=np.where(signs < 0, "maximize", "minimize"))
    if "seeds" in header.ours:
        runs = split_seeds(runs, path)
    if header.text("subset"):
        subset = clean_name("subset", header.text("subset"), path, header.line("subset"))
        runs = runs[runs["instance"].isin(read_text(path.parent / subset).split())]
        if runs.empty:
            raise InputError(f"no row is in the subset {subset}", path, header.line("subset"))
    return runs


def write_perprof(export: Export) -> dict[str, str]:
    """The text of each file, by name. Perprof refuses a cost of 0, so that becomes a small one."""
    costs, cutoff = export.costs, export.costs.cutoff
    names = _instance_names(costs.dataset.instances.names)
    cases = [
        names[code] + f"@{seed}" * export.has_seeds
        for code, seed in zip(costs.instance, costs.seed, strict=True)
    ]
    smallest = costs.values[costs.values > 0].min(initial=2.0)
    values = np.where(costs.values == 0, min(smallest / 2, costs.resolution), costs.values)
    ours = {"seeds": "after the @" * export.has_seeds, "left_out": export.left_out, "doubt": export.doubt}
    ours["objective"] = "in column 4, and in column 5 is -1 if it is maximised" * (
        export.objectives is not None
    )
    header = ["success: c", "free_format: True"]
    if cutoff.source == "stated":  # perprof takes a run at maxtime as unsolved
        beyond = math.nextafter(cutoff.value, math.inf)
        header.append(f"maxtime: {beyond if (values == cutoff.value).any() else cutoff.value:.17e}")
    header += [f"# portfolio-1 {key}: {text[:1000]}" for key, text in ours.items() if text]
    unsolved = math.inf if cutoff.source == "unknown" else cutoff.value or 1.0
    files = {}
    for column, solver in enumerate(costs.solvers):
        rows = [
            f"{name} d {unsolved}" if math.isinf(cost) else f"{name} c {cost}"
            for name, cost in zip(cases, values[:, column].tolist(), strict=True)
        ]
        if export.objectives is not None:
            more = zip(rows, export.objectives[costs.kept, column], export.sign[costs.kept], strict=True)
            rows = [f"{row} {objective} {sign}" for row, objective, sign in more]
        algname = f"algname: {json.dumps(solver, ensure_ascii=False)}"
        stem = re.sub(r"[^A-Za-z0-9+-]+", "_", solver)[:60]
        files[f"{column + 1:03}-{stem}{SUFFIX}"] = "\n".join(["---", algname, *header, "---", *rows, ""])
    return files


def _instance_names(given: Sequence[str]) -> list[str]:
    names: dict[str, None] = {}
    for own in given:
        name = stem = re.sub(r"^[#-]|[\s_]", "-", own).lstrip("-") or "instance"
        while name in names:  # perprof itself turns underscores into hyphens
            name = f"{stem}~{len(names)}" if name == stem else f"{name}~"
        names[name] = None
    return list(names)
