"""The results in a folder, as tables."""

import gc
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from portfolio.analysis.cautions import departures, mixed, tally, versions
from portfolio.analysis.costs import Criteria
from portfolio.analysis.dataset import Component, Dataset, Incumbents, objective_cost
from portfolio.analysis.faults import broken_runs, contradictions
from portfolio.analysis.fictional import parse_fictional
from portfolio.analysis.findings import Comparison
from portfolio.analysis.potential import with_fictional
from portfolio.analysis.quality import primal_integral
from portfolio.analysis.statuses import BROKEN, PROVED
from portfolio.errors import InputError
from portfolio.results.journal import FILE_NAME, planned_count, read_journal, variants_of
from portfolio.results.rows import COLUMNS, Row

METRICS = ("time", "backtracks", "nodes", "wall_time")
HEADLINE_METRICS = METRICS[:2]
UNFINISHED = "planned runs are done."  # how that caution ends


@dataclass(frozen=True)
class Results:
    plan: dict[str, Any]
    rows: list[Row]
    runs: pd.DataFrame
    contradictions: list[str]

    @cached_property
    def faults(self) -> list[str]:
        return broken_runs(self.rows) + self.contradictions

    @cached_property
    def comparison(self) -> Comparison:
        """As the config asks for it."""
        return Comparison(dataset_of(self), Criteria())


@contextmanager
def without_collection() -> Iterator[None]:
    """Rows hold no cycles, yet the collector would walk through all of them again and again as they load."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def runs_table(rows: list[Row]) -> pd.DataFrame:
    values = pd.DataFrame([list(map(row.get, COLUMNS)) for row in rows], columns=list(COLUMNS), dtype=object)
    return values.astype(COLUMNS)


@without_collection()
def load_results(folder: Path) -> Results:
    journal = read_journal(folder)
    if not journal.plan:
        raise InputError(f"is not a result folder: it has no {FILE_NAME} with a plan", folder)
    rows = journal.planned_rows()
    found = contradictions(rows, journal.published_bounds(), variants_of(journal.plan))
    return Results(journal.plan, rows, runs_table(rows), found + journal.mixed_replay_faults())


@without_collection()
def dataset_of(results: Results, what_if: Sequence[str] = (), baselines: Sequence[str] = ()) -> Dataset:
    """With the config's fictional propagators, and those of `what_if`."""
    plan, rows, runs = results.plan, results.rows, results.runs
    own_baselines = [name for name in [plan["baseline"]] if (runs["solver"] == name).any()]
    baselines = baselines or own_baselines
    fictional, unmet = _fictional_rows(results, what_if, baselines)
    if fictional:
        rows, runs = rows + fictional, pd.concat([runs, runs_table(fictional)], ignore_index=True)
    replayed = plan.get("mode") == "replay"
    broken = runs["status"].isin(BROKEN).to_numpy()
    finished = np.array([bool(row.get("replayed")) for row in rows], bool) if replayed else None
    runs = runs.assign(variant=runs["solver"].map(variants_of(plan)).fillna(""))
    if any(row.get("all_solutions") for row in rows):
        runs["all_solutions"] = np.array([bool(row.get("all_solutions")) for row in rows], bool)
    metrics = {name: runs[name].to_numpy(float, na_value=np.nan) for name in METRICS}
    objective = np.where(broken, np.nan, runs["objective"].to_numpy(float, na_value=np.nan))
    sign = np.where(runs["instance"].isin(runs.loc[runs["sense"] == "maximize", "instance"]), -1, 1)
    published = _published(plan, runs, sign)
    best, incumbents = _best_known(runs, sign * objective, published), _incumbents(rows, sign)
    limits = {} if replayed else {name: plan["limits"][name] for name in METRICS if plan["limits"].get(name)}
    if not replayed and not np.isnan(objective).all():
        longest = runs.groupby("instance", sort=False)["time"].transform("max").fillna(0).to_numpy(float)
        horizon = np.full(len(runs), limits["time"]) if "time" in limits else longest
        metrics["primal_integral"] = primal_integral(incumbents, best, horizon)
        metrics["objective"] = objective_cost(objective, sign)
        limits["primal_integral"] = 1.0
    packages = versions(results.rows)
    proved = runs["status"].isin(PROVED).to_numpy() & ~(metrics["time"] > limits.get("time", np.inf))
    return Dataset(
        name=plan["name"],
        runs=runs,
        solved=proved if finished is None else finished & ~broken,
        metrics=metrics,
        objective=sign * objective,
        best_known=best,
        sign=sign,
        presumed=np.zeros(len(runs), bool),
        published=published,
        limits=limits,
        seconds={"time": 1.0, "wall_time": 1.0},
        variants=variants_of(plan),
        baselines=own_baselines,
        min_baseline=plan.get("min_baseline", 0.0),
        labels={each["name"]: each["labels"] for each in plan["instances"] if each.get("labels")},
        components=_components(results.rows, len(rows)),
        incumbents=incumbents,
        replayed=replayed,
        fictional=list(dict.fromkeys(row["solver"] for row in fictional)),
        rows=results.rows,
        provenance=_provenance(results, packages),
        faults=results.faults,
        contradictions=results.contradictions,
        cautions=_cautions(results, packages) + unmet,
    )


