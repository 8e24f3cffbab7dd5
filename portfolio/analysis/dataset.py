"""Runs to compare, whether they come from a journal or from somebody else's table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from portfolio.analysis.statuses import BROKEN

# Under these metrics a run counts once it has a solution; under all others it must have solved its instance.
QUALITY_METRICS = ("objective", "primal_integral")


class Component(NamedTuple):
    """A part of each run's first metric, such as the time of one propagator. 0 where a run has none."""

    total: np.ndarray
    fruitless: np.ndarray | None = None


class Incumbents(NamedTuple):
    """The improving solutions of all runs, ordered by run and then by time."""

    run: np.ndarray
    time: np.ndarray
    objective: np.ndarray


class Coded(NamedTuple):
    codes: np.ndarray
    names: list[str]  # in order of first appearance


@dataclass(frozen=True)
class Dataset:
    """Every array has one entry per row of `runs`, with NaN for no value.

    In `objective`, `best_known`, `published` and `incumbents` lower is better: a maximised one is negated.
    """

    name: str
    runs: pd.DataFrame  # instance, solver, seed, status, and whatever else is known
    solved: np.ndarray
    metrics: Mapping[str, np.ndarray]  # the first is the default
    objective: np.ndarray
    best_known: np.ndarray
    sign: np.ndarray  # -1 where the objective is maximised, else 1
    presumed: np.ndarray  # solved only as far as can be told, and so not if it took the whole limit
    published: np.ndarray | float = np.nan  # the best objective from outside these runs
    limits: Mapping[str, float | np.ndarray] = field(default_factory=dict)  # by metric: of all runs, or each
    clock: str | None = "time"  # the metric that a time limit is on
    seconds: Mapping[str, float] = field(default_factory=dict)  # in a unit of each metric that is a time
    solution_time: np.ndarray | None = None  # when the objective was reached, if there are no incumbents
    variants: Mapping[str, str] = field(default_factory=dict)  # of the problem, by solver
    baselines: Sequence[str] = ()
    min_baseline: float = 0.0  # the default, when times are compared
    labels: Mapping[str, Sequence[str]] = field(default_factory=dict)  # by instance
    components: Mapping[str, Component] = field(default_factory=dict)
    incumbents: Incumbents | None = None
    replayed: bool = False
    fictional: Sequence[str] = ()  # solvers that were computed, not run
    missing_is_unsolved: bool = False
    rows: Sequence[Mapping[str, Any]] = ()  # a journal's, in full: the first of `runs`
    provenance: Mapping[str, str] = field(default_factory=dict)
    faults: Sequence[str] = ()
    contradictions: Sequence[str] = ()  # those of the faults that leave nobody a winner
    cautions: Sequence[str] = ()
    assumptions: Sequence[str] = ()  # where a table does not say
    doubts: Sequence[str] = ()  # what kept the source of an export from having a winner

    @cached_property
    def instances(self) -> Coded:
        return _coded(self.runs["instance"])

    @cached_property
    def solvers(self) -> Coded:
        return _coded(self.runs["solver"])

    @cached_property
    def label_names(self) -> list[str]:
        return sorted({label for labels in self.labels.values() for label in labels})

    @cached_property
    def broken(self) -> np.ndarray:
        return self.runs["status"].isin(BROKEN).to_numpy()

    @property
    def default_metric(self) -> str:
        return next(iter(self.metrics))

    def counted(self, metric: str) -> np.ndarray:
        """Whether each run succeeded, as far as this metric goes."""
        if metric in QUALITY_METRICS:
            return ~np.isnan(self.objective) & ~self.broken
        return self.solved

    def silent(self, metric: str) -> list[str]:
        """Solvers that succeed but never report this metric, as an outside solver may count no nodes."""
        codes, names = self.solvers
        counted = self.counted(metric)
        reporting = set(np.unique(codes[counted & ~np.isnan(self.metrics[metric])]))
        return [names[code] for code in np.unique(codes[counted]) if code not in reporting]

    def success(self, metric: str) -> str:
        """What `counted` means, as a verb in the past tense."""
        if metric in QUALITY_METRICS:
            return "answered"
        unproved = (self.presumed & ~np.isnan(self.objective)).any()
        return "finished" if self.replayed or unproved else "solved"


def objective_cost(objective: np.ndarray, sign: np.ndarray) -> np.ndarray:
    """The metric `objective`, from values in the model's own sense. A maximised one costs its reciprocal."""
    return np.where(sign < 0, 1 / np.where(objective == 0, 1e-12, objective), objective)  # 0 is an answer too


def _coded(column: pd.Series) -> Coded:
    codes, names = pd.factorize(column)
    return Coded(codes, names.tolist())
