"""From runs to the one table that every profile and score is computed from."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from portfolio.analysis.cautions import listed
from portfolio.analysis.censoring import Cutoff, Limits, limits_of, stopped_at
from portfolio.analysis.dataset import QUALITY_METRICS, Dataset
from portfolio.errors import InputError
from solver_core.errors import unknown

SEED_RULES = ("each", "median", "mean", "min", "max")
MISSING_RULES = ("drop", "unsolved")
MOST_CELLS = 50_000_000
SHORTEST_TIME = 1e-3  # seconds; below it, caches and the clock itself decide
TICKS = (1.0, 0.1, 0.01)  # to which tables round their times
COUNTS = (
    "backtracks",
    "nodes",
    "failures",
    "fails",
    "conflicts",
)  # also where a mean has made them fractions


@dataclass(frozen=True)
class Criteria:
    """What to compare, and how. Fields are the options of `report`; empty ones take their defaults."""

    metric: str | None = None
    baselines: Sequence[str] = ()
    solvers: Sequence[str] = ()
    labels: Sequence[str] = ()
    without_labels: Sequence[str] = ()
    min_baseline: float | None = None
    unsolved: float | None = None
    seeds: str = "each"
    missing: str | None = None
    par: float = 10.0
    shift: float | None = None
    maximize: bool = False
    columns: Sequence[str] = ()  # of a table, each as ROLE=HEADING

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> Self:
        """From options as the command line and the API name them, with lists in the singular."""
        known = {own.name.removesuffix("s") if own.default == () else own.name: own for own in fields(cls)}
        given: dict[str, Any] = {}
        for name, value in options.items():
            if name not in known:
                raise InputError(unknown("option", name, known))
            if isinstance(value, Mapping):
                value = [f"{key}={own}" for key, own in value.items()]
            if value is not None:
                given[known[name].name] = as_names(value) if known[name].default == () else value
        return cls(**given)


def as_names(names: str | Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


@dataclass(frozen=True)
class Cells:
    """Where each run goes in a table with a column per solver and a row per case.

    A case is an instance and a seed, or an instance alone once its seeds are aggregated.
    """

    runs: np.ndarray  # positions in the dataset
    cell: np.ndarray  # of each of these runs, counted row by row
    shape: tuple[int, int]
    seeds: str

    def arrange(self, per_run: np.ndarray) -> np.ndarray:
        """NaN where there is no run. The values must hold no NaN themselves."""
        table = np.full(math.prod(self.shape), np.nan)
        cell, values = self.cell, per_run[self.runs]
        if self.seeds != "each" and len(cell):
            order = np.lexsort((values, cell))
            values = values[order]
            cell, first, count = np.unique(cell[order], return_index=True, return_counts=True)
            if self.seeds == "mean":
                values = np.add.reduceat(values, first) / count
            elif self.seeds == "median":
                values = (values[first + (count - 1) // 2] + values[first + count // 2]) / 2
            else:
                values = values[first if self.seeds == "min" else first + count - 1]
        table[cell] = values
        return table.reshape(self.shape)


class Cases(NamedTuple):
    """Every row of the cells, before any is left out."""

    values: np.ndarray  # a column per solver; infinite where unsolved, and NaN where there is no run
    instance: np.ndarray  # as coded in the dataset
    seed: np.ndarray  # meaningless once seeds are aggregated
    labelled: np.ndarray  # whether it passes the choice of labels
    easy: np.ndarray  # whether a baseline is below the minimum


def instance_means(table: np.ndarray, instance: np.ndarray) -> np.ndarray:
    """The mean over each instance's seeds, which are no independent samples of the benchmark."""
    sizes = np.bincount(instance)
    sums = np.column_stack([np.bincount(instance, column) for column in table.T])
    return sums[sizes > 0] / sizes[sizes > 0, None]


