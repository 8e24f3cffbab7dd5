"""Two solvers, compared on their own runs alone, so that no third solver can change the outcome."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from portfolio.analysis.costs import Costs, instance_means
from portfolio.analysis.quality import primal_gap
from portfolio.analysis.statistics import LEVEL, jointly, mean_interval, signed_rank_test

QUALITY, SOLVED, COST = "gap", "solved", "geometric_mean"  # in the order in which they count
SMALLEST_RATIO = 1.05  # of costs, for it to matter
UNSOLVED = 1e4  # in place of a logarithm: beyond that of any solved run


@dataclass(frozen=True)
class Contest:
    """One respect in which two solvers differ. Positive numbers favour the first."""

    score: str
    differences: np.ndarray  # per instance
    lead: float  # in mean gap, share solved, or mean logarithm of the cost

    @cached_property
    def test(self) -> tuple[float, int]:
        return signed_rank_test(self.differences)

    @property
    def side(self) -> int:
        return int(np.sign(round(self.lead, 12)))

    @property
    def matters(self) -> bool:
        return abs(self.lead) >= math.log(SMALLEST_RATIO) if self.score == COST else bool(self.side)

    @property
    def wins(self) -> int:
        return int((self.differences.round(9) > 0).sum())

    @property
    def losses(self) -> int:
        return int((self.differences.round(9) < 0).sum())


class Duel:
    def __init__(self, costs: Costs, solver: str, rival: str) -> None:
        self.costs, self.solver, self.rival = costs, solver, rival
        self._columns = [costs.solvers.index(solver), costs.solvers.index(rival)]
        self._cases = costs.cases_of(self._columns)
        values = costs.every_case.values[:, self._columns][self._cases]
        self.values = np.where(np.isnan(values), np.inf, values)
        self.solved = np.isfinite(self.values)
        self._instance = costs.every_case.instance[self._cases]
        self.resolution = costs.resolution_of(self.values)
        self.cutoff = costs.limits.cutoff(self._columns)

    @cached_property
    def contests(self) -> dict[str, Contest]:
        """Quality, then the number solved, then the cost, as far as each applies."""
        if not len(self.values):
            return {}
        found = []
        if self.gaps is not None:
            differences = self.gaps[:, 1] - self.gaps[:, 0]
            found.append(Contest(QUALITY, differences, differences.mean()))
        if self.costs.metric != "objective" or not found:
            solved = self._means(self.solved) @ [1, -1]
            logs = self.costs.logs(self.values, self.resolution)
            ranked = self._means(np.where(self.solved, logs, UNSOLVED)) @ [-1, 1]
            lead = (self._logs @ [-1, 1]).mean() if len(self._logs) else 0.0
            found += [Contest(SOLVED, solved, solved.mean()), Contest(COST, ranked, lead)]
        return {contest.score: contest for contest in found}

    @cached_property
    def gaps(self) -> np.ndarray | None:
        """Per instance, each one's gap to the better of the two. None if there is no objective to compare."""
        dataset = self.costs.dataset
        variants = {dataset.variants.get(name, "") for name in (self.solver, self.rival)}
        if dataset.replayed or len(variants) > 1 or self.costs.metric == "primal_integral":
            return None
        objectives = self.costs.objectives[:, self._columns][self._cases]
        if np.isnan(objectives).all():
            return None
        best = np.fmin(objectives[:, [0]], objectives[:, [1]])
        unstated = self.solved & np.isnan(objectives)  # a proof without its value loses to no solution
        return self._means(np.where(unstated, 0, np.nan_to_num(primal_gap(objectives, best))))

    @property
    def side(self) -> int:
        """Who leads: 1 for the solver, -1 for the rival, 0 for a tie."""
        return next((contest.side for contest in self.contests.values() if contest.side), 0)

    @cached_property
    def p_values(self) -> dict[str, float]:
        """By score, corrected for there being several."""
        contests = self.contests.values()
        if not contests:
            return {}
        corrected = jointly([own.differences for own in contests], [own.test[0] for own in contests])
        return dict(zip(self.contests, corrected, strict=True))

    def clear(self, side: int) -> list[Contest]:
        """The respects in which that side is significantly better, and by enough to matter."""
        return [
            contest
            for contest in self.contests.values()
            if contest.matters and contest.side == contest.test[1] == side
            if self.p_values[contest.score] < LEVEL
        ]

    @property
    def is_won(self) -> bool:
        """Clearly ahead in one respect, behind in none before it, and not clearly solving fewer."""
        ahead, behind = ([contest.score for contest in self.clear(side)] for side in (1, -1))
        for score, contest in self.contests.items():
            if contest.side < 0 or score in ahead:
                return score in ahead and SOLVED not in behind
        return False

    @property
    def is_too_short(self) -> bool:
        """Whether, on most cases that both solved, neither took long enough to be timed."""
        slower = self.values[self.solved.all(axis=1)].max(axis=1)
        is_timed = self.costs.metric in self.costs.dataset.seconds
        return is_timed and 2 * (slower <= self.resolution).sum() > len(slower)

    def ratio_interval(self) -> tuple[float, float]:
        """Of the rival's cost over the solver's. It allows for one more instance that only one solves."""
        if not len(self._logs):
            return math.nan, math.nan
        own, rivals = self._logs.mean(axis=0)
        worst = float(self.costs.logs(np.array(self.cutoff.ceiling), self.resolution))
        low, high = mean_interval(self._logs @ [-1, 1], rivals - worst, worst - own)
        return math.exp(min(low, 700)), math.exp(min(high, 700))

    @cached_property
    def _logs(self) -> np.ndarray:
        """Per instance. An unsolved run counts at the cutoff; with none known, its case is left out."""
        used = self.solved.all(axis=1) | (self.cutoff.source != "unknown")
        logs = self.costs.logs(np.minimum(self.values[used], self.cutoff.value), self.resolution)
        return instance_means(logs, self._instance[used])

    def _means(self, table: np.ndarray) -> np.ndarray:
        return instance_means(table, self._instance)
