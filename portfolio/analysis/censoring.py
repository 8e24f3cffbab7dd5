"""Limits: what a run had achieved at one, and what an unsolved run is taken to cost."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from portfolio.analysis.dataset import Dataset, Incumbents
from portfolio.analysis.quality import primal_integral

OVERRUN = 1.1  # a solver notices its limit late, and still reports what it had at the limit


class Cutoff(NamedTuple):
    value: float
    source: Literal["stated", "guessed", "unknown"]  # if unknown, the value is the largest solved

    @property
    def ceiling(self) -> float:
        """What an instance outside the sample might cost."""
        return self.value * (10 if self.source == "unknown" else 1)


class Limits(NamedTuple):
    """What the runs tell about the limit on one metric. Each array has an entry per solver."""

    stated: np.ndarray  # infinite if none is
    longest_solved: np.ndarray
    longest_unsolved: np.ndarray  # 0 if no such run has a value

    def cutoff(self, solvers: Sequence[int]) -> Cutoff:
        """The lowest limit that allows for every solved run, so that a hopeless solver cannot raise it."""
        stated, solved, unsolved = (own[list(solvers)] for own in self)
        needed = float(solved.max(initial=0))
        if len(fitting := stated[np.isfinite(stated) & (stated * OVERRUN >= needed)]):
            return Cutoff(max(needed, float(fitting.min())), "stated")
        if len(fitting := unsolved[(unsolved > 0) & (unsolved * OVERRUN >= needed)]):
            return Cutoff(max(needed, float(fitting.min())), "guessed")
        return Cutoff(needed, "unknown")


def limits_of(dataset: Dataset, metric: str, threshold: float, solvers: Sequence[str]) -> Limits:
    codes, names = dataset.solvers
    measured, counted = dataset.metrics[metric], dataset.counted(metric)
    known = np.isfinite(measured)

    def largest(values: np.ndarray, chosen: np.ndarray) -> np.ndarray:
        found = np.zeros(len(names))
        np.maximum.at(found, codes[chosen], values[chosen])
        return found[[names.index(name) for name in solvers]]

    limit = np.broadcast_to(dataset.limits.get(metric, np.inf), len(codes))
    stated = largest(limit, np.isfinite(limit))
    return Limits(
        np.minimum(np.where(stated > 0, stated, np.inf), threshold),
        largest(measured, known & counted & (measured <= threshold)),
        largest(measured, known & ~counted),
    )


def stopped_at(dataset: Dataset, metric: str, limit: float | np.ndarray) -> Dataset:
    """As if each run had been stopped at this cost: later proofs and later solutions do not count."""
    spent, history = dataset.metrics[metric], dataset.incumbents
    late = spent > limit
    solved = dataset.solved & ~late & ~(dataset.presumed & (spent >= limit))
    lost = (spent > OVERRUN * limit) & ~np.isnan(dataset.objective)
    objective, metrics = dataset.objective.copy(), dict(dataset.metrics)
    if dataset.solution_time is not None and metric == dataset.clock:
        lost &= ~(dataset.solution_time <= limit)
    if history is not None and metric in dataset.seconds:
        horizon = np.broadcast_to(limit, len(spent))
        traced = late & np.isin(np.arange(len(spent)), history.run)
        history = Incumbents(*(own[history.time <= horizon[history.run]] for own in history))
        reached = np.full(len(spent), np.nan)
        np.fmin.at(reached, history.run, history.objective)
        objective[traced] = reached[traced]
        lost &= ~traced
        if "primal_integral" in metrics:
            horizon = np.minimum(horizon, dataset.limits.get("time", np.inf))
            metrics["primal_integral"] = primal_integral(history, dataset.best_known, horizon)
    objective[lost] = np.nan
    cautions = list(dataset.cautions)
    if lost.any() and not dataset.replayed:
        cautions.append(
            f"{lost.sum():,} run(s) went on past the cutoff, and what they had found by then is not "
            "recorded: they count as having no solution."
        )
    return replace(
        dataset, solved=solved, objective=objective, metrics=metrics, incumbents=history, cautions=cautions
    )
