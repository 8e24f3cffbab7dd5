"""Everything that a report states about one table of costs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, compress
from typing import Any

import numpy as np
import pandas as pd

from portfolio.analysis.costs import Costs, Criteria, costs_of
from portfolio.analysis.criteria import criteria_table
from portfolio.analysis.dataset import Dataset
from portfolio.analysis.duels import COST, QUALITY, SOLVED, Contest, Duel
from portfolio.analysis.portfolios import contributions, portfolios
from portfolio.analysis.potential import gains
from portfolio.analysis.ranking import MOST_SOLVERS_FOR_ALL_PAIRS, Unordered, ranking
from portfolio.analysis.scores import scores
from portfolio.analysis.statistics import LEVEL, holm

TEST_COLUMNS = ["score", "solver", "rival", "ratio", "ratio_low", "ratio_high", "wins", "losses", "p"]


@dataclass(frozen=True)
class Findings:
    scores: pd.DataFrame  # best first
    unordered: list[Unordered]
    duels: list[Duel]  # of the first solver against each other
    tests: pd.DataFrame  # `score` says what each pair was compared by
    contributions: pd.DataFrame
    portfolios: pd.DataFrame


class Comparison:
    """A dataset under some criteria. Fictional solvers appear in `costs`, and never in the findings."""

    def __init__(self, dataset: Dataset, criteria: Criteria) -> None:
        self.dataset, self.criteria = dataset, criteria
        self.costs = costs_of(dataset, criteria)

    @cached_property
    def real_costs(self) -> Costs:
        solvers, fictional = self.costs.solvers, self.dataset.fictional
        real = [name for name in solvers if name not in fictional or name in self.criteria.baselines]
        if not real or real == solvers:
            return self.costs
        return costs_of(self.dataset, replace(self.criteria, solvers=real))

    @property
    def telling_costs(self) -> Costs:
        """The real costs, or the primal integrals if no metric was asked for and nothing was solved."""
        costs = self.real_costs
        if (
            self.criteria.metric
            or self.criteria.unsolved is not None
            or np.isfinite(costs.values).any()
            or "primal_integral" not in self.dataset.metrics
        ):
            return costs
        return costs_of(self.dataset, replace(costs.criteria, metric="primal_integral"))

    @cached_property
    def findings(self) -> Findings | None:
        return _findings(self.real_costs)

    @cached_property
    def gains(self) -> pd.DataFrame:
        """On the cases that are compared. Empty unless there is one baseline."""
        baselines = self.criteria.baselines or self.dataset.baselines
        if len(baselines) != 1:
            return pd.DataFrame()
        return gains(self.rows, baselines[0])

    @cached_property
    def criteria_values(self) -> pd.DataFrame:
        """Those of the solutions, which have nothing to do with the `criteria` of this comparison."""
        return criteria_table(self.rows)

    @cached_property
    def rows(self) -> list[Mapping[str, Any]]:
        """Those of the journal that are compared."""
        return list(compress(self.dataset.rows, self.costs.covered))


def _findings(costs: Costs) -> Findings | None:
    """None if there is no case to compare."""
    if not len(costs.values):
        return None
    table = scores(costs).sort_values(["solved", "geometric_mean"], ascending=[False, True], kind="stable")
    order, unordered = ranking(costs, list(table["solver"]))
    duels = [Duel(costs, order[0], rival) for rival in order[1:]]
    others = combinations(order[1:], 2) if len(order) <= MOST_SOLVERS_FOR_ALL_PAIRS else ()
    return Findings(
        table.set_index("solver").loc[order].reset_index(),
        unordered,
        duels,
        _tests([*duels, *(Duel(costs, *pair) for pair in others)], math.comb(len(order), 2)),
        contributions(costs) if duels else pd.DataFrame(),
        portfolios(costs) if duels else pd.DataFrame(),
    )


def _tests(duels: list[Duel], pairs: int) -> pd.DataFrame:
    """Holm's correction covers all pairs, listed or not, since the ranking comes from the same data."""
    tables = []
    for score in (COST, SOLVED, QUALITY):
        own = [(duel, duel.contests[score]) for duel in duels if score in duel.contests]
        rows = [
            [score, duel.solver, duel.rival, *_ratios(duel, each), each.wins, each.losses, each.test[0]]
            for duel, each in own
        ]
        table = pd.DataFrame(rows, columns=TEST_COLUMNS)
        table["p_holm"] = holm(np.array([duel.p_values[score] for duel, _ in own]), pairs)
        agrees = np.array([each.matters and each.side == each.test[1] for _, each in own], bool)
        tables.append(table.assign(significant=(table["p_holm"] < LEVEL) & agrees))
    return pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)


def _ratios(duel: Duel, contest: Contest) -> tuple[float, float, float]:
    """The rival's score over the solver's. Only that of costs has an interval."""
    if contest.score == COST:
        return math.exp(contest.lead), *duel.ratio_interval()
    own, rivals = (duel.solved if contest.score == SOLVED or duel.gaps is None else duel.gaps).sum(axis=0)
    return 1.0 if own == rivals else rivals / own if own else math.inf, math.nan, math.nan
