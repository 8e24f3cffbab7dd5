"""The same comparison at a hundredth and a tenth of the limit, or of each tree: has it settled?"""

import math
from dataclasses import replace
from functools import cache, cached_property, partial

import numpy as np
import pandas as pd

from portfolio.analysis.censoring import stopped_at
from portfolio.analysis.costs import SHORTEST_TIME, Costs, costs_of, instance_means
from portfolio.analysis.dataset import QUALITY_METRICS, Dataset
from portfolio.analysis.duels import COST, Duel
from portfolio.analysis.findings import Comparison
from portfolio.analysis.statistics import FEWEST_FOR_TEST
from portfolio.analysis.statuses import PROVED

SHARES = (0.01, 0.1, 1)
FEWEST_NODES = 1000  # of a tree that says something
FEWEST_OPEN = 0.1  # the share of runs that the limit must have stopped for a longer one to matter
MOVED_RATIO, MOVED_BALANCE = 1.2, 0.3  # from a tenth to the whole


class Stages:
    def __init__(self, comparison: Comparison) -> None:
        self._comparison, self._whole = comparison, comparison.real_costs
        self._ranking = list(comparison.findings.scores["solver"]) if comparison.findings else []
        self._along_trees = cache(partial(_along_trees, comparison.dataset))

    @property
    def reference(self) -> str:
        """The baseline if there is just one, and else the first of the ranking."""
        baselines = self._whole.criteria.baselines
        return baselines[0] if len(baselines) == 1 else self._ranking[0]

    @cached_property
    def table(self) -> pd.DataFrame:
        """Each solver against the reference at each share. Empty if the runs do not tell."""
        if not self._costs:
            return pd.DataFrame()
        replayed, metric = self._whole.dataset.replayed, self._whole.metric
        return pd.DataFrame(
            {
                "solver": solver,
                "share": share,
                "solved": int(duel.solved[:, 0].sum()),
                "ratio": ratios[share] if ratios else _ratio(duel),
                "balance": _balance(duel),
            }
            for solver in self._ranking
            if solver != self.reference
            for ratios in [self._tree_ratios(solver, self.reference, metric) if replayed else None]
            for share, costs in self._costs.items()
            for duel in [Duel(costs, solver, self.reference)]
        )

    def warnings(self) -> list[str]:
        dataset = self._whole.dataset
        runs = dataset.runs[self._whole.covered]
        if (
            dataset.replayed
            and "tree_nodes" in runs
            and 2 * (runs["tree_nodes"] < FEWEST_NODES).sum() > len(runs)
        ):
            small = [f"Most trees have under {FEWEST_NODES:,} nodes, which is too few to say anything."]
            return small + self._moving()
        return self._moving()

    def _moving(self) -> list[str]:
        whole, replayed = self._whole, self._whole.dataset.replayed
        if len(self._ranking) < 2 or len(np.unique(whole.instance)) < FEWEST_FOR_TEST:
            return []
        if not self._costs:
            if whole.metric == "time" or not whole.dataset.rows:
                return []
            # Only time has a history, but the limit cuts the same runs whatever the metric.
            timed = replace(whole.criteria, metric="time", unsolved=None, shift=None, min_baseline=0.0)
            return Stages(Comparison(self._comparison.dataset, timed))._moving()
        rivals = [name for name in self._ranking if name != self.reference]
        pairs = [(name, self.reference) for name in (rivals if replayed else rivals[:1])]
        if self.reference not in self._ranking[:2]:  # the lead may change hands far ahead of a baseline
            pairs.append((self._ranking[0], self._ranking[1]))
        if not replayed:
            pairs += [(self._ranking[0], name) for name in self._ranking[2:] if self._is_contender(name)]
        for pair in pairs:
            if move := self.movement(*pair):
                return [f"The comparison is still moving, and a longer limit may change it: {move}."]
        return []

    def movement(self, solver: str, rival: str) -> str | None:
        """How these two have moved since a tenth of the limit, if that is enough for a warning."""
        if not self._costs or not {solver, rival} <= set(self._ranking) or not self._is_open(solver, rival):
            return None
        return (self._tree_move if self._whole.dataset.replayed else self._limit_move)(solver, rival)

    def _is_open(self, solver: str, rival: str) -> bool:
        """Whether the limit stopped these solvers, or the recording, often enough."""
        dataset = self._whole.dataset
        if not dataset.replayed:
            return (~Duel(self._whole, solver, rival).solved).mean() >= FEWEST_OPEN
        own = self._whole.covered & (dataset.runs["solver"] == self.reference)
        return (~dataset.runs["status"][own].isin(PROVED)).mean() >= FEWEST_OPEN

    def _is_contender(self, solver: str) -> bool:
        """Whether it was ahead of the leader at a tenth, or has gained on it since."""
        early, late = self._balances(solver, self._ranking[0])
        return early > 0 or late > early

    def _balances(self, solver: str, rival: str) -> list[float]:
        return [_balance(Duel(self._costs[share], solver, rival)) for share in SHARES[1:]]

    def _limit_move(self, solver: str, rival: str) -> str | None:
        early, late = self._balances(solver, rival)
        if round(abs(late - early), 9) < MOVED_BALANCE:
            return None
        return (
            f"the balance of {solver} against {rival} is {early:+.0%} of the instances at a tenth "
            f"of the limit, and {late:+.0%} at the whole"
        )

    def _tree_move(self, solver: str, rival: str) -> str | None:
        for metric in dict.fromkeys([self._whole.metric, "backtracks"]):
            _, early, late = self._tree_ratios(solver, rival, metric).values()
            if max(early / late, late / early) >= MOVED_RATIO:
                return (
                    f"{solver} has {early:.2g} times the {metric} of {rival} on the first tenth of "
                    f"the trees, and {late:.2g} times on the whole"
                )
        return None

    def _tree_ratios(self, solver: str, rival: str, metric: str) -> dict[float, float]:
        """By share, on the same trees at each.

        A replay that was stopped has only a lower bound on its cost. Its ratio stays what it last was, as far
        as that bound allows: at the cutoff, a slow solver would seem to catch up.
        """
        whole = self._whole
        columns = [whole.solvers.index(solver), whole.solvers.index(rival)]
        tables = [[whole.arrange(own)[:, columns] for own in self._along_trees(s, metric)] for s in SHARES]
        known = np.isfinite([spent for spent, _ in tables]).all(axis=(0, 2))
        if not known.any():
            return dict.fromkeys(SHARES, math.nan)
        ratios, logs = {}, np.full(known.sum(), np.nan)
        for share, (spent, stopped) in zip(SHARES, tables, strict=True):
            # Shift and floor shrink with the share, or they would move the ratio of two steady paces.
            costs = spent[known] + share * whole.shift * (metric == whole.metric)
            own = np.log(np.maximum(costs, share * SHORTEST_TIME if metric == "time" else 1)) @ [1, -1]
            own = np.where(stopped[known, 0], np.fmax(own, logs), own)
            logs = np.where(stopped[known, 1], np.fmin(own, logs), own)
            ratios[share] = math.exp(instance_means(logs[:, None], whole.instance[known]).mean())
        return ratios

    @cached_property
    def _costs(self) -> dict[float, Costs]:
        whole, dataset = self._whole, self._whole.dataset
        if len(self._ranking) < 2 or whole.metric in QUALITY_METRICS:
            return {}
        if dataset.replayed:
            if whole.metric == "wall_time" or not any(row.get("stages") for row in dataset.rows):
                return {}
            return {share: self._in_tree(share) for share in SHARES}
        has_history = dataset.incumbents is not None and whole.metric in dataset.seconds
        has_limit = whole.cutoff.source == "stated" or self._backtrack_limit is not None
        if not has_limit or not (has_history or np.isnan(dataset.objective).all()):
            return {}
        return {share: self._in_limit(share) for share in SHARES}

    @property
    def _backtrack_limit(self) -> float | np.ndarray | None:
        """That of a comparison by time."""
        dataset = self._whole.dataset
        return dataset.limits.get("backtracks") if dataset.rows and self._whole.metric == "time" else None

    def _in_limit(self, share: float) -> Costs:
        whole, dataset = self._whole, self._comparison.dataset
        if share == 1:
            return self._on_same_cases(dataset, whole.criteria.unsolved)
        if self._backtrack_limit is not None:
            dataset = _within_backtracks(dataset, share * self._backtrack_limit)
        cutoff = whole.cutoff
        return self._on_same_cases(dataset, share * cutoff.value if cutoff.source == "stated" else None)

    def _in_tree(self, share: float) -> Costs:
        spent, stopped = self._along_trees(share, self._whole.metric)
        solved = ~np.isnan(spent) & (stopped == 0)
        dataset = replace(self._comparison.dataset, metrics={self._whole.metric: spent}, solved=solved)
        return self._on_same_cases(dataset, None)

    def _on_same_cases(self, dataset: Dataset, unsolved: float | None) -> Costs:
        """Those of the whole, whatever a minimum for the baseline would make of the smaller costs."""
        costs = costs_of(dataset, replace(self._whole.criteria, unsolved=unsolved, min_baseline=0.0))
        return replace(costs, every_case=costs.every_case._replace(labelled=self._whole.kept))


