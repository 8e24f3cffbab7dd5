"""What all imported formats share: names, limits, and the step from columns to a dataset."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from portfolio.analysis.cautions import mixed
from portfolio.analysis.dataset import Dataset
from portfolio.analysis.faults import faults
from portfolio.analysis.statuses import BROKEN, SOLVED
from portfolio.errors import InputError

MOST_SOLVERS = 1000
LONGEST_NAME = 1000
OBJECTIVE_TOLERANCE = 1e-4  # the relative gap at which MIP solvers call a solution optimal

_NOT_TEXT = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def clean_name(what: str, text: str, path: Path | None, line: int | None) -> str:
    name = unicodedata.normalize("NFC", text.replace("\u200b", "").strip())
    if not name:
        raise InputError(f"the {what} has no name", path, line)
    if len(name) > LONGEST_NAME:
        raise InputError(f"the {what}'s name is over the limit of {LONGEST_NAME} characters", path, line)
    if _NOT_TEXT.search(name):
        raise InputError(f"the {what} {name[:40]!r} has a control character in its name", path, line)
    return name


def imported_dataset(
    runs: pd.DataFrame, metrics: Mapping[str, np.ndarray], path: Path | None, **more: Any
) -> Dataset:
    """`runs` has instance, solver, seed and status, and may have objective and cpu."""
    if runs["solver"].nunique() > MOST_SOLVERS:
        raise InputError(f"has more solvers than the limit of {MOST_SOLVERS}", path)
    broken = runs["status"].isin(BROKEN)
    objective = (runs["objective"] if "objective" in runs else pd.Series(np.nan, runs.index)).mask(broken)
    best = objective.groupby(runs["instance"], sort=False).transform("min")
    cautions = [*more.pop("cautions", ()), *mixed("CPU models", Counter(runs.get("cpu", ())))]
    for solver, own in runs.groupby("solver", sort=False) if "version" in runs else ():
        cautions += mixed(f"versions of {solver}", Counter(own["version"]))
    if broken.any():
        cautions.append(f"{broken.sum():,} run(s) ended in error or invalid, and count as unsolved.")
    return Dataset(
        name=more.pop("name", path.stem if path else "table"),
        runs=runs.assign(**{name: values for name, values in metrics.items() if name not in runs}),
        solved=more.pop("solved", runs["status"].isin(SOLVED).to_numpy()),
        metrics=metrics,
        objective=objective.to_numpy(),
        best_known=best.to_numpy(),
        faults=_contradictions(runs.assign(objective=objective)[~broken], best[~broken]),
        cautions=cautions,
        provenance={"Source": path.name if path else "a table", "Runs": f"{len(runs):,}"},
        **more,
    )


def _contradictions(runs: pd.DataFrame, best: pd.Series) -> Sequence[str]:
    beaten = (runs["status"] == "optimal") & (runs["objective"] - best > OBJECTIVE_TOLERANCE * best.abs())
    feasible = runs.loc[runs["status"].isin(["optimal", "feasible"]), "instance"]
    refuted = (runs["status"] == "infeasible") & runs["instance"].isin(feasible)
    suspects = runs[runs["instance"].isin(runs.loc[beaten | refuted, "instance"])]
    suspects = suspects[["instance", "solver", "seed", "status", "objective"]].astype(object)
    rows = suspects.where(suspects.notna(), None).assign(bound=None).to_dict("records")
    return faults(rows, {})  # type: ignore[arg-type]
