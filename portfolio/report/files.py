"""The files that `run` leaves beside the journal."""

from pathlib import Path

import pandas as pd

from portfolio.analysis.profiles import profile, ratios
from portfolio.report.plots import plot_profile
from portfolio.report.results import Results

HEADLINE_METRICS = ("time", "backtracks")


def csv_text(table: pd.DataFrame) -> str:
    """A name that a spreadsheet would run as a formula gets an apostrophe in front."""
    text = table.select_dtypes(exclude=["number", "bool"])
    safe = {name: column.replace(r"^([=+\-@\t\r])", r"'\1", regex=True) for name, column in text.items()}
    return table.assign(**{str(name): column for name, column in safe.items()}).to_csv(
        index=False, lineterminator="\n"
    )


def write_files(results: Results, folder: Path, plan: object = None) -> None:
    (folder / "runs.csv").write_text(csv_text(results.runs), encoding="utf-8")
    for metric in HEADLINE_METRICS:
        curves = profile(ratios(results.runs, metric, results.baselines))
        (folder / f"profile-{metric}.csv").write_text(csv_text(curves), encoding="utf-8")
        plot_profile(curves, metric, results.baselines, folder / f"profile-{metric}.png")
