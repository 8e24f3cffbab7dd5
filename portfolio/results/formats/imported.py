"""What all imported formats share: names, limits, and the step from columns to a dataset."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from portfolio.analysis.cautions import mixed
from portfolio.analysis.censoring import stopped_at
from portfolio.analysis.dataset import Dataset, objective_cost
from portfolio.analysis.faults import contradictions
from portfolio.analysis.quality import same_objective
from portfolio.analysis.statuses import BROKEN, FOUND, SOLVED
from portfolio.errors import InputError

MOST_SOLVERS = 1000
LONGEST_NAME = 1000
# The columns of runs that a format may lack, and what stands in them then.
OPTIONAL: dict[str, Any] = {"objective": np.nan, "bound": np.nan, "limit": np.nan, "sense": ""}
OPTIONAL |= {"presumed": False, "replayed": False, "ours": False}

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


def split_seeds(runs: pd.DataFrame, path: Path) -> pd.DataFrame:
    """For formats without seeds, whose exports name each case `instance@seed`."""
    parts = runs["instance"].str.extract(r"^(.+)@(0|-?[1-9][0-9]{0,17})$")
    for name in runs.loc[parts[1].isna(), "instance"][:1]:
        raise InputError(f"expected a name such as instance@1, with its seed, found {name[:40]!r}", path, 1)
    return runs.assign(instance=parts[0], seed=parts[1].astype("int64"))


@dataclass
class Remarks:
    """What reading a table leaves to be said."""

    cautions: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def add(self, cautions: Iterable[str], doubts: Iterable[str]) -> None:
        for own, texts in (self.cautions, cautions), (self.doubts, doubts):
            own += filter(None, (_NOT_TEXT.sub(" ", text).strip() for text in dict.fromkeys(texts)))


def imported_dataset(
    runs: pd.DataFrame,
    metrics: Mapping[str, np.ndarray],
    paths: Sequence[Path],
    remarks: Remarks,
    maximize: bool,
    objective_names: Sequence[str] = ("objective",),  # of metrics
    **more: Any,
) -> Dataset:
    """`runs` has instance, solver, seed and status, and may have the optional columns, cpu and version."""
    if runs["solver"].nunique() > MOST_SOLVERS:
        raise InputError(f"has more solvers than the limit of {MOST_SOLVERS}", paths[0] if paths else None)
    runs = runs.assign(
        **{name: runs[name].fillna(usual) if name in runs else usual for name, usual in OPTIONAL.items()}
    ).astype({"presumed": bool, "replayed": bool})
    broken = runs["status"].isin(BROKEN)
    runs["objective"] = runs["objective"].mask(broken | (runs["status"] == "infeasible"))
    sign = _signs(runs, maximize, remarks)
    _settle_statuses(runs, remarks)
    found = _contradictions(runs, sign)
    if found and not maximize and (runs["sense"] == "").all() and not _contradictions(runs, -sign):
        remarks.cautions.append("The results agree if the objective is maximised: if it is, give --maximize.")
    objective = runs["objective"] * sign
    cost = objective_cost(runs["objective"].to_numpy(), sign)
    metrics = {name: cost if name in objective_names else own for name, own in metrics.items()}
    replayed = bool(runs["replayed"].any())
    dataset = Dataset(
        runs=_with_seeds_paired(runs, remarks).assign(**{k: v for k, v in metrics.items() if k not in runs}),
        solved=(runs["replayed"] & ~broken if replayed else runs["status"].isin(SOLVED)).to_numpy(),
        metrics=metrics,
        objective=objective.to_numpy(),
        best_known=objective.groupby(runs["instance"], sort=False).transform("min").to_numpy(),
        sign=sign,
        presumed=runs["presumed"].to_numpy() & (not replayed),
        solution_time=runs["solution_time"].to_numpy() if "solution_time" in runs else None,
        replayed=replayed,
        faults=found,
        contradictions=found,
        cautions=list(dict.fromkeys(remarks.cautions + _cautions(runs))),
        assumptions=list(dict.fromkeys(remarks.assumptions)),
        doubts=list(dict.fromkeys(remarks.doubts)),
        provenance={"Source": ", ".join(path.name for path in paths) or "a table", "Runs": f"{len(runs):,}"},
        **more,
    )
    return _within_limits(dataset, runs["limit"].where(runs["limit"] > 0, np.inf).to_numpy())


def _signs(runs: pd.DataFrame, maximize: bool, remarks: Remarks) -> np.ndarray:
    """An instance has the sense that any of its rows gives it."""
    maximised, minimised = (_on_instances(runs, runs["sense"] == sense) for sense in ("maximize", "minimize"))
    if not maximize and (runs["objective"].notna() & ~maximised & ~minimised).any():
        remarks.assumptions.insert(0, "The objective is taken to be minimised; --maximize says otherwise.")
    return np.where(maximised | (maximize & ~minimised), -1, 1)


def _on_instances(runs: pd.DataFrame, chosen: pd.Series) -> pd.Series:
    """The runs on the instances of the chosen ones."""
    return runs["instance"].isin(runs.loc[chosen, "instance"].unique())


def _settle_statuses(runs: pd.DataFrame, remarks: Remarks) -> None:
    """A solution settles an instance that has no objective, and any whose bound it meets."""
    found = (runs["status"] == "feasible") & ~runs["ours"]
    is_optimal, has_objective = runs["status"] == "optimal", runs["objective"].notna()
    if is_optimal.any() and not has_objective.any() and (runs["sense"] == "").all():
        if found.any():
            remarks.assumptions.append("Since some runs are optimal, a mere solution solves no instance.")
        return
    satisfied = found & ~_on_instances(runs, is_optimal | has_objective | (runs["sense"] != ""))
    if satisfied.any():
        remarks.assumptions.append("Where no objective is given, any solution solves the instance.")
    runs.loc[satisfied, ["status", "presumed"]] = "satisfied", True
    runs.loc[found & (runs["objective"] == runs["bound"]), "status"] = "optimal"


def _contradictions(runs: pd.DataFrame, sign: np.ndarray) -> list[str]:
    """Only the instances on which claims come near crossing are looked at one by one."""
    objective, status, instance = runs["objective"] * sign, runs["status"], runs["instance"]
    at_least = np.fmax(objective.where(status == "optimal"), runs["bound"] * sign)
    best = objective.groupby(instance, sort=False).transform("min")
    beaten = (at_least > best) & ~same_objective(np.asarray(at_least), best.to_numpy())
    refuted = (status == "infeasible") & _on_instances(runs, status.isin(FOUND) | objective.notna())
    suspect = _on_instances(runs, beaten | refuted | ((runs["sense"] == "minimize") & (sign < 0)))
    sense = runs["sense"].mask((runs["sense"] == "") & (sign < 0), "maximize")
    suspects = runs.assign(sense=sense)[suspect].astype(object)
    return contradictions(suspects.where(suspects.notna(), None).to_dict("records"), {})  # type: ignore[arg-type]


def _with_seeds_paired(runs: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """Where the solvers of an instance share no seed, each one's runs are numbered from 1."""
    if runs["seed"].nunique() == 1:
        return runs
    sharing = runs.groupby(["instance", "seed"], sort=False)["seed"].transform("size")
    solvers = runs.groupby("instance", sort=False)["solver"].transform("nunique")
    apart = ~_on_instances(runs, sharing == solvers)
    if not apart.any():
        return runs
    remarks.assumptions.append("Runs with different seeds are paired in the order of their seeds.")
    order = runs.groupby(["instance", "solver"], sort=False)["seed"].rank().astype("int64")
    return runs.assign(seed=runs["seed"].mask(apart, order))


def _cautions(runs: pd.DataFrame) -> list[str]:
    cautions = []
    for column, what in ("cpu", "CPU models"), ("workers", "numbers of workers"):
        cautions += mixed(what, Counter(runs[column].dropna())) if column in runs else []
    for solver, own in runs.groupby("solver", sort=False) if "version" in runs else ():
        cautions += mixed(f"versions of {solver}", Counter(own["version"].dropna()))
    if broken := runs["status"].isin(BROKEN).sum():
        cautions.append(f"{broken:,} run(s) ended in error or invalid, and count as unsolved.")
    return cautions


def _within_limits(dataset: Dataset, limit: np.ndarray) -> Dataset:
    """A table's limit is on its time, or else on its main metric."""
    metric = dataset.clock if dataset.clock and dataset.clock in dataset.metrics else dataset.default_metric
    if np.isinf(limit).all() or metric == "objective":
        return dataset
    stopped = stopped_at(dataset, metric, limit)
    cautions = list(stopped.cautions)
    if late := (dataset.solved & ~dataset.presumed & ~stopped.solved).sum():
        cautions.append(f"{late:,} run(s) succeeded only after their limit, and count as unsolved.")
    return replace(stopped, limits={metric: limit}, cautions=cautions)
