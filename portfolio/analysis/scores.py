"""One number per solver. In every mean and sum, each instance weighs the same whatever its seeds."""

import numpy as np
import pandas as pd

from portfolio.analysis.costs import Costs
from portfolio.analysis.quality import primal_gap


def shifted_logs(costs: Costs) -> np.ndarray:
    """A row per instance: ln(cost + shift), where an unsolved run costs the cutoff."""
    return costs.per_instance(np.log(np.minimum(costs.values, costs.cutoff) + costs.shift))


def geometric_mean(mean_log: np.ndarray, shift: float) -> np.ndarray:
    mean = np.exp(mean_log) - shift
    return np.where(mean > shift * 1e-12, mean, 0.0)  # exp(ln(s)) is not exactly s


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
    excess = costs.arrange(dataset.objective - dataset.best_known)
    if dataset.replayed:  # all replays of a tree find the same solutions, or stop early
        excess = np.full_like(excess, np.inf)
    proved = np.isfinite(costs.values)
    answered = proved | np.isfinite(excess)
    spent = np.minimum(costs.arrange(dataset.metrics[costs.metric]), costs.cutoff)
    complete, incomplete = np.zeros_like(spent), np.zeros_like(spent)
    for own in range(len(costs.solvers)):
        both = spent + spent[:, [own]]
        by_speed = np.divide(spent, both, out=np.full_like(both, 0.5), where=both > 0)
        optimising = np.isfinite(excess) & np.isfinite(excess[:, [own]])
        better, worse = optimising & (excess[:, [own]] < excess), optimising & (excess[:, [own]] > excess)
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
    complete, incomplete = borda(costs)
    return pd.DataFrame(
        {
            "solver": costs.solvers,
            "solved": np.isfinite(costs.values).sum(axis=0),
            "par": costs.per_instance(costs.penalised).mean(axis=0),
            "geometric_mean": geometric_mean(shifted_logs(costs).mean(axis=0), costs.shift),
            "borda": complete,
            "borda_incomplete": incomplete,
            **{name: table.mean(axis=0) for name, table in qualities(costs).items()},
        }
    )
