import gc
import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from portfolio.cli.app import app, finish, yaml_value
from portfolio.report.console import out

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
    "notes",
)


@app.command()
def solve(
    file: Annotated[Path, Argument(help="An instance file; FILE#3 is the third instance in it.")],
    problem: Annotated[str, Option(help="See `portfolio list`.")],
    propagators: Annotated[str, Option(help="Names, separated by commas.")] = "",
    search: Annotated[str | None, Option(help="A name, or '{name: lns, relax: 0.2}'.")] = None,
    seed: int = 1,
    time_limit: Annotated[float | None, Option(help="CPU seconds.")] = None,
    backtrack_limit: int | None = None,
    upper_bound: Annotated[int | None, Option(help="Accept only an objective of at most this.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print the whole row as JSON.")] = False,
) -> None:
    """Do one run in this process. Ctrl-C prints the best solution so far."""
    from portfolio.runner.single import solve_file

    solver = {"propagators": propagators, "search": search and yaml_value(search)}
    solved = solve_file(
        file, problem, solver, seed, {"time": time_limit, "backtracks": backtrack_limit}, upper_bound
    )
    gc.freeze()  # or Python spends a fifth of a second on numba's objects at exit
    row = solved.row
    if as_json:
        print(json.dumps(row))
    else:
        shown = (
            {name: row[name] for name in SHOWN} | {"time": f"{row['time']:.3f} s"} | (row["solution"] or {})
        )
        for name, value in shown.items():
            if value not in (None, ""):
                out.print(f"{name:<12} {value}")
    finish(solved.faults, solved.interrupted)
