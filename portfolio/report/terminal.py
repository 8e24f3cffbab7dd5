"""Tables for the terminal."""

import math
from collections import Counter
from collections.abc import Sequence

import pandas as pd
from rich import box
from rich.table import Table

from portfolio.analysis.profiles import profile, ratios
from portfolio.analysis.summary import summary
from portfolio.report.console import out, show_table
from portfolio.report.files import HEADLINE_METRICS
from portfolio.report.results import Results

TAUS = (1, 2, 4, 8, 32, 128, math.inf)


def print_frame(frame: pd.DataFrame) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for name, column in frame.items():
        numeric = pd.api.types.is_numeric_dtype(column)
        table.add_column(str(name), justify="right" if numeric else "left", overflow="fold")
    for row in frame.itertuples(index=False):
        table.add_row(*map(_cell, row))
    show_table(table)


def print_profile(
    runs: pd.DataFrame, metric: str, baselines: Sequence[str], taus: Sequence[float] | None
) -> None:
    ratio, taus = ratios(runs, metric, baselines), taus or TAUS
    if ratio.empty:
        out.print(f"No profile of {metric} yet: no instance has been run by every solver.")
        return
    fractions = profile(ratio, taus)["fraction"].to_numpy().reshape(-1, len(taus))
    frame = pd.DataFrame(fractions, columns=["ever" if math.isinf(tau) else f"τ={tau:g}" for tau in taus])
    frame.insert(0, "solver", ratio.columns)
    out.print(
        f"Profile of {metric}: share proved within τ times {', '.join(baselines) or 'the best'}", style="bold"
    )
    print_frame(frame)


def print_results(results: Results) -> None:
    out.print(f"\n{results.plan['name']}: {len(results.rows):,} runs", style="bold")
    print_frame(summary(results.runs))
    for metric in HEADLINE_METRICS:
        print_profile(results.runs, metric, results.baselines, None)
    remarks = Counter(
        (row["solver"], row["notes"]) for row in results.rows if row["notes"] and row["time"] is not None
    )
    for (solver, note), count in remarks.most_common(10):
        out.print(f"Note on {solver} ({count} runs): {note}")


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.2f}"
    return f"{value:,}" if pd.api.types.is_integer(value) else str(value)
