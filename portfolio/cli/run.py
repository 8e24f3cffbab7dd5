import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from portfolio.cli.app import app, finish
from portfolio.errors import InputError
from portfolio.report import console

if TYPE_CHECKING:
    from portfolio.workflow import Outcome

Config = Annotated[Path, Argument(help="The experiment's YAML file, or quickstart, which is built in.")]
Out = Annotated[Path | None, Option(help="The result folder. Default: results/<name>.")]
Workers = Annotated[int | None, Option(help="The most CPUs to use. Default: all.")]
RetryErrors = Annotated[
    bool, Option("--retry-errors", help="Also redo runs that failed or were stopped from outside.")
]


@app.command()
def run(
    config: Config,
    out: Out = None,
    workers: Workers = None,
    address: Annotated[
        str | None,
        Option(help="A Ray cluster, or slurm in a batch job. Default: RAY_ADDRESS, else an embedded one."),
    ] = None,
    retry_errors: RetryErrors = False,
    pilot: Annotated[
        float | None, Option(help="Scale it down by this factor, such as 0.01, and estimate its full cost.")
    ] = None,
) -> None:
    """Run an experiment, or what is missing of it."""
    from portfolio.workflow import run_experiment

    outcome = run_experiment(config, out, workers, address, retry_errors, pilot)
    _conclude(outcome, "Interrupted. The same command carries on from here.")


@app.command()
def submit(
    config: Config,
    out: Out = None,
    workers: Workers = None,
    address: Annotated[
        str | None,
        Option(help="The cluster's job server, such as http://127.0.0.1:8265. Default: RAY_ADDRESS."),
    ] = None,
    retry_errors: RetryErrors = False,
    detach: Annotated[bool, Option("--detach", help="Do not wait for the job.")] = False,
    stop: Annotated[bool, Option("--stop", help="Stop the job, and fetch what it has done.")] = False,
) -> None:
    """Run an experiment as a job on a Ray cluster, and bring the results here. Repeat it to attach again."""
    from portfolio.workflow import submit_experiment

    if detach and stop:
        raise InputError("give either --detach or --stop")
    mode: Literal["follow", "detach", "stop"] = "detach" if detach else "stop" if stop else "follow"
    outcome = submit_experiment(config, out, workers, address, retry_errors, mode)
    _conclude(outcome, "Detached: the job goes on. The same command attaches again, and --stop ends it.")


def _conclude(outcome: "Outcome", if_interrupted: str) -> None:
    from portfolio.execution.effort import full_seconds, most_full_seconds
    from portfolio.report.tables import number
    from portfolio.report.terminal import print_results
    from portfolio.results.journal import is_outdated

    if outcome.results.rows:
        print_results(outcome.results)
        if "pilot" in outcome.results.plan:
            hours = full_seconds(outcome.results.plan, outcome.results.rows) / 3600
            most = most_full_seconds(outcome.results.plan) / 3600
            console.out.print(
                f"This was a pilot. If the other instances are like these, the full experiment takes about "
                f"{number(hours)} core-hours besides set-up"
                + (f"; it takes at most {number(most)}." if math.isfinite(most) else ".")
            )
        console.out.print(f"Results are in {outcome.folder}")
        console.out.print(f"The report is {outcome.folder / 'report.html'}")
    if is_outdated(outcome.folder, "tables/scores.csv"):
        console.err.print(
            "warning: figures/ and tables/ show earlier results; `portfolio report` renews them"
        )
    if overran := sum(row.get("stopped") == "time" for row in outcome.results.rows):
        console.err.print(f"warning: {overran:,} run(s) ignored the time limit and were stopped from outside")
    if outcome.interrupted:
        console.err.print(if_interrupted)
    finish(outcome.results.faults, outcome.interrupted)
