"""Solvers run side by side, a core each, until the first one is done."""

import math
from itertools import combinations

import numpy as np
import pandas as pd

from portfolio.analysis.costs import Costs
from portfolio.errors import InputError

FOLDS = 5
MOST_CORES = 8
MOST_SUBSETS = 500  # for one k; beyond that, greedy choice and swaps stand in for trying all


class _Penalties:
    """PAR-k costs with a row per solver, and case weights under which each instance counts once."""

    def __init__(self, costs: Costs) -> None:
        self.table = np.ascontiguousarray(costs.penalised.T)
        self.solved = np.ascontiguousarray(np.isfinite(costs.values).T)
        self.instance = pd.factorize(costs.instance)[0]
        sizes = np.bincount(self.instance)
        self.instances = len(sizes)
        self.weights = 1 / sizes[self.instance] / len(sizes)

    def par(self, members: list[int], weights: np.ndarray | None = None) -> float:
        weights = self.weights if weights is None else weights
        return float((self.table[members].min(axis=0) * weights).sum())

    def count_solved(self, members: list[int]) -> int:
        return int(self.solved[members].any(axis=0).sum())


def best_solvers(costs: Costs, k: int) -> list[str]:
    """The k solvers (or all, if there are fewer) whose virtual best has the lowest PAR-k."""
    if k < 1:
        raise InputError("a portfolio needs at least one core")
    if not len(costs.values):
        raise InputError("no instance has been run by every solver, so none can be chosen")
    penalties = _Penalties(costs)
    members = _choose(penalties.table, penalties.weights, min(k, len(costs.solvers)))
    return [costs.solvers[own] for own in sorted(members, key=lambda own: penalties.par([own]))]


def contributions(costs: Costs) -> pd.DataFrame:
    """What the virtual best of two or more solvers would lose without each."""
    penalties, everyone = _Penalties(costs), list(range(len(costs.solvers)))
    lowest, second = np.partition(penalties.table, 1, axis=0)[:2]
    is_best = penalties.table == lowest
    return pd.DataFrame(
        {
            "solver": costs.solvers,
            "best_on": (is_best & penalties.solved).sum(axis=1),
            "solved_alone": (penalties.solved & (penalties.solved.sum(axis=0) == 1)).sum(axis=1),
            "par_without": penalties.par(everyone) + (is_best * (second - lowest) * penalties.weights).sum(1),
        }
    )


def portfolios(costs: Costs) -> pd.DataFrame:
    """The best solvers for each number of cores. The last row has all solvers: it is the virtual best.

    `par_held_out` scores each instance with the solvers chosen on the folds that do not hold it.
    """
    penalties, count = _Penalties(costs), len(costs.solvers)
    folds = min(FOLDS, penalties.instances)
    fold = (np.random.default_rng(1).permutation(penalties.instances) % folds)[penalties.instance]
    rows = []
    for k in [*range(1, min(count, MOST_CORES + 1)), count]:
        members = _choose(penalties.table, penalties.weights, k)
        held_out = 0.0 if folds > 1 else math.nan
        for tested in (fold == number for number in range(folds)):
            trained = _choose(penalties.table, penalties.weights * ~tested, k)
            held_out += penalties.par(trained, penalties.weights * tested)
        rows.append(
            {
                "cores": k,
                "solvers": [costs.solvers[own] for own in members],
                "solved": penalties.count_solved(members),
                "par": penalties.par(members),
                "par_held_out": held_out,
                "exhaustive": math.comb(count, k) <= MOST_SUBSETS,
            }
        )
    return pd.DataFrame(rows)


def _choose(table: np.ndarray, weights: np.ndarray, k: int) -> list[int]:
    table, count = table * weights, len(table)

    def completed(members: list[int], candidates: list[int]) -> tuple[float, list[int]]:
        """These members and the candidate that adds most, with their cost."""
        so_far = table[members].min(axis=0, initial=np.inf)
        cost, last = min((float(np.minimum(table[own], so_far).sum()), own) for own in candidates)
        return cost, sorted([*members, last])

    def outside(members: list[int]) -> list[int]:
        return [own for own in range(count) if own not in members]

    if math.comb(count, k) <= MOST_SUBSETS:
        starts = map(list, combinations(range(count - 1), k - 1))
        return min(completed(start, list(range(max(start, default=-1) + 1, count))) for start in starts)[1]
    best: tuple[float, list[int]] = math.inf, []
    for _ in range(k):
        best = completed(best[1], outside(best[1]))
    while True:
        others = outside(best[1])
        swapped = min(completed([own for own in best[1] if own != out], others) for out in best[1])
        if swapped[0] >= best[0]:
            return best[1]
        best = swapped
