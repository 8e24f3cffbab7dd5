from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from portfolio.cli.app import app, finish
from portfolio.report import console


@app.command()
def run(
    config: Annotated[Path, Argument(help="The experiment's YAML file.")],
    out: Annotated[Path | None, Option(help="The result folder. Default: results/<name>.")] = None,
    workers: Annotated[int | None, Option(help="Default: one per CPU.")] = None,
    address: Annotated[
        str | None, Option(help="A Ray cluster. Default: RAY_ADDRESS, else an embedded one.")
    ] = None,
) -> None:
    """Run an experiment, or what is missing of it."""
    from portfolio.report.terminal import print_results
    from portfolio.workflow import run_experiment

    outcome = run_experiment(config, out, workers, address)
    print_results(outcome.results)
    console.out.print(f"Results are in {outcome.folder}")
    if outcome.interrupted:
        console.err.print("Interrupted. The same command carries on from here.")
    finish(outcome.results.faults, outcome.interrupted)
