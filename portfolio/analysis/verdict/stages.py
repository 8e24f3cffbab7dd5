"""The same comparison at a hundredth and a tenth of the limit, or of each tree: has it settled?"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from portfolio.analysis.costs import Costs, costs_of
from portfolio.analysis.dataset import QUALITY_METRICS
from portfolio.analysis.duels import COST, Duel
from portfolio.analysis.findings import Comparison
from portfolio.analysis.statistics import FEWEST_FOR_TEST
from portfolio.analysis.statuses import PROVED

SHARES = (0.01, 0.1)
FEWEST_NODES = 1000  # of a tree that says something
FEWEST_OPEN = 0.1  # the share of runs that the limit must have stopped for a longer one to matter
MOVED_RATIO, MOVED_BALANCE = 1.2, 0.3  # from a tenth to the whole


class Stages:
    def __init__(self, comparison: Comparison) -> None:
        self._comparison, self._whole = comparison, comparison.real_costs
        self._ranking = list(comparison.findings.scores["solver"]) if comparison.findings else []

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
        return pd.DataFrame(
            {
                "solver": solver,
                "share": share,
                "solved": int(duel.solved[:, 0].sum()),
                "ratio": _ratio(duel),
                "balance": _balance(duel),
            }
            for solver in self._ranking
            if solver != self.reference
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
        if not self._costs or len(np.unique(self._whole.instance)) < FEWEST_FOR_TEST:
            return []
        replayed = self._whole.dataset.replayed
        rivals = [name for name in self._ranking if name != self.reference]
        pairs = [(name, self.reference) for name in (rivals if replayed else rivals[:1])]
        if self.reference not in self._ranking[:2]:  # the lead may change hands far ahead of a baseline
            pairs.append((self._ranking[0], self._ranking[1]))
        for pair in pairs:
            if move := self._is_open(*pair) and (self._tree_move if replayed else self._limit_move)(*pair):
                return [f"The comparison is still moving, and a longer limit may change it: {move}."]
        return []

    def _is_open(self, solver: str, rival: str) -> bool:
        """Whether the limit stopped these solvers, or the recording, often enough."""
        dataset = self._whole.dataset
        if not dataset.replayed:
            return (~Duel(self._whole, solver, rival).solved).mean() >= FEWEST_OPEN
        own = self._whole.covered & (dataset.runs["solver"] == self.reference)
        return (~dataset.runs["status"][own].isin(PROVED)).mean() >= FEWEST_OPEN

    def _limit_move(self, solver: str, rival: str) -> str | None:
        early, late = (_balance(Duel(self._costs[share], solver, rival)) for share in (0.1, 1))
        if abs(late - early) < MOVED_BALANCE:
            return None
        return (
            f"the balance of {solver} against {rival} is {early:+.0%} of the instances at a tenth "
            f"of the limit, and {late:+.0%} at the whole"
        )

    def _tree_move(self, solver: str, rival: str) -> str | None:
        for metric in dict.fromkeys([self._whole.metric, "backtracks"]):
            early, late = (_ratio(Duel(self._in_tree(share, metric), solver, rival)) for share in (0.1, 1))
            if max(early / late, late / early) >= MOVED_RATIO:
                return (
                    f"{solver} has {early:.2g} times the {metric} of {rival} on the first tenth of "
                    f"the trees, and {late:.2g} times on the whole"
                )
        return None

    @cached_property
    def _costs(self) -> dict[float, Costs]:
        whole, dataset = self._whole, self._whole.dataset
        if len(self._ranking) < 2 or whole.metric in QUALITY_METRICS:
            return {}
        if dataset.replayed:
            if whole.metric == "wall_time" or not any(row.get("stages") for row in dataset.rows):
                return {}
            return {share: self._in_tree(share, whole.metric) for share in (*SHARES, 1)}
        has_history = dataset.incumbents is not None and whole.metric in dataset.seconds
        if whole.cutoff.source != "stated" or not (has_history or np.isnan(dataset.objective).all()):
            return {}
        criteria = [replace(whole.criteria, unsolved=share * whole.cutoff.value) for share in SHARES]
        earlier = [costs_of(self._comparison.dataset, own) for own in criteria]
        return dict(zip((*SHARES, 1), (*earlier, whole), strict=True))

    def _in_tree(self, share: float, metric: str) -> Costs:
        """On the same cases as the whole, whatever a threshold would make of the smaller costs."""
        whole, dataset = self._whole, self._comparison.dataset
        if share < 1:
            values = np.full(len(dataset.runs), np.nan)
            for position, row in enumerate(dataset.rows):
                for stage in row.get("stages") or ():
                    if stage["share"] == share:
                        values[position] = stage[metric]
            dataset = replace(dataset, metrics={metric: values}, solved=~np.isnan(values) & ~dataset.broken)
        criteria = replace(whole.criteria, metric=metric, unsolved=None, min_baseline=0.0)
        costs = costs_of(dataset, criteria)
        return replace(costs, every_case=costs.every_case._replace(labelled=whole.kept))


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