def _along_trees(dataset: Dataset, share: float, metric: str) -> tuple[np.ndarray, np.ndarray]:
    """What each replay had spent at this share of its tree, or NaN; and 1 where it was stopped before it."""
    stopped = ~dataset.solved
    spent = np.where(stopped | (share == 1), dataset.metrics[metric], np.nan)
    for position, row in enumerate(dataset.rows if share < 1 else ()):
        if row.get("stages") is None:
            spent[position] = np.nan
        for stage in row.get("stages") or ():
            if stage["share"] == share:
                spent[position], stopped[position] = stage[metric], False
    return np.where(dataset.broken, np.nan, spent), stopped.astype(float)


def _within_backtracks(dataset: Dataset, limit: float | np.ndarray) -> Dataset:
    """Incumbents have only a time, so each run is taken to have backtracked at an even pace."""
    time, backtracks = dataset.metrics["time"], dataset.metrics["backtracks"]
    horizon = np.where(backtracks > limit, time * limit / np.maximum(backtracks, 1), np.inf)
    stopped = stopped_at(dataset, "time", horizon)
    return replace(stopped, metrics={**stopped.metrics, "time": np.minimum(time, horizon)})


def _ratio(duel: Duel) -> float:
    """Of the solver's cost over its rival's."""
    return math.exp(-duel.contests[COST].lead) if duel.solved.any() else math.nan


def _balance(duel: Duel) -> float:
    """The share of instances on which the solver is ahead, less the share on which it is behind."""
    outcome = np.zeros(1)
    for contest in duel.contests.values():
        smallest = math.log(MOVED_RATIO) if contest.score == COST else 1e-9
        own = np.sign(contest.differences) * (np.abs(contest.differences) >= smallest)
        outcome = np.where(outcome, outcome, own)
    return float(outcome.mean())
