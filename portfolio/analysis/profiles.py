"""Performance profiles (Dolan and Moré 2002), against any set of baselines (Van Cauwelaert 2018)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from portfolio.analysis.statuses import PROVED
from portfolio.errors import InputError
from solver_core.errors import unknown

METRICS = ("time", "backtracks", "nodes", "wall_time")


def ratios(runs: pd.DataFrame, metric: str, baselines: Sequence[str] = ()) -> pd.DataFrame:
    """Each solver's cost over the best baseline's: a column per solver, a row per instance and seed.

    A run without a proof costs infinity, and so has that ratio; a proof that no baseline matched has ratio 0.
    Rows that some solver has not run yet are left out. With no baselines named, all solvers are baselines.
    """
    solvers = list(runs["solver"].unique())
    if metric not in METRICS:
        raise InputError(unknown("metric", metric, METRICS))
    for baseline in baselines:
        if baseline not in solvers:
            raise InputError(unknown("solver", baseline, solvers))
    cost = runs[metric].astype(float).where(runs["status"].isin(PROVED), np.inf)
    table = runs.assign(cost=cost).pivot(index=["instance", "seed"], columns="solver", values="cost")
    table = table.reindex(columns=solvers).dropna()
    best = table[list(baselines) or solvers].min(axis=1)
    return table.div(best, axis=0).mask(table.eq(best, axis=0), 1.0).mask(np.isinf(table), np.inf)


def profile(ratio: pd.DataFrame, taus: Sequence[float] | None = None) -> pd.DataFrame:
    """The share of rows with a ratio of at most tau: at these taus, or at 1 and wherever a curve steps."""
    curves = []
    for solver in ratio.columns if len(ratio) else []:
        own = np.sort(ratio[solver].to_numpy())
        own = own[np.isfinite(own)]
        points = np.unique([1.0, *own]) if taus is None else np.array(taus, float)
        fractions = np.searchsorted(own, points, side="right") / len(ratio)
        curves.append(pd.DataFrame({"solver": solver, "tau": points, "fraction": fractions}))
    return (
        pd.concat(curves, ignore_index=True)
        if curves
        else pd.DataFrame(columns=["solver", "tau", "fraction"])
    )
