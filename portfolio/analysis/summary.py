"""Totals per solver."""

import pandas as pd

from portfolio.analysis.statuses import BROKEN, PROVED


def summary(runs: pd.DataFrame) -> pd.DataFrame:
    """`best` counts the runs that reached the best objective that any run found on their instance."""
    best = runs.groupby("instance")["objective"].transform("min")
    counted = runs.assign(
        runs=1,
        proved=runs["status"].isin(PROVED),
        feasible=runs["status"] == "feasible",
        unknown=runs["status"].isin(["unknown", "memory-out"]),
        broken=runs["status"].isin(BROKEN),
        best=(runs["objective"] == best).fillna(False),
    )
    columns = ["runs", "proved", "feasible", "unknown", "broken", "best", "time", "backtracks"]
    return counted.groupby("solver", sort=False)[columns].sum().reset_index()
