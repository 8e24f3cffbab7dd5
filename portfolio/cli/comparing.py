"""The options that `profile` and `report` share."""

from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Context, Option

if TYPE_CHECKING:
    from portfolio.analysis.findings import Comparison

Sources = Annotated[
    list[Path],
    Argument(help="A result folder, a JSON profile, or CSV or perprof tables or their folder."),
]
Metric = Annotated[
    str | None,
    Option(help="time (the default), backtracks, nodes, wall_time, objective, primal_integral, or a column."),
]
Baselines = Annotated[list[str] | None, Option(help="May be repeated. Default: the config's, else all.")]
Solvers = Annotated[
    list[str] | None,
    Option(help="Compare only these and any --baseline, with ratios computed anew; may be repeated."),
]
Labels = Annotated[
    list[str] | None, Option(help="Keep the instances that have any of these labels; may be repeated.")
]
WithoutLabels = Annotated[
    list[str] | None, Option(help="Leave out the instances that have this label; may be repeated.")
]
MinBaseline = Annotated[
    float | None,
    Option(help="Leave out the instances on which a baseline costs less. Default: the config's."),
]
Unsolved = Annotated[float | None, Option(help="A run that costs more counts as unsolved.")]
Seeds = Annotated[
    str,
    Option(help="each compares seed with seed; median, mean, min or max reduces them, unsolved as infinity."),
]
Missing = Annotated[
    str | None,
    Option(
        help="Where a solver has no run: drop the instance for all (the default), or count it as unsolved."
    ),
]
Maximize = Annotated[
    bool, Option("--maximize", help="A table's objective is maximised, where no column `sense` says.")
]
Columns = Annotated[
    list[str] | None,
    Option(help='The role of a column of a table, such as instance="Model name"; may be repeated.'),
]
WhatIf = Annotated[
    list[str] | None,
    Option(help="Add a fictional propagator, such as energetic:reduce=0.9; may be repeated."),
]
Exports = Annotated[
    list[Path] | None,
    Option(
        help="Write the costs as .csv, .json or a folder of perprof tables, or the profile as .tex or .md."
    ),
]


def compared(sources: list[Path], context: Context, *, own: Collection[str]) -> "Comparison":
    """Under the command's options, except its `own`."""
    from portfolio.analysis.costs import Criteria
    from portfolio.results.sources import load_comparison

    options = {name: value for name, value in context.params.items() if name not in ("source", *own)}
    what_if = options.pop("what_if") or ()
    return load_comparison(sources, Criteria.of(options), what_if)
