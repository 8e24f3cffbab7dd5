"""CSV: a row per run or a column per solver, in one file or in one for each solver."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from portfolio.analysis.cautions import listed
from portfolio.analysis.costs import Criteria
from portfolio.analysis.dataset import QUALITY_METRICS, Dataset
from portfolio.analysis.statuses import SOLVED
from portfolio.errors import InputError
from portfolio.reading.text import plain_path
from portfolio.results.formats.headings import (
    DUAL_BOUNDS,
    HEADINGS,
    STATUSES,
    headed,
    parse_columns,
    seconds_in,
    word_of,
)
from portfolio.results.formats.imported import Remarks, imported_dataset
from portfolio.results.formats.numbers import Numbers
from portfolio.results.formats.sheet import Sheet
from solver_core.errors import unknown

NOT_METRICS = {"solutions", "setup_time", "key", "problem", "propagators", "search", "notes", "host", "cpu"}
NOT_METRICS |= {"engine", "matching", "tree_nodes", "version", "replayed", "workers", "left_out", "doubt"}
NUMBERS = ("objective", "bound", "limit", "solution_time")  # roles, beside the metrics
TEXTS = ("cpu", "version", "workers")


def read_delimited(texts: Sequence[tuple[str, Path | None]], criteria: Criteria) -> Dataset:
    remarks = Remarks()
    files = [_File(text, path, criteria, remarks, is_alone=len(texts) == 1) for text, path in texts]
    clock, unit = next(((file.clock, file.unit) for file in files if file.clock), (None, 1.0))
    for file in files:
        file.measure_time_as(clock, unit)
    runs = pd.concat([file.runs for file in files], ignore_index=True)
    _refuse_repeats(runs, files)
    _fail_without_solution(runs, remarks)
    measures = pd.concat([file.metrics for file in files], ignore_index=True)
    labels: dict[str, dict[str, None]] = defaultdict(dict)
    for file in files:
        for instance, own in file.labels():
            labels[instance].update(dict.fromkeys(own))
    path = texts[0][1]
    if criteria.maximize and "objective" not in runs:
        if files[0].is_wide:
            raise InputError("--maximize needs objectives: if the cells are, give --metric objective", path)
        if set(measures) - {clock}:
            raise InputError("--maximize needs an objective: give --column objective=HEADING", path)
    return imported_dataset(
        runs,
        {str(name): column.to_numpy() for name, column in measures.items()},
        [path for _, path in texts if path],
        remarks,
        maximize=criteria.maximize,
        objective_names=["objective", *(file.sheet.roles.get("objective", "") for file in files)],
        name="table"
        if path is None
        else plain_path(path).stem
        if len(texts) == 1
        else path.absolute().parent.name,
        clock=clock,
        seconds={name: seconds_in(name) or 1.0 for name in map(str, measures) if "time" in name}
        | ({clock: unit} if clock else {}),
        labels={instance: list(own) for instance, own in labels.items()},
    )


class _File:
    """The runs of one file, with a column for each role, and their metrics, the main one first."""

    def __init__(
        self, text: str, path: Path | None, criteria: Criteria, remarks: Remarks, is_alone: bool
    ) -> None:
        self.sheet = sheet = Sheet(text, path, parse_columns(criteria.columns))
        self._remarks, self._wanted = remarks, (criteria.metric or "").strip().lower()
        if "solver" not in sheet.roles and (summaries := sheet.drop_summaries()):
            remarks.assumptions.append(f"The summary rows are left out: {listed(summaries)}.")
        solvers = sheet.unfold(self._wanted or "time") if is_alone else []
        self.is_wide = bool(solvers)
        if solvers:
            remarks.assumptions.append(
                f"The columns {listed(solvers)} are taken as solvers, "
                f"and their cells as {self._wanted or 'time'}."
            )
        self.runs = runs = pd.DataFrame({"instance": sheet.names("instance", sheet.roles["instance"])})
        own_name = plain_path(path).stem if path else "solver"
        runs["solver"] = sheet.names("solver", sheet.roles["solver"]) if "solver" in sheet.roles else own_name
        runs["seed"] = 1
        for role, convert in ("seed", sheet.seed), ("status", sheet.status), ("sense", sheet.sense):
            if role in sheet.roles:
                runs[role] = sheet.each_distinct(sheet.roles[role], convert)
        self._qualify_names()
        for name in sheet.columns.keys() & TEXTS:
            runs[name] = [cell.strip() for cell in sheet.columns[name]]
        if "replayed" in sheet.columns:
            runs["replayed"] = [cell.strip().lower() == "true" for cell in sheet.columns["replayed"]]
        remarks.add(sheet.columns.get("left_out", ()), sheet.columns.get("doubt", ()))
        self._find_more_roles(criteria.maximize)
        self.metrics = self._read_numbers()
        self.unit = seconds_in(sheet.roles.get("time", "")) or 1.0
        for role in {"limit", "solution_time"} & set(runs):
            runs[role] *= (seconds_in(sheet.roles[role]) or self.unit) / self.unit
        runs["presumed"] = "status" not in runs
        runs["states_objectives"] = "objective" in sheet.roles
        runs["ours"] = {"key", "engine", "backtracks"} <= sheet.columns.keys()
        if "status" not in runs:
            self._presume_statuses()
        elif "objective" in runs:
            self._drop_placeholders()

    @property
    def clock(self) -> str | None:
        """The name of the metric that holds the time."""
        heading = self.sheet.roles.get("time")
        return heading if heading in (None, self._wanted) else "time"

    def measure_time_as(self, clock: str | None, unit: float) -> None:
        if self.clock:
            self.metrics[self.clock] *= self.unit / unit
            self.metrics = self.metrics.rename(columns={self.clock: clock})
            for role in {"limit", "solution_time"} & set(self.runs):
                self.runs[role] *= self.unit / unit

    def labels(self) -> list[tuple[str, tuple[str, ...]]]:
        """Without a column of labels, several problems serve as such."""
        sheet = self.sheet
        heading = sheet.roles.get("labels")
        if not heading and "problem" in sheet.unused and len(set(sheet.columns["problem"])) > 1:
            heading = "problem"
        own = sheet.each_distinct(heading, sheet.labels) if heading else []
        return list(dict.fromkeys(zip(self.runs["instance"], own, strict=False)))

    def _qualify_names(self) -> None:
        """It may take two columns to name a run's instance or solver, such as problem and data."""
        sheet, runs, keys = self.sheet, self.runs, ["instance", "solver", "seed"]
        for role in keys[:2]:
            for heading in headed(HEADINGS[role], sheet.unused):
                if (repeats := runs.duplicated(keys).sum()) and all(map(str.strip, sheet.columns[heading])):
                    more = pd.Series(sheet.names(role, heading))
                    joined = more + "/" + runs[role] if role == "instance" else runs[role] + "/" + more
                    if runs.assign(**{role: joined}).duplicated(keys).sum() < repeats:
                        runs[role] = joined

    def _find_more_roles(self, maximize: bool) -> None:
        sheet = self.sheet
        times = [name for name in sheet.unused if "time" in name and name not in (*NOT_METRICS, "timeout")]
        times = [name for name in times if "limit" not in name and sheet.has_numbers(name)]
        if times and "time" not in sheet.roles:
            sheet.roles["time"] = times[0]
        senses = set(self.runs.get("sense", ())) - {""}
        if "bound" not in sheet.roles and len(senses) < 2:
            usual = DUAL_BOUNDS[-1 if maximize or senses == {"maximize"} else 1]
            for heading in headed(usual, sheet.unused)[:1]:
                sheet.roles["bound"] = heading

    def _read_numbers(self) -> pd.DataFrame:
        """A fault in a column other than the main metric only costs that column."""
        sheet, wanted, roles = self.sheet, self._wanted, self.sheet.roles
        headings = {self.clock: roles["time"]} if self.clock else {}
        headings |= {
            name: name
            for name in sheet.unused
            if name not in headings
            and (name == wanted or (name not in NOT_METRICS and sheet.has_numbers(name)))
        }
        if "objective" in roles and sheet.has_numbers(roles["objective"]):
            headings["objective"] = roles["objective"]
        if wanted == roles.get("objective"):
            headings[wanted] = wanted
        if not headings:
            raise sheet.header_error("no column holds a metric, such as time")
        if wanted and wanted not in headings:
            raise sheet.header_error(unknown("metric", wanted, headings))
        names = sorted(
            headings, key=lambda name: (name != wanted, name != self.clock, name in QUALITY_METRICS)
        )
        others = {role: roles[role] for role in NUMBERS[1:] if role in roles}
        cells = {name: sheet.columns[heading] for name, heading in (headings | others).items()}
        numbers = Numbers(list(cells.values()), sheet.lines, sheet.path, sheet.delimiter == ";")
        failed = ~self.runs["status"].isin(SOLVED).to_numpy() if "status" in self.runs else False
        read = {}
        for name in (*names, *others):
            try:
                values = numbers.read(name, cells[name])
                if name in others or headings[name] == roles.get("objective"):
                    self.runs[name] = values
                else:
                    values[failed & (values < 0)] = np.nan
                    for row in np.flatnonzero(values < 0)[:1]:
                        raise numbers.error(f"{name} is negative: leave it empty if the run failed", row)
                read[name] = values
            except InputError as error:
                if name == names[0]:
                    raise
                caution = f"The column {name} is left out: line {error.line}: {error.cause}."
                self._remarks.add([caution], [caution] * (name == "objective"))
        return pd.DataFrame({name: read[name] for name in names if name in read})

    def _drop_placeholders(self) -> None:
        """Scripts write 0 or -1 where a run found nothing, and that would be the best objective of all."""
        runs, objective = self.runs, self.runs["objective"].copy()
        word = pd.Series(self.sheet.each_distinct(self.sheet.roles["status"], lambda cell, _: word_of(cell)))
        word = word.str.strip("=")
        empty = word.isin(["no-solution", "nosolution"]) | ((word == "unknown") & (objective == 0))
        gave_up = runs["status"].isin(["unknown", "memory-out"]) & (word != "unsolved")  # the word of exports
        if (gave_up & (objective == -1))[objective < 0].all():
            empty |= objective == -1
        if (empty := empty & objective.notna()).any():
            runs.loc[empty, "objective"] = np.nan
            self._remarks.assumptions.append(
                f"In {empty.sum():,} unsolved run(s), an objective such as {objective[empty].iloc[0]:g} is "
                "taken to mean no solution."
            )

    def _presume_statuses(self) -> None:
        """A run that has no time gave up, whichever metric is compared."""
        sheet = self.sheet
        main = self.clock if self.clock in self.metrics else self.metrics.columns[0]
        failed = self.metrics[main].isna().to_numpy()
        flags = headed(["timeout", "timed out"], sheet.unused)[:1]
        for heading in flags:
            failed = failed | [word_of(cell) in ("1", "true", "yes") for cell in sheet.columns[heading]]
        self.runs["status"] = np.where(failed, "unknown", "solved")
        self._remarks.assumptions.append(f"No status is given, so a run counts if its {main} has a value.")
        self._remarks.cautions += [
            f"The column {name} looks like a status, and is ignored: give --column status={name}."
            for name in sheet.unused
            if name not in flags and all(word_of(cell) in STATUSES for cell in set(sheet.columns[name]))
        ]


