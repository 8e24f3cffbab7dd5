"""The commands, for Python. Bad input raises an `InputError`; each fault in results is a warning."""

import math
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from portfolio.analysis import profiles
from portfolio.analysis.costs import Criteria, as_names
from portfolio.analysis.findings import Comparison
from portfolio.analysis.portfolios import best_solvers
from portfolio.errors import ContradictionWarning, InputError, as_input_error
from portfolio.report.omissions import cautions
from portfolio.results.loading import runs_table
from portfolio.results.sources import load_comparison

if TYPE_CHECKING:
    from portfolio.execution.single import Solved

PathLike = str | Path
Source = PathLike | Sequence[PathLike] | pd.DataFrame
Names = str | Sequence[str]

# Most commands import what they need when called, so that reading results needs no solver, Ray or plotting.


def run(
    config: PathLike,
    *,
    out: PathLike | None = None,
    workers: int | None = None,
    address: str | None = None,
    pilot: float | None = None,
) -> pd.DataFrame:
    """Run or resume an experiment. Returns the rows of runs.csv; `attrs["faults"]` lists any fault."""
    from portfolio.workflow import run_experiment

    outcome = run_experiment(Path(config), None if out is None else Path(out), workers, address, pilot=pilot)
    if outcome.interrupted:
        raise KeyboardInterrupt
    results = outcome.results
    return _with_faults(results.runs, results.faults, results.comparison.dataset.cautions)


def solve(
    file: PathLike | None,
    problem: str,
    *,
    propagators: Sequence[str] = (),
    search: str | Mapping[str, Any] | None = None,
    seed: int = 1,
    time_limit: float | None = None,
    backtrack_limit: int | None = None,
    upper_bound: int | None = None,
    model: Mapping[str, Any] | None = None,
    engine: str | None = None,
    generate: Mapping[str, Any] | None = None,
    all_solutions: bool = False,
    plugins: Sequence[PathLike] = (),
    start: Mapping[str, Any] | None = None,
    learning: bool | None = None,
    data: PathLike | Sequence[PathLike] = (),
) -> pd.DataFrame:
    """One run in this process. Returns one row, with the columns of runs.csv and `solution`.

    With no file, `generate` holds the options of the instance to make. `start` is the `solution` of an
    earlier run, to search on from. A problem with criteria adds the columns `criteria` and `front`. `data`
    is for a MiniZinc model, whose output goes into `attrs["output"]`.
    """
    from portfolio.execution.single import solve_file

    solver: dict[str, Any] = {"propagators": propagators, "search": search, "model": model, "engine": engine}
    solver = {key: value for key, value in solver.items() if value} | {"learning": learning}
    limits = {"time": time_limit, "backtracks": backtrack_limit}
    solved = solve_file(
        None if file is None else Path(file),
        problem,
        solver,
        seed,
        limits,
        upper_bound,
        generate=dict(generate or {}),
        all_solutions=all_solutions,
        plugins=list(map(Path, plugins)),
        start=None if start is None else dict(start),
        data=_files(data),
    )
    names = ("solution", "criteria", "front") if "criteria" in solved.row else ("solution",)
    return _with_faults(_one_row(solved, names), solved.faults)


def race(
    file: PathLike | None,
    problem: str,
    *,
    workers: int | None = None,
    time_limit: float | None = None,
    seed: int = 1,
    upper_bound: int | None = None,
    model: Mapping[str, Any] | None = None,
    generate: Mapping[str, Any] | None = None,
    config: PathLike | None = None,
    best_of: PathLike | None = None,
    address: str | None = None,
    plugins: Sequence[PathLike] = (),
    data: PathLike | Sequence[PathLike] = (),
) -> pd.DataFrame:
    """Several solvers on one instance. Returns one row as `solve` does, with who found what."""
    from portfolio.distributed.race import race_file

    solved = race_file(
        None if file is None else Path(file),
        problem,
        workers=workers,
        time_limit=time_limit,
        seed=seed,
        upper_bound=upper_bound,
        model=dict(model or {}),
        generate=dict(generate or {}),
        config=None if config is None else Path(config),
        best_of=None if best_of is None else Path(best_of),
        address=address,
        plugins=list(map(Path, plugins)),
        data=_files(data),
    )
    names = ("solution", "cpus", "found_by", "proved_by", "racers", "events")
    return _with_faults(_one_row(solved, names), solved.faults)


def profile(
    source: Source, *, tau: Sequence[float] | None = None, what_if: Names = (), **options: Any
) -> pd.DataFrame:
    """The columns solver, tau and fraction, from a result folder, a table's file, or a DataFrame.

    The options here and below are those of the command line: metric, baseline, solver, label,
    without_label, min_baseline, unsolved, seeds, missing, par, shift, maximize, and column, which maps
    roles to headings.
    """
    comparison = _comparison(source, what_if, options)
    table = profiles.profile(comparison.costs, tau)
    table.attrs["faults"] = list(comparison.dataset.faults)
    return table


