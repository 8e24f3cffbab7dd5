"""The results in a folder, as tables."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from portfolio.analysis.faults import faults
from portfolio.errors import InputError
from portfolio.runner.journal import FILE_NAME, read_journal
from portfolio.runner.rows import COLUMNS, Row


@dataclass(frozen=True)
class Results:
    plan: dict[str, Any]
    rows: list[Row]
    runs: pd.DataFrame
    faults: list[str]

    @property
    def baselines(self) -> list[str]:
        """The config's baseline, once it has results; else none, which means all."""
        return [name for name in [self.plan["baseline"]] if (self.runs["solver"] == name).any()]


def runs_table(rows: list[Row]) -> pd.DataFrame:
    return pd.DataFrame(
        {name: pd.Series([row.get(name) for row in rows], dtype=kind) for name, kind in COLUMNS.items()}
    )


def load_results(folder: Path) -> Results:
    journal = read_journal(folder)
    if not journal.plan:
        raise InputError(f"is not a result folder: it has no {FILE_NAME} with a plan", folder)
    rows = journal.planned_rows()
    return Results(journal.plan, rows, runs_table(rows), faults(rows, journal.published_bounds()))
