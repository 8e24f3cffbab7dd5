"""Tables for the terminal."""

from collections import Counter
from collections.abc import Iterable, Sequence

import pandas as pd
import rich.table
from rich import box

from portfolio.analysis.costs import Costs, Criteria, costs_of
from portfolio.analysis.findings import Comparison
from portfolio.analysis.summary import summary
from portfolio.report.console import err, out, show_table
from portfolio.report.sections import criteria_tables, potential_tables, profile_table
from portfolio.report.tables import Table
from portfolio.report.verdict import Verdict, verdict
from portfolio.results.loading import HEADLINE_METRICS, Results


def print_frame(frame: pd.DataFrame) -> None:
    numeric = {str(name): pd.api.types.is_numeric_dtype(column) for name, column in frame.items()}
    _print_rows(numeric, (map(_cell, row) for row in frame.itertuples(index=False)))


def print_table(table: Table) -> None:
    out.print(table.title, style="bold", end=". ")
    out.print(table.caption)
    _print_rows({name: index >= table.text_columns for index, name in enumerate(table.columns)}, table.rows)


def print_profile(costs: Costs, taus: Sequence[float] | None = None) -> None:
    if len(costs.values):
        print_table(profile_table(costs, taus))
    else:
        out.print(f"No profile of {costs.metric}: no instance is left to compare.")


def print_potential(comparison: Comparison) -> None:
    for table in potential_tables(comparison):
        print_table(table)


def print_verdict(said: Verdict) -> None:
    out.print(said.headline, style="bold")
    for line in said.lines:
        out.print(line)
    print_cautions(said.warnings)


def print_cautions(cautions: Iterable[str]) -> None:
    for caution in cautions:
        err.print(f"warning: {caution}", style="yellow")


def print_results(results: Results) -> None:
    dataset = results.comparison.dataset
    out.print(f"\n{dataset.name}: {len(results.rows):,} runs", style="bold")
    print_frame(summary(dataset))
    for metric in HEADLINE_METRICS:
        print_profile(costs_of(dataset, Criteria(metric)))
    print_potential(results.comparison)
    for table in criteria_tables(results.comparison):
        print_table(table)
    remarks = Counter(
        (row["solver"], row["notes"]) for row in results.rows if row["notes"] and row["time"] is not None
    )
    for (solver, note), count in remarks.most_common(10):
        out.print(f"Note on {solver} ({count} runs): {note}")
    print_verdict(verdict(results.comparison))


def _print_rows(is_numeric: dict[str, bool], rows: Iterable[Iterable[str]]) -> None:
    table = rich.table.Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for name, numeric in is_numeric.items():
        table.add_column(name, justify="right" if numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*row)
    show_table(table)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.2f}"
    return f"{value:,}" if pd.api.types.is_integer(value) else str(value)