@dataclass(frozen=True)
class Costs:
    dataset: Dataset  # as it stood at the threshold `unsolved`
    criteria: Criteria  # with every default filled in
    metric: str
    limits: Limits
    left_out: dict[str, int]  # cases, by reason
    cells: Cells
    every_case: Cases
    kept: np.ndarray  # which of them all the solvers are compared on

    @cached_property
    def values(self) -> np.ndarray:
        """A row per case that is kept and a column per solver; infinite where unsolved."""
        values = self.every_case.values[self.kept]
        return np.where(np.isnan(values), np.inf, values)

    @cached_property
    def instance(self) -> np.ndarray:
        return self.every_case.instance[self.kept]

    @cached_property
    def seed(self) -> np.ndarray:
        return self.every_case.seed[self.kept]

    @cached_property
    def cutoff(self) -> Cutoff:
        return self.limits.cutoff(range(len(self.solvers)))

    @property
    def solvers(self) -> list[str]:
        return list(self.criteria.solvers)

    @property
    def shift(self) -> float:
        return self.criteria.shift or 0.0

    @cached_property
    def resolution(self) -> float:
        return self.resolution_of(self.every_case.values)

    def resolution_of(self, values: np.ndarray) -> float:
        """Costs below it cannot be told apart. A time of 0 may be anything up to the clock's first tick."""
        values = values[np.isfinite(values)]
        if self.metric in self.dataset.seconds:
            ticks = TICKS if (values == 0).any() and values.any() else ()
            tick = next((own for own in ticks if not ((values / own).round(6) % 1).any()), 0.0)
            return max(tick, SHORTEST_TIME / self.dataset.seconds[self.metric])
        if self.metric in QUALITY_METRICS:
            return 1e-6 if self.metric == "primal_integral" else 1e-12
        return 1.0 if self.metric in COUNTS or not (values % 1).any() else 1e-12

    def logs(self, values: np.ndarray, resolution: float | None = None) -> np.ndarray:
        return np.log(np.maximum(values + self.shift, resolution or self.resolution))

    def cases_of(self, columns: Sequence[int]) -> np.ndarray:
        """Those of every case that would be kept if there were only these solvers."""
        cases, criteria = self.every_case, self.criteria
        values, easy = cases.values[:, columns], cases.easy
        if len(criteria.baselines) == len(self.solvers):
            easy = np.fmin.reduce(values, axis=1) < (criteria.min_baseline or 0)
        absent = np.isnan(values).any(axis=1) if criteria.missing == "drop" else np.isnan(values).all(axis=1)
        return np.flatnonzero(cases.labelled & ~easy & ~absent)

    @cached_property
    def objectives(self) -> np.ndarray:
        """Of every case, laid out like the costs. Lower is better, and NaN is no solution."""
        table = self.cells.arrange(np.nan_to_num(self.dataset.objective, nan=np.inf))
        return np.where(np.isinf(table), np.nan, table)

    @cached_property
    def lacking(self) -> str:
        """A sentence on the solvers that lack runs, or nothing."""
        absent = np.isnan(self.every_case.values[self.every_case.labelled])
        counts = zip(self.solvers, absent.sum(axis=0), strict=True)
        parts = [f"{name} lacks {count:,} of {len(absent):,} runs" for name, count in counts if count]
        return f"{listed(parts)}." if parts else ""

    @property
    def reference(self) -> str:
        """What the ratios are relative to."""
        baselines = self.criteria.baselines
        if len(baselines) == len(self.solvers):
            return "the best solver"
        return baselines[0] if len(baselines) == 1 else f"the best of {', '.join(baselines)}"

    @cached_property
    def unit(self) -> str:
        """What a case is, in the plural."""
        return "instances" if len(np.unique(self.instance)) == len(self.values) else "instance-seed pairs"

    @cached_property
    def penalised(self) -> np.ndarray:
        """As PAR-k has it: the cost if solved within the cutoff, else k times the cutoff."""
        return np.where(np.isinf(self.values), self.criteria.par * (self.cutoff.value or 1.0), self.values)

    @cached_property
    def covered(self) -> np.ndarray:
        """Whether each run of the dataset, by whichever solver, is on a case that was kept."""
        instance = self.dataset.instances.codes
        if self.criteria.seeds != "each":
            return np.isin(instance, self.instance)
        cases = pd.MultiIndex.from_arrays([instance, self.dataset.runs["seed"]])
        return cases.isin(pd.MultiIndex.from_arrays([self.instance, self.seed]))

    def arrange(self, per_run: np.ndarray) -> np.ndarray:
        """Other values of the runs, laid out and aggregated like the costs. Infinite where there is none."""
        table = self.cells.arrange(np.where(np.isnan(per_run), np.inf, per_run))[self.kept]
        return np.where(np.isnan(table), np.inf, table)

    def per_instance(self, table: np.ndarray) -> np.ndarray:
        return instance_means(table, self.instance)

    def case_names(self) -> list[str]:
        names = [self.dataset.instances.names[code] for code in self.instance]
        if self.unit == "instances":
            return names
        return [f"{name}@{seed}" for name, seed in zip(names, self.seed, strict=True)]


