"""Totals of runs: per solver, per instance, per label and per seed."""

import re
from collections import defaultdict

import numpy as np
import pandas as pd

from portfolio.analysis.costs import Costs, instance_means
from portfolio.analysis.dataset import Dataset
from portfolio.analysis.quality import primal_gap
from portfolio.analysis.scores import censored_logs, geometric_mean
from portfolio.analysis.statuses import PROVED

MOST_FAMILIES = 50


def summary(dataset: Dataset) -> pd.DataFrame:
    """Per real solver. `best` counts the runs that reached the best known objective of their instance."""
    runs = dataset.runs
    counted = pd.DataFrame({"solver": runs["solver"], "runs": 1})
    if dataset.replayed:
        counted["finished"] = dataset.solved
    counted = counted.assign(
        proved=runs["status"].isin(PROVED),
        feasible=runs["status"] == "feasible",
        unknown=runs["status"].isin(["unknown", "memory-out"]),
        broken=dataset.broken,
        best=dataset.objective == dataset.best_known,
        time=runs["time"],
        backtracks=runs["backtracks"],
    )
    if runs["objective"].isna().all():
        counted = counted.drop(columns="best")
    real = counted[~runs["solver"].isin(dataset.fictional)]
    return real.groupby("solver", sort=False).sum().reset_index()


def by_label(costs: Costs) -> pd.DataFrame:
    """Scores per label and solver. Without labels, instances whose names start alike make a family."""
    dataset, members = costs.dataset, defaultdict(list)
    codes = np.unique(costs.instance)
    for code in codes:
        name = dataset.instances.names[code]
        for label in dataset.labels.get(name, ()) if dataset.label_names else [_family(name)]:
            members[label].append(code)
    if len(members) < 2 or (not dataset.label_names and len(members) > min(MOST_FAMILIES, len(codes) / 2)):
        return pd.DataFrame()
    groups = {label: np.isin(costs.instance, members[label]) for label in sorted(members)}
    return _scores_of(costs, groups).rename(columns={"group": "label"})


def seed_spread(costs: Costs) -> pd.DataFrame:
    """Per solver, the lowest and highest score of any seed, on the instances that have every seed."""
    seeds = np.unique(costs.seed)
    complete = np.bincount(costs.instance)[costs.instance] == len(seeds)
    if costs.criteria.seeds != "each" or len(seeds) < 2 or not complete.any():
        return pd.DataFrame()
    table = _scores_of(costs, {str(seed): complete & (costs.seed == seed) for seed in seeds})
    spread = table.drop(columns=["group", "cases"]).groupby("solver", sort=False).agg(["min", "max"])
    spread.columns = ["_".join(name) for name in spread.columns]
    return spread.reset_index().assign(seeds=len(seeds), instances=complete.sum() // len(seeds))


def _family(name: str) -> str:
    """Its folder, or else what stands before its first number."""
    return name.rpartition("/")[0] or re.split(r"[-_. ]*\d", name, maxsplit=1)[0] or name


def _scores_of(costs: Costs, groups: dict[str, np.ndarray]) -> pd.DataFrame:
    """A row for each group of cases and each solver."""
    dataset, logs, tables = costs.dataset, censored_logs(costs), []
    gaps = costs.arrange(primal_gap(dataset.objective, dataset.best_known))
    known = np.isfinite(gaps).any(axis=1) & (not dataset.replayed)

    def mean(table: np.ndarray, chosen: np.ndarray) -> np.ndarray:
        return instance_means(table[chosen], costs.instance[chosen]).mean(axis=0)

    for group, chosen in groups.items():
        table = pd.DataFrame({"group": group, "solver": costs.solvers, "cases": chosen.sum()})
        table["solved"] = np.isfinite(costs.values[chosen]).sum(axis=0)
        table["geometric_mean"] = geometric_mean(mean(logs, chosen), costs.shift)
        if known.any():
            table["gap"] = mean(gaps.clip(max=1), chosen & known) if (chosen & known).any() else np.nan
        tables.append(table)
    return pd.concat(tables, ignore_index=True)


def solution_counts(costs: Costs) -> pd.DataFrame:
    """Per instance whose solutions were counted: the largest count, and how many runs went to the end."""
    dataset = costs.dataset
    if "all_solutions" not in dataset.runs:
        return pd.DataFrame()
    runs = dataset.runs[dataset.runs["all_solutions"] & ~dataset.broken & costs.covered]
    runs = runs[~runs["solver"].isin(dataset.fictional)].assign(complete=runs["status"].isin(PROVED))
    groups = runs.groupby(["instance", "variant"], sort=False)
    return groups.agg(
        solutions=("solutions", "max"), complete=("complete", "sum"), runs=("complete", "size")
    ).reset_index()
