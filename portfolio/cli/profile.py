from typing import Annotated

from typer import Context, Option

from portfolio.cli import comparing
from portfolio.cli.app import app, finish
from portfolio.errors import InputError
from portfolio.report.console import err


@app.command()
def profile(
    context: Context,
    source: comparing.Sources,
    metric: comparing.Metric = None,
    baseline: comparing.Baselines = None,
    tau: Annotated[str | None, Option(help="Ratios to show, such as 1,2,4.")] = None,
    as_csv: Annotated[bool, Option("--csv", help="Print solver,tau,fraction.")] = False,
    solver: comparing.Solvers = None,
    label: comparing.Labels = None,
    without_label: comparing.WithoutLabels = None,
    min_baseline: comparing.MinBaseline = None,
    unsolved: comparing.Unsolved = None,
    seeds: comparing.Seeds = "each",
    missing: comparing.Missing = None,
    what_if: comparing.WhatIf = None,
    export: comparing.Exports = None,
    maximize: comparing.Maximize = False,
    column: comparing.Columns = None,
) -> None:
    """Print a performance profile."""
    from portfolio.analysis import profiles
    from portfolio.report import omissions, terminal
    from portfolio.results.formats.csv_text import csv_text

    taus = _taus(tau) if tau else None
    comparison = comparing.compared(source, context, own=("tau", "as_csv", "export"))
    terminal.print_cautions(omissions.cautions(comparison.costs))
    for path in export or ():
        from portfolio.report import files

        terminal.print_cautions(files.export(comparison, source, path, taus))
    if as_csv:
        print(csv_text(profiles.profile(comparison.costs, taus)), end="")
    else:
        terminal.print_profile(comparison.costs, taus)
        terminal.print_potential(comparison)
    for sentence in (*omissions.left_out(comparison.costs), *comparison.dataset.assumptions):
        err.print(sentence)
    finish(comparison.dataset.faults)


def _taus(text: str) -> list[float]:
    try:
        taus = [float(word) for word in text.split(",")]
        if all(tau >= 0 for tau in taus):
            return taus
    except ValueError:
        pass
    raise InputError(f"--tau takes numbers of 0 or more, such as 1,2,4, not {text!r}")
