"""One number per solver. In every mean and sum, each instance weighs the same whatever its seeds."""

import numpy as np
import pandas as pd

from portfolio.analysis.costs import Costs
from portfolio.analysis.quality import primal_gap, same_objective
from portfolio.analysis.statistics import mean_interval


def censored_logs(costs: Costs) -> np.ndarray:
    """Per case, ln(cost + shift), where an unsolved run costs the cutoff. NaN if that is unknown."""
    unsolved = np.nan if costs.cutoff.source == "unknown" else costs.cutoff.value
    return costs.logs(np.where(np.isinf(costs.values), unsolved, costs.values))


def geometric_mean(mean_log: np.ndarray, shift: float) -> np.ndarray:
    mean = np.exp(mean_log) - shift
    return np.where(mean <= shift * 1e-12, 0.0, mean)  # exp(ln(s)) is not exactly s


def qualities(costs: Costs) -> dict[str, np.ndarray]:
    """The gap and the primal integral where they are known, with a row per instance that has a solution."""
    dataset = costs.dataset
    known = (
        costs.per_instance(np.isfinite(costs.arrange(dataset.best_known)).any(axis=1, keepdims=True))[:, 0]
        > 0
    )
    if dataset.replayed or not known.any():
        return {}
    per_run = {"gap": primal_gap(dataset.objective, dataset.best_known)}
    if "primal_integral" in dataset.metrics:
        per_run["primal_integral"] = dataset.metrics["primal_integral"]
    return {name: costs.per_instance(costs.arrange(own).clip(max=1))[known] for name, own in per_run.items()}


def borda(costs: Costs) -> tuple[np.ndarray, np.ndarray]:
    """The complete and the incomplete score of the MiniZinc Challenge, with ties split by the metric."""
    dataset = costs.dataset
    objective = costs.arrange(dataset.objective)
    if len(set(dataset.variants.values())) > 1:  # each is measured against the best of its own variant
        objective = costs.arrange(dataset.objective - dataset.best_known)
    if dataset.replayed:  # all replays of a tree find the same solutions, or stop early
        objective = np.full_like(objective, np.inf)
    proved = np.isfinite(costs.values)
    answered = proved | np.isfinite(objective)
    spent = np.minimum(costs.arrange(dataset.metrics[costs.metric]), costs.cutoff.value)
    complete, incomplete = np.zeros_like(spent), np.zeros_like(spent)
    for own in range(len(costs.solvers)):
        both = spent + spent[:, [own]]
        by_speed = np.divide(spent, both, out=np.full_like(both, 0.5), where=both > 0)
        optimising = np.isfinite(objective) & np.isfinite(objective[:, [own]])
        differs = optimising & ~same_objective(objective, objective[:, [own]])
        better, worse = (
            differs & (objective[:, [own]] < objective),
            differs & (objective[:, [own]] > objective),
        )
        ahead, behind = proved[:, [own]] & ~proved, ~proved[:, [own]] & proved
        for table, points in (
            (complete, np.select([ahead, behind, better, worse], [1, 0, 1, 0], by_speed)),
            (incomplete, np.select([better, worse, optimising], [1, 0, 0.5], by_speed)),
        ):
            points = np.where(answered, points, 1.0) * answered[:, [own]]
            table[:, own] = points.sum(axis=1) - points[:, own]
    return costs.per_instance(complete).sum(axis=0), costs.per_instance(incomplete).sum(axis=0)


def scores(costs: Costs) -> pd.DataFrame:
    """A row per solver, in the order of `costs.solvers`, which must have a case."""
    cutoff, logs = costs.cutoff, costs.per_instance(censored_logs(costs))
    table = pd.DataFrame({"solver": costs.solvers, "solved": np.isfinite(costs.values).sum(axis=0)})
    par = _with_intervals(costs.per_instance(costs.penalised), 0, costs.criteria.par * (cutoff.value or 1.0))
    if cutoff.source == "unknown":  # then so is the price of a timeout
        par[1:] = np.nan
    means = _with_intervals(logs, *costs.logs(np.array([0, cutoff.ceiling])))
    table[_names("par")], table[_names("geometric_mean")] = par.T, geometric_mean(means, costs.shift).T
    table["borda"], table["borda_incomplete"] = borda(costs)
    quality = qualities(costs)
    for name, own in quality.items():
        table[_names(name)] = _with_intervals(own, 0, 1).T
    if quality:
        table["answered"] = np.isfinite(costs.objectives[costs.kept]).sum(axis=0)
    return table


def _names(score: str) -> list[str]:
    return [score, f"{score}_low", f"{score}_high"]


def _with_intervals(table: np.ndarray, lowest: float, highest: float) -> np.ndarray:
    """The rows are each column's mean, and the two ends of its interval."""
    ends = np.array([mean_interval(column, lowest, highest) for column in table.T]).T
    return np.vstack([table.mean(axis=0), ends.clip(lowest, highest)])
