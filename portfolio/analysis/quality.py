"""How good solutions are and how early they come: the primal gap and integral (Berthold 2013)."""

import numpy as np

from portfolio.analysis.dataset import Incumbents

TOLERANCE = 1e-4  # the relative gap at which MIP solvers call a solution optimal
NEAR_ZERO = 1e-9


def same_objective(one: np.ndarray | float, other: np.ndarray | float) -> np.ndarray:
    """Whole numbers must be equal. Others have been through floating point, and need only be close."""
    with np.errstate(invalid="ignore"):
        are_whole = (np.floor(one) == one) & (np.floor(other) == other)
        allowed = TOLERANCE * np.minimum(np.abs(one), np.abs(other)) + NEAR_ZERO
        return np.equal(one, other) | (~are_whole & (np.abs(np.subtract(one, other)) <= allowed))


def primal_gap(objective: np.ndarray, best: np.ndarray) -> np.ndarray:
    """From 0 to 1. It is 1 without a solution or with opposite signs, and NaN if no solution is known."""
    with np.errstate(all="ignore"):
        gap = np.abs(objective - best) / np.maximum(np.abs(objective), np.abs(best))
        gap = np.where(np.isnan(objective) | (objective * best < 0), 1.0, gap)
    return np.where(np.isnan(best), np.nan, np.where(same_objective(objective, best), 0.0, gap))


def gap_changes(incumbents: Incumbents, best: np.ndarray) -> np.ndarray:
    """By how much each incumbent changes its run's gap, which starts at 1."""
    gap = primal_gap(incumbents.objective, best[incumbents.run])
    is_first = np.diff(incumbents.run, prepend=-1) != 0
    return gap - np.where(is_first, 1.0, np.roll(gap, 1))


def primal_integral(incumbents: Incumbents, best: np.ndarray, horizon: np.ndarray) -> np.ndarray:
    """Each run's mean gap from time 0 to its horizon. A run that ends early keeps its last gap."""
    until = horizon[incumbents.run]
    remaining = 1 - np.divide(incumbents.time, until, out=np.zeros(len(until)), where=until > 0)
    change = np.bincount(incumbents.run, gap_changes(incumbents, best) * remaining.clip(0), len(best))
    return np.where(np.isnan(best), np.nan, np.clip(1 + change, 0, 1))


def mean_gap_at(
    incumbents: Incumbents, best: np.ndarray, chosen: np.ndarray, times: np.ndarray
) -> np.ndarray:
    """The mean gap of the chosen runs at each of these rising times. Each needs a best known value."""
    own = chosen[incumbents.run]
    step = np.searchsorted(times, incumbents.time[own])
    changes = np.bincount(step, gap_changes(incumbents, best)[own], len(times) + 1)[:-1]
    return np.clip(1 + np.cumsum(changes) / max(1, chosen.sum()), 0, 1)