def costs_of(dataset: Dataset, given: Criteria) -> Costs:
    criteria = _completed(dataset, given)
    metric = str(criteria.metric)
    cells, instance, seed = _cells(dataset, criteria)
    measured = dataset.metrics[metric]
    if (measured[cells.runs] < 0).any():
        raise InputError(f"{metric} has negative values, so its ratios mean nothing")
    threshold = math.inf if criteria.unsolved is None else criteria.unsolved
    if math.isfinite(threshold) and metric not in QUALITY_METRICS:
        dataset = stopped_at(dataset, metric, threshold)
    values = cells.arrange(np.where(dataset.counted(metric) & (measured <= threshold), measured, np.inf))
    baselines = values[:, [criteria.solvers.index(name) for name in criteria.baselines]]
    easy = np.fmin.reduce(baselines, axis=1, initial=np.inf) < (criteria.min_baseline or 0)
    cases = Cases(values, instance, seed, _labelled(dataset, criteria)[instance], easy)
    reasons = {
        "the choice of labels": ~cases.labelled,
        "a solver that has no run": np.isnan(values).any(axis=1) & (criteria.missing == "drop"),
        f"a baseline below {criteria.min_baseline:g}": easy,
    }
    kept, left_out = np.ones(len(values), bool), {}
    for reason, dropped in reasons.items():
        if count := int((kept & dropped).sum()):
            left_out[reason] = count
        kept &= ~dropped
    limits = limits_of(dataset, metric, threshold, criteria.solvers)
    return Costs(dataset, criteria, metric, limits, left_out, cells, cases, kept)


def _completed(dataset: Dataset, given: Criteria) -> Criteria:
    metric = (given.metric or dataset.default_metric).strip().lower()
    missing = given.missing or ("unsolved" if dataset.missing_is_unsolved else "drop")
    for what, names, known in (
        ("metric", [metric], dataset.metrics),
        ("solver", [*given.solvers, *given.baselines], dataset.solvers.names),
        ("label", [*given.labels, *given.without_labels], dataset.label_names),
        ("way to aggregate seeds", [given.seeds], SEED_RULES),
        ("way to treat missing runs", [missing], MISSING_RULES),
    ):
        for name in names:
            if name not in known:
                raise InputError(unknown(what, name, known))
    if given.min_baseline is None:
        given = replace(given, min_baseline=dataset.min_baseline * (metric == "time"))
    if not (given.min_baseline or 0) >= 0 or not (given.unsolved is None or given.unsolved >= 0):
        raise InputError("a threshold must be a number of 0 or more")
    if not 1 <= given.par < math.inf:
        raise InputError("the k of PAR-k must be a number of 1 or more")
    if given.shift is not None and not 0 < given.shift < math.inf:
        raise InputError("the shift must be a number above 0")
    wanted = {*given.solvers, *given.baselines}
    silent = dataset.silent(metric)
    for name in wanted.intersection(silent):
        raise InputError(f"{name} reports no {metric}")
    solvers = [name for name in dataset.solvers.names if name in wanted or not given.solvers]
    solvers = [name for name in solvers if name not in silent]
    baselines = [name for name in solvers if name in (given.baselines or dataset.baselines)]
    real = [name for name in solvers if name not in dataset.fictional]
    return replace(
        given, metric=metric, solvers=solvers, baselines=baselines or real or solvers, missing=missing
    )


def _cells(dataset: Dataset, criteria: Criteria) -> tuple[Cells, np.ndarray, np.ndarray]:
    """With each case's instance and seed."""
    column = pd.Index(criteria.solvers).get_indexer(pd.Index(dataset.solvers.names))[dataset.solvers.codes]
    runs = np.flatnonzero(column >= 0)
    instance, seed = dataset.instances.codes[runs], dataset.runs["seed"].to_numpy()[runs]
    seed_codes, seeds = pd.factorize(seed)
    case = pd.factorize(instance * len(seeds) + seed_codes if criteria.seeds == "each" else instance)[0]
    first = np.unique(case, return_index=True)[1]
    shape = len(first), len(criteria.solvers)
    if math.prod(shape) > MOST_CELLS:
        raise InputError(
            f"{shape[0]:,} cases by {shape[1]:,} solvers are over the limit of {MOST_CELLS:,} cells"
        )
    return Cells(runs, case * shape[1] + column[runs], shape, criteria.seeds), instance[first], seed[first]


def _labelled(dataset: Dataset, criteria: Criteria) -> np.ndarray:
    """Whether each instance passes the choice of labels."""
    wanted, unwanted = set(criteria.labels), set(criteria.without_labels)
    if not wanted and not unwanted:
        return np.ones(len(dataset.instances.names), bool)
    owned = (dataset.labels.get(name, ()) for name in dataset.instances.names)
    return np.array([unwanted.isdisjoint(own) and not (wanted and wanted.isdisjoint(own)) for own in owned])
