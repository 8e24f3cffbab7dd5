"""Performance profiles (Dolan and Moré 2002), against any set of baselines (Van Cauwelaert 2018)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from portfolio.analysis.costs import Costs
from portfolio.errors import InputError

ROUNDING = 1 + 1e-12  # 2.1 / 0.7 is a hair above 3 in floating point


def ratios(costs: Costs) -> np.ndarray:
    """Each cost over the best baseline's, and NaN where unsolved.

    Equal costs have ratio 1, also at 0. What no baseline solved has ratio 0, and any cost over 0 is infinite.
    """
    columns = [costs.solvers.index(name) for name in costs.criteria.baselines]
    best = costs.values[:, columns].min(axis=1, keepdims=True, initial=np.inf)
    with np.errstate(all="ignore"):
        ratio = np.where(costs.values == best, 1.0, costs.values / best)
    return np.where(np.isinf(costs.values), np.nan, ratio)


def profile(costs: Costs, taus: Sequence[float] | None = None) -> pd.DataFrame:
    """The share of cases with a ratio of at most tau: at these taus, or at 1 and wherever a curve steps."""
    if taus is not None and not all(tau >= 0 for tau in taus):
        raise InputError("each tau must be a number of 0 or more")
    if not len(costs.values):
        return pd.DataFrame(columns=["solver", "tau", "fraction"])
    curves = []
    for solver, column in zip(costs.solvers, ratios(costs).T, strict=True):
        own = np.sort(column[~np.isnan(column)])
        points = np.unique(np.append(own[np.isfinite(own)], 1.0)) if taus is None else np.array(taus, float)
        fractions = np.searchsorted(own, points * ROUNDING, side="right") / len(column)
        curves.append(pd.DataFrame({"solver": solver, "tau": points, "fraction": fractions}))
    return pd.concat(curves, ignore_index=True)
