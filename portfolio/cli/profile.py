from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from portfolio.cli.app import app, finish
from portfolio.errors import InputError


@app.command()
def profile(
    source: Annotated[Path, Argument(help="A result folder.")],
    metric: Annotated[str, Option(help="time, backtracks, nodes or wall_time.")] = "time",
    baseline: Annotated[
        list[str] | None, Option(help="May be repeated. Default: the config's, else all.")
    ] = None,
    tau: Annotated[str | None, Option(help="Ratios to show, such as 1,2,4.")] = None,
    as_csv: Annotated[bool, Option("--csv", help="Print solver,tau,fraction.")] = False,
) -> None:
    """Print a performance profile."""
    from portfolio.analysis import profiles
    from portfolio.report.files import csv_text
    from portfolio.report.results import load_results
    from portfolio.report.terminal import print_profile

    results, taus = load_results(source), _taus(tau) if tau else None
    baselines = baseline or results.baselines
    if as_csv:
        print(csv_text(profiles.profile(profiles.ratios(results.runs, metric, baselines), taus)), end="")
    else:
        print_profile(results.runs, metric, baselines, taus)
    finish(results.faults)


def _taus(text: str) -> list[float]:
    try:
        taus = [float(word) for word in text.split(",")]
        if all(tau >= 0 for tau in taus):
            return taus
    except ValueError:
        pass
    raise InputError(f"--tau takes numbers of 0 or more, such as 1,2,4, not {text!r}")
