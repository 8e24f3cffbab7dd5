"""From runs to the one table that every profile and score is computed from."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from portfolio.analysis.dataset import Dataset
from portfolio.errors import InputError
from solver_core.errors import unknown

SEED_RULES = ("each", "median", "mean", "min", "max")
MISSING_RULES = ("drop", "unsolved")
MOST_CELLS = 50_000_000


@dataclass(frozen=True)
class Criteria:
    """What to compare, and how. Fields are the options of `report`; empty ones take their defaults."""

    metric: str | None = None
    baselines: Sequence[str] = ()
    solvers: Sequence[str] = ()
    labels: Sequence[str] = ()
    without_labels: Sequence[str] = ()
    min_baseline: float = 0.0
    unsolved: float | None = None
    seeds: str = "each"
    missing: str | None = None
    par: float = 10.0
    shift: float | None = None

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> Self:
        """From options as the command line and the API name them, with lists in the singular."""
        known = {own.name.removesuffix("s") if own.default == () else own.name: own for own in fields(cls)}
        given: dict[str, Any] = {}
        for name, value in options.items():
            if name not in known:
                raise InputError(unknown("option", name, known))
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


@dataclass(frozen=True)
class Costs:
    dataset: Dataset
    criteria: Criteria  # with every default filled in
    metric: str
    values: np.ndarray  # a row per case and a column per solver; infinite where unsolved
    instance: np.ndarray  # of each case, as coded in the dataset
    seed: np.ndarray  # of each case; meaningless once seeds are aggregated
    cutoff: float
    left_out: dict[str, int]  # cases, by reason
    cells: Cells
    kept: np.ndarray  # which rows of `cells` are in `values`

    @property
    def solvers(self) -> list[str]:
        return list(self.criteria.solvers)

    @property
    def shift(self) -> float:
        return self.criteria.shift or self.cutoff / 100 or 1.0

    @property
    def reference(self) -> str:
        """What the ratios are relative to."""
        baselines = self.criteria.baselines
        if len(baselines) == len(self.solvers):
            return "the best solver"
        return baselines[0] if len(baselines) == 1 else f"the best of {', '.join(baselines)}"

    @property
    def unit(self) -> str:
        """What a case is, in the plural."""
        return "instances" if len(self._groups[1]) == len(self.values) else "instance-seed pairs"

    @cached_property
    def penalised(self) -> np.ndarray:
        """As PAR-k has it: the cost if solved within the cutoff, else k times the cutoff."""
        return np.where(self.values <= self.cutoff, self.values, self.criteria.par * (self.cutoff or 1.0))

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
        """The mean over each instance's seeds, which are no independent samples of the benchmark."""
        group, sizes = self._groups
        sums = [np.bincount(group, column, len(sizes)) for column in table.T]
        return np.column_stack(sums) / sizes[:, None]

    def case_names(self) -> list[str]:
        names = [self.dataset.instances.names[code] for code in self.instance]
        if self.unit == "instances":
            return names
        return [f"{name}@{seed}" for name, seed in zip(names, self.seed, strict=True)]

    @cached_property
    def _groups(self) -> tuple[np.ndarray, np.ndarray]:
        group = pd.factorize(self.instance)[0]
        return group, np.bincount(group)


def costs_of(dataset: Dataset, given: Criteria) -> Costs:
    criteria = _completed(dataset, given)
    metric = str(criteria.metric)
    cells, instance, seed = _cells(dataset, criteria)
    measured = dataset.metrics[metric]
    if (measured[cells.runs] < 0).any():
        raise InputError(f"{metric} has negative values, so its ratios mean nothing")
    threshold = math.inf if criteria.unsolved is None else criteria.unsolved
    values = cells.arrange(np.where(dataset.counted(metric) & (measured <= threshold), measured, np.inf))
    absent = np.isnan(values)
    values[absent] = np.inf
    best = values[:, [criteria.solvers.index(name) for name in criteria.baselines]].min(1, initial=np.inf)
    reasons = {
        "the choice of labels": ~_labelled(dataset, criteria)[instance],
        "a solver that has no run": absent.any(axis=1) & (criteria.missing == "drop"),
        f"a baseline below {criteria.min_baseline:g}": best < criteria.min_baseline,
    }
    kept, left_out = np.ones(len(values), bool), {}
    for reason, dropped in reasons.items():
        if count := int((kept & dropped).sum()):
            left_out[reason] = count
        kept &= ~dropped
    seen = measured[cells.runs]
    cutoff = min(threshold, dataset.limits.get(metric, math.inf))
    if math.isinf(cutoff):
        cutoff = float(seen[np.isfinite(seen)].max(initial=0))
    return Costs(
        dataset, criteria, metric, values[kept], instance[kept], seed[kept], cutoff, left_out, cells, kept
    )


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
    if not given.min_baseline >= 0 or not (given.unsolved is None or given.unsolved >= 0):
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