def _fail_without_solution(runs: pd.DataFrame, remarks: Remarks) -> None:
    """Without a status, a run that leaves its objective empty where another has one found nothing."""
    states = runs.pop("states_objectives")
    if "objective" not in runs:
        return
    optimised = runs["instance"].isin(runs.loc[runs["objective"].notna(), "instance"])
    failed = states & optimised & runs["presumed"] & runs["objective"].isna() & (runs["status"] == "solved")
    if failed.any():
        runs.loc[failed, "status"] = "unknown"
        remarks.assumptions.append("A run without an objective is taken to have found no solution.")


def _refuse_repeats(runs: pd.DataFrame, files: Sequence[_File]) -> None:
    keys = runs[["instance", "solver", "seed"]]
    for row in np.flatnonzero(keys.duplicated())[:1]:
        places = [(file.sheet, line) for file in files for line in file.sheet.lines]
        (sheet, line), (other, earlier) = places[row], places[(keys == keys.iloc[row]).all(axis=1).argmax()]
        where = f"line {earlier}" if other is sheet else f"line {earlier} of {other.path}"
        if "solver" not in sheet.roles and other is sheet:
            cause = f"{keys['instance'][row]} is already on {where}, and no column names the solver: "
            raise InputError(cause + "give --column solver=HEADING, or seed=HEADING", sheet.path, line)
        raise InputError(
            f"{keys['solver'][row]} on {keys['instance'][row]} is already on {where}: "
            "tell repeated runs apart with a seed column, or solvers with --column solver=HEADING",
            sheet.path,
            line,
        )
