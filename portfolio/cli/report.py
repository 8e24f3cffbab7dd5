from pathlib import Path
from typing import Annotated

from typer import Context, Option

from portfolio.cli import comparing
from portfolio.cli.app import app, finish
from portfolio.report import console


@app.command()
def report(
    context: Context,
    source: comparing.Sources,
    out: Annotated[Path | None, Option(help="Default: the source folder, or <table>-report.")] = None,
    metric: comparing.Metric = None,
    baseline: comparing.Baselines = None,
    solver: comparing.Solvers = None,
    label: comparing.Labels = None,
    without_label: comparing.WithoutLabels = None,
    min_baseline: comparing.MinBaseline = None,
    unsolved: comparing.Unsolved = None,
    seeds: comparing.Seeds = "each",
    missing: comparing.Missing = None,
    what_if: comparing.WhatIf = None,
    par: Annotated[float, Option(help="The k of PAR-k.")] = 10.0,
    shift: Annotated[float | None, Option(help="Of geometric means. Default: none.")] = None,
    maximize: comparing.Maximize = False,
    column: comparing.Columns = None,
) -> None:
    """Write report.html and verdict.json, with figures and tables for a paper."""
    from portfolio.report.files import write_report
    from portfolio.report.terminal import print_verdict
    from portfolio.report.verdict import verdict

    comparison = comparing.compared(source, context, own=("out",))
    page = write_report(comparison, source, out)
    print_verdict(verdict(comparison))
    console.out.print(f"The report is {page}, beside its figures and tables")
    finish(comparison.dataset.faults)
