"""The winner, if there is one: it beats every rival, and owes that to no accident of the table."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from portfolio.analysis.censoring import stopped_at
from portfolio.analysis.costs import Costs, costs_of
from portfolio.analysis.dataset import Dataset
from portfolio.analysis.duels import Duel
from portfolio.analysis.findings import Comparison


@dataclass(frozen=True)
class Judgement:
    winner: str | None = None
    leader: str | None = None  # ahead of every rival, in results that do not contradict each other
    duels: list[Duel] = field(default_factory=list)  # of the first solver against each other, in their order
    doubts: list[str] = field(default_factory=list)  # why the first is no winner, whatever its duels say


class Bias(NamedTuple):
    """Something that may favour a solver, and the criteria under which it would not."""

    cause: str
    fairer: dict[str, Any]
    rivals: Callable[[str], list[str]]  # over whom it may favour this solver
    fairer_runs: Callable[[Dataset], Dataset] = lambda dataset: dataset


def judge(comparison: Comparison) -> Judgement:
    """A winner needs no correction for the number of solvers, since it must pass the test against each."""
    findings, costs = comparison.findings, comparison.real_costs
    if findings is None or not findings.duels:
        return Judgement()
    duels, first = findings.duels, findings.duels[0].solver
    if costs.dataset.contradictions:
        return Judgement(None, None, duels)
    if unordered := [own.cause for own in findings.unordered if first in own.solvers]:
        return Judgement(None, None, duels, unordered)
    if not all(duel.is_won for duel in duels):
        return Judgement(None, first if all(duel.side > 0 for duel in duels) else None, duels)
    doubts = list(costs.dataset.doubts)
    for bias in biases(costs):
        if rivals := [name for name in bias.rivals(first) if name != first]:
            fairer = costs_of(bias.fairer_runs(comparison.dataset), replace(costs.criteria, **bias.fairer))
            if not all(Duel(fairer, first, rival).is_won for rival in rivals):
                doubts.append(bias.cause)
    return Judgement(None if doubts else first, first, duels, doubts)


def biases(costs: Costs) -> list[Bias]:
    return [*_missing(costs), *_filter(costs), *_limits(costs), *_seeds(costs)]


def _missing(costs: Costs) -> Iterator[Bias]:
    def with_more_runs(solver: str) -> list[str]:
        """A seed that the solver never ran, as a deterministic one need not, hides no failure."""
        cases, own = costs.every_case, costs.solvers.index(solver)
        ran = ~np.isnan(cases.values) & cases.labelled[:, None]
        expected = np.isin(cases.seed, cases.seed[ran[:, own]])
        expected |= ~np.isin(cases.instance, cases.instance[ran[:, own]])
        return list(compress(costs.solvers, ran[expected & ~ran[:, own]].any(axis=0)))

    if costs.criteria.missing == "drop" and costs.lacking:
        yield Bias(costs.lacking, {"missing": "unsolved"}, with_more_runs)


def _filter(costs: Costs) -> Iterator[Bias]:
    cases = costs.every_case
    dropped = cases.values[cases.labelled & cases.easy]
    if not len(dropped):
        return
    solved, best = (
        np.isfinite(dropped).sum(axis=0),
        (dropped == np.nanmin(dropped, axis=1)[:, None]).sum(axis=0),
    )
    most, fewest = solved.argmax(), solved.argmin()
    cause = f"The minimum baseline of {costs.criteria.min_baseline:g} drops {len(dropped):,} "
    cause += f"of the {costs.unit}, "
    if solved[fewest] < solved[most]:
        cause += f"of which {costs.solvers[most]} solves {solved[most]:,} "
        cause += f"and {costs.solvers[fewest]} {solved[fewest]:,}."
    else:
        cause += f"on {best.max():,} of which {costs.solvers[best.argmax()]} is best."

    def ahead_without_it(solver: str) -> list[str]:
        unfiltered = replace(
            costs,
            criteria=replace(costs.criteria, min_baseline=0.0),
            every_case=cases._replace(easy=cases.easy & False),
        )
        return [name for name in costs.solvers if name != solver and Duel(unfiltered, solver, name).side < 0]

    yield Bias(cause, {"min_baseline": 0.0}, ahead_without_it)


def _limits(costs: Costs) -> Iterator[Bias]:
    """Limits may differ on some instances only, and they count whichever metric is compared."""
    dataset = costs.dataset
    for metric, limit in dataset.limits.items():
        if not isinstance(limit, np.ndarray):
            continue
        threshold = costs.criteria.unsolved if metric == costs.metric else None
        table = costs.cells.arrange(limit.clip(max=threshold or math.inf))[costs.every_case.labelled]
        longest = np.where(np.isfinite(table), table, 0).max(axis=1, initial=0)
        for own in np.flatnonzero((table < longest[:, None]).any(axis=0)):
            case, name = np.argmax(table[:, own] < longest), costs.solvers[own]
            cause = f"The limit was {table[case, own]:g} for {name}, and up to {longest[case]:g} for others."
            favoured = list(compress(costs.solvers, (table > table[:, [own]]).any(axis=0)))
            rivals = partial(_rivals_of, favoured, name)
            yield Bias(cause, {}, rivals, partial(_within_limits_of, name, metric))


def _rivals_of(favoured: list[str], rival: str, solver: str) -> list[str]:
    return [rival] * (solver in favoured)


def _within_limits_of(solver: str, metric: str, dataset: Dataset) -> Dataset:
    limit = pd.Series(dataset.limits[metric])
    own = limit.where(dataset.runs["solver"] == solver).groupby(dataset.runs["instance"]).transform("min")
    lower = np.fmin(limit.to_numpy(), own.to_numpy())
    return replace(stopped_at(dataset, metric, lower), limits={metric: lower})


def _seeds(costs: Costs) -> Iterator[Bias]:
    rule = costs.criteria.seeds
    if rule == "each":
        return
    counts = np.bincount(costs.cells.cell, minlength=costs.every_case.values.size)
    counts = counts.reshape(costs.cells.shape)[costs.kept]
    present = np.where(counts, counts, np.inf)
    for case in np.flatnonzero(counts.max(axis=1) > present.min(axis=1))[:1]:
        most, fewest = counts[case].argmax(), present[case].argmin()
        cause = (
            f"The numbers of seeds are unequal: {costs.solvers[most]} has the {rule} of {counts[case, most]} "
            f"runs, and {costs.solvers[fewest]} of {counts[case, fewest]}."
        )
        yield Bias(cause, {"seeds": "each"}, lambda _: costs.solvers)