def compare(source: Source, *, what_if: Names = (), **options: Any) -> dict[str, pd.DataFrame]:
    """The tables of the report by name, such as scores, tests, portfolios and gains.

    The table `verdict` has one row, with the fields of verdict.json.
    """
    from portfolio.report.sections import all_tables
    from portfolio.report.verdict import verdict

    comparison = _comparison(source, what_if, options)
    tables = {table.name: table.data for table in all_tables(comparison)}
    return tables | {"verdict": pd.DataFrame([verdict(comparison)._asdict()])}


def best_portfolio(source: Source, k: int, **options: Any) -> list[str]:
    """The k solvers to run side by side, the best one first. If none solved anything, quality decides."""
    comparison = _comparison(source, (), options)
    return best_solvers(comparison.telling_costs, k)


def write_report(source: Source, *, out: PathLike | None = None, what_if: Names = (), **options: Any) -> Path:
    """Write report.html, with figures and tables beside it. Returns the page's path."""
    from portfolio.report import files

    comparison = _comparison(source, what_if, options)
    return files.write_report(comparison, _paths(source), None if out is None else Path(out))


def export(source: Source, path: PathLike, *, what_if: Names = (), **options: Any) -> None:
    """Write the costs as .csv, .json or a folder of perprof tables, or the profile as .tex or .md."""
    from portfolio.report import files

    comparison = _comparison(source, what_if, options)
    _warn((), files.export(comparison, _paths(source), Path(path)))


def check(config: PathLike, *, address: str | None = None) -> pd.DataFrame:
    """Validate a config and its instances. Returns the planned runs, with time limit and most core-hours.

    With the `address` of a Ray cluster, every node must have the outside solvers too.
    """
    from portfolio.execution.effort import most_seconds
    from portfolio.experiment.plan import load_plan
    from portfolio.results.journal import planned_runs

    plan = load_plan(Path(config))
    if address is not None:
        from portfolio.distributed.nodes import lacks_of_nodes

        if lacks := lacks_of_nodes(plan, address):
            raise InputError("\n".join(lacks), Path(config))
    record = plan.record()
    runs = pd.DataFrame(planned_runs(record), columns=["key", "instance", "solver", "seed"])
    hours = runs["solver"].map(
        {each["name"]: most_seconds(record, each) / 3600 for each in record["solvers"]}
    )
    return runs[["instance", "solver", "seed", "key"]].assign(
        time_limit=plan.limits.time or math.inf, core_hours=hours
    )


def catalogue(*, plugins: Sequence[PathLike] = ()) -> pd.DataFrame:
    """What `portfolio list` shows: every problem, propagator and search."""
    from portfolio.experiment.catalogue import entries
    from portfolio.spec.plugins import use_plugins

    use_plugins(list(map(Path, plugins)))
    return pd.DataFrame(entries())


def generate(
    problem: str,
    *,
    out: PathLike = ".",
    count: int = 1,
    seed: int = 1,
    plugins: Sequence[PathLike] = (),
    **options: Any,
) -> pd.DataFrame:
    """Write instance files, the same as `generate:` in a config gives. Returns their names and paths."""
    from portfolio.experiment.instances import generated
    from portfolio.problems.base import problem_named
    from portfolio.spec.plugins import use_plugins

    use_plugins(list(map(Path, plugins)))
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


def fetch(*sets: str, mirror: str | None = None, origins: PathLike | None = None) -> pd.DataFrame:
    """Download public instance sets into the data folder. Returns a row for each."""
    from portfolio.public.fetch import fetch_sets

    return pd.DataFrame(list(fetch_sets(sets, mirror, None if origins is None else Path(origins))))


def _paths(source: Source) -> list[Path] | pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        return source
    return _files(source)


def _files(given: PathLike | Sequence[PathLike]) -> list[Path]:
    return [Path(given)] if isinstance(given, str | Path) else [Path(path) for path in given]


def _comparison(source: Source, what_if: Names, options: Mapping[str, Any]) -> Comparison:
    comparison = load_comparison(_paths(source), Criteria.of(options), as_names(what_if))
    _warn(comparison.dataset.faults, cautions(comparison.costs))
    return comparison


def _one_row(solved: "Solved", more_columns: Sequence[str]) -> pd.DataFrame:
    if solved.interrupted:
        raise KeyboardInterrupt
    columns: dict[str, Any] = {name: [solved.row.get(name)] for name in more_columns}
    table = runs_table([solved.row]).assign(**columns)
    table.attrs |= {} if solved.text is None else {"output": solved.text}
    return table


def _with_faults(table: pd.DataFrame, faults: list[str], doubts: Sequence[str] = ()) -> pd.DataFrame:
    table.attrs["faults"] = faults
    _warn(faults, doubts)
    return table


def _warn(faults: Sequence[str], doubts: Sequence[str]) -> None:
    for category, texts in ((ContradictionWarning, faults), (UserWarning, doubts)):
        for text in texts:
            warnings.warn(text, category, stacklevel=4)
