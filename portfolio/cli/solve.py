import gc
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from portfolio.analysis.fronts import has_pareto_front, solutions_of
from portfolio.cli.app import Data, Plugins, Seed, app, finish, key_values, yaml_value
from portfolio.report.console import err, out
from portfolio.results.rows import Row

SHOWN = (
    "instance",
    "propagators",
    "search",
    "status",
    "objective",
    "bound",
    "time",
    "nodes",
    "backtracks",
    "solutions",
    "nogoods",
    "notes",
)


@app.command()
def solve(
    problem: Annotated[str, Option(help="See `portfolio list`.")],
    file: Annotated[Path | None, Argument(help="An instance file; FILE#3 is the third in it.")] = None,
    propagators: Annotated[str, Option(help="Names, separated by commas.")] = "",
    search: Annotated[str | None, Option(help="A name, or '{name: lns, relax: 0.2}'.")] = None,
    seed: Seed = 1,
    time_limit: Annotated[float | None, Option(help="CPU seconds. Default: no limit.")] = None,
    backtrack_limit: Annotated[
        int | None, Option(help="Stop after so many leaves. Default: no limit.")
    ] = None,
    upper_bound: Annotated[int | None, Option(help="Accept only an objective of at most this.")] = None,
    model: Annotated[list[str] | None, Option(help="A model option, as KEY=VALUE. May be repeated.")] = None,
    generate: Annotated[
        list[str] | None, Option(help="A generator option, as KEY=VALUE, instead of FILE. May be repeated.")
    ] = None,
    engine: Annotated[str | None, Option(help="Another solver than ours, such as cpsat.")] = None,
    all_solutions: Annotated[bool, Option("--all-solutions", help="Count the solutions.")] = False,
    learning: Annotated[
        bool | None, Option("--learning/--no-learning", help="Learn nogoods. Default: as the search does.")
    ] = None,
    data: Data = None,
    flattening: Annotated[
        list[str] | None,
        Option(help="A limit for MiniZinc, as time=SECONDS or memory=SIZE. May be repeated."),
    ] = None,
    plugins: Plugins = None,
    as_json: Annotated[bool, Option("--json", help="Print the whole row as JSON.")] = False,
) -> None:
    """Do one run in this process. Ctrl-C prints the best solution so far."""
    from portfolio.execution.single import solve_file

    solver = {
        "engine": engine,
        "propagators": propagators,
        "search": search and yaml_value(search),
        "learning": learning,
        "model": key_values(model, "a model option"),
    }
    solved = solve_file(
        file,
        problem,
        solver,
        seed,
        {"time": time_limit, "backtracks": backtrack_limit},
        upper_bound,
        generate=key_values(generate, "a generator option"),
        all_solutions=all_solutions,
        plugins=plugins or (),
        data=data or (),
        flattening=key_values(flattening, "a limit"),
    )
    gc.freeze()  # or Python spends a fifth of a second on numba's objects at exit
    if as_json:
        print(json.dumps(solved.row))
    else:
        print_row(solved.row, text=solved.text)
    finish(solved.faults, solved.interrupted)


def print_row(row: Row, shown: Sequence[str] = SHOWN, text: str | None = None) -> None:
    seconds = None if row["time"] is None else f"{row['time']:.3f} s"
    values = {name: row.get(name) for name in shown} | {"time": seconds}
    values["criteria"] = _criteria_text(row.get("criteria", {}))
    front = [("front", _criteria_text(each)) for each in solutions_of(row) if has_pareto_front(row)]
    entries = row["solution"] if row["solution"] and text is None else {}
    for name, value in [*values.items(), *front, *entries.items()]:
        if value not in (None, ""):
            out.print(f"{name:<12} {value}")
    if text:
        print(text.removesuffix("\n"))
    if "traceback" in row:
        err.print(row["traceback"])


def _criteria_text(criteria: dict[str, int]) -> str:
    return ", ".join(f"{name} {value}" for name, value in criteria.items())
