"""The commands, for Python. Bad input raises an `InputError`; each fault in results is a warning."""

import math
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from portfolio.analysis import profiles
from portfolio.errors import ContradictionWarning, InputError, as_input_error
from portfolio.report.results import load_results, runs_table

PathLike = str | Path

# Most commands import what they need when called, so that reading results needs no solver, Ray or plotting.


def run(
    config: PathLike, *, out: PathLike | None = None, workers: int | None = None, address: str | None = None
) -> pd.DataFrame:
    """Run or resume an experiment. Returns the rows of runs.csv; `attrs["faults"]` lists any fault."""
    from portfolio.workflow import run_experiment

    outcome = run_experiment(Path(config), None if out is None else Path(out), workers, address)
    if outcome.interrupted:
        raise KeyboardInterrupt
    return _with_faults(outcome.results.runs, outcome.results.faults)


def solve(
    file: PathLike,
    problem: str,
    *,
    propagators: Sequence[str] = (),
    search: str | Mapping[str, Any] | None = None,
    seed: int = 1,
    time_limit: float | None = None,
    backtrack_limit: int | None = None,
    upper_bound: int | None = None,
) -> pd.DataFrame:
    """One run in this process. Returns one row, with the columns of runs.csv and `solution`."""
    from portfolio.runner.single import solve_file

    solver = {"propagators": propagators, "search": search}
    limits = {"time": time_limit, "backtracks": backtrack_limit}
    solved = solve_file(Path(file), problem, solver, seed, limits, upper_bound)
    if solved.interrupted:
        raise KeyboardInterrupt
    return _with_faults(runs_table([solved.row]).assign(solution=[solved.row["solution"]]), solved.faults)


def profile(
    source: PathLike | pd.DataFrame,
    *,
    metric: str = "time",
    baseline: str | Sequence[str] = (),
    tau: Sequence[float] | None = None,
) -> pd.DataFrame:
    """The columns solver, tau and fraction, from a result folder or a table like the one `run` returns."""
    baselines = [baseline] if isinstance(baseline, str) else list(baseline)
    if isinstance(source, pd.DataFrame):
        return profiles.profile(profiles.ratios(source, metric, baselines), tau)
    results = load_results(Path(source))
    ratios = profiles.ratios(results.runs, metric, baselines or results.baselines)
    return _with_faults(profiles.profile(ratios, tau), results.faults)


def check(config: PathLike) -> pd.DataFrame:
    """Validate a config and its instances. Returns the planned runs, each with its time limit."""
    from portfolio.experiment.plan import load_plan
    from portfolio.runner.journal import planned_runs

    plan = load_plan(Path(config))
    runs = pd.DataFrame(planned_runs(plan.record()), columns=["key", "instance", "solver", "seed"])
    return runs[["instance", "solver", "seed", "key"]].assign(time_limit=plan.limits.time or math.inf)


def catalogue() -> pd.DataFrame:
    """What `portfolio list` shows: every problem, propagator and search."""
    from portfolio.experiment.catalogue import entries

    return pd.DataFrame(entries())


def generate(
    problem: str, *, out: PathLike = ".", count: int = 1, seed: int = 1, **options: Any
) -> pd.DataFrame:
    """Write instance files, the same as `generate:` in a config gives. Returns their names and paths."""
    from portfolio.experiment.instances import generated
    from portfolio.problems.base import problem_named

    with as_input_error():
        chosen = problem_named(problem)
        instances = generated(chosen, {"count": count, "seed": seed, **options})
    files = {
        Path(out, instance.name + chosen.suffix): chosen.write(instance.data).encode()
        for instance in instances
    }
    try:
        for path, content in files.items():
            if path.exists() and path.read_bytes() != content:
                raise InputError("already exists with other content", path)
        Path(out).mkdir(parents=True, exist_ok=True)
        for path, content in files.items():
            path.write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot be written to: {error.strerror}", Path(out)) from None
    return pd.DataFrame({"instance": [instance.name for instance in instances], "path": list(files)})


def _with_faults(table: pd.DataFrame, faults: list[str]) -> pd.DataFrame:
    table.attrs["faults"] = faults
    for fault in faults:
        warnings.warn(fault, ContradictionWarning, stacklevel=3)
    return table