def _fictional_rows(
    results: Results, what_if: Sequence[str], baselines: Sequence[str]
) -> tuple[list[Row], list[str]]:
    """With a caution if the config's cannot be made, as when a run was interrupted early."""
    asked = [parse_fictional(each) for each in what_if]
    planned = [parse_fictional(each) for each in results.plan.get("what_if", ())]
    wanted = [*planned, *(each for each in asked if each not in planned)]
    try:
        return with_fictional(results.rows, wanted, baselines) if wanted else [], []
    except InputError as error:
        if asked:
            raise
        return [], [f"The fictional propagators are left out: {error}."]


def _published(plan: dict[str, Any], runs: pd.DataFrame, sign: np.ndarray) -> np.ndarray:
    lower, upper = (
        runs["instance"].map(pd.Series({each["name"]: each[end] for each in plan["instances"]}, dtype=float))
        for end in ("lower", "upper")
    )
    return upper.where(sign > 0, -lower).where(runs["variant"] == "").to_numpy(float)


def _best_known(runs: pd.DataFrame, objective: np.ndarray, published: np.ndarray) -> np.ndarray:
    """The best of any run on the same instance and variant, or the published value if that is better."""
    groups = pd.Series(objective).groupby([runs["instance"], runs["variant"]], sort=False)
    if np.isnan(objective).all():
        return objective
    return np.fmin(groups.transform("min").to_numpy(), published)


def _incumbents(rows: list[Row], sign: np.ndarray) -> Incumbents:
    own = [() if row["status"] in BROKEN else row.get("incumbents") or () for row in rows]
    pairs = np.array(list(chain.from_iterable(chain.from_iterable(own))), float).reshape(-1, 2)
    run = np.repeat(np.arange(len(rows)), np.array([len(each) for each in own], int))
    valued = ~np.isnan(pairs[:, 1])
    return Incumbents(run[valued], pairs[valued, 0], (sign[run] * pairs[:, 1])[valued])


def _components(rows: list[Row], length: int) -> dict[str, Component]:
    times: dict[str, np.ndarray] = {}
    for position, row in enumerate(rows):
        for rule, tracked in (row.get("tracking") or {}).items():
            if rule not in times:
                times[rule] = np.zeros((length, 2))
            times[rule][position] = tracked["useful_time"], tracked["fruitless_time"]
    return {rule: Component(own.sum(axis=1), own[:, 1]) for rule, own in sorted(times.items())}


def _cautions(results: Results, packages: dict[str, Counter[str]]) -> list[str]:
    plan = results.plan
    cautions = mixed("CPU models", _counts(results.runs["cpu"])) + departures(results.rows)
    for package, counts in packages.items():
        cautions += mixed(f"versions of {package}", counts)
    backend_versions = Counter(
        (row["solver"], row["engine_version"]) for row in results.rows if "engine_version" in row
    )
    for solver in dict.fromkeys(solver for solver, _ in backend_versions):
        counts = Counter(
            {version: count for (own, version), count in backend_versions.items() if own == solver}
        )
        cautions += mixed(f"versions of {solver}", counts)
    variants = set(variants_of(plan).values())
    if len(variants) > 1:
        names = ", ".join(sorted(variant or "the standard one" for variant in variants))
        cautions.append(f"The solvers solve different variants of the problem: {names}.")
    if pilot := plan.get("pilot"):
        cautions.append(
            f"This is a pilot, with {pilot['factor']:g} times the limits, on {len(plan['instances']):,} of "
            f"{pilot['of_instances']:,} instances."
        )
    planned = planned_count(plan)
    if len(results.rows) < planned:
        cautions.append(f"Only {len(results.rows):,} of the {planned:,} {UNFINISHED}")
    return cautions


def _provenance(results: Results, packages: dict[str, Counter[str]]) -> dict[str, str]:
    plan, runs = results.plan, results.runs
    ends = [row["finished_at"] for row in results.rows if row.get("finished_at")]
    dates = [f"{datetime.fromtimestamp(end(ends), UTC):%Y-%m-%d %H:%M}" for end in (min, max) if ends]
    facts = {
        "Problem": plan["problem"],
        "Mode": plan.get("mode", "solve"),
        "Runs": f"{len(runs):,}, on {len(plan['instances']):,} instance(s)",
        "Seeds": _settings(plan["seeds"]),
        "Limits": _settings(plan["limits"]),
        "Baseline": plan["baseline"],
        "Replay": _settings(plan.get("replay")),
        "Finished": " to ".join(dict.fromkeys(dates)) + " UTC" * bool(dates),
        "CPU": tally(_counts(runs["cpu"])),
        "Hosts": tally(_counts(runs["host"])),
        "Versions": ", ".join(f"{package} {' and '.join(counts)}" for package, counts in packages.items()),
        "Instances by": "; ".join(plan.get("credits", ())),
    }
    for solver in plan["solvers"]:
        facts[f"Solver {solver['name']}"] = _settings(
            {k: solver[k] for k in solver if k not in ("name", "key")}
        )
    return {name: text for name, text in facts.items() if text}


def _counts(column: pd.Series) -> Counter[str]:
    return Counter({str(name): count for name, count in column.value_counts().items()})


def _settings(value: Any) -> str:
    if isinstance(value, dict):
        shown = {key: own for key, own in value.items() if own or (own == 0 and own is not False)}
        if list(shown) == ["name"]:
            return str(shown["name"])
        return "; ".join(
            f"{key}: ({_settings(own)})"
            if isinstance(own, dict) and len(own) > 1
            else f"{key}: {_settings(own)}"
            for key, own in shown.items()
        )
    return (
        ", ".join(map(_settings, value)) if isinstance(value, list) else "" if value is None else str(value)
    )
