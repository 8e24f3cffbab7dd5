"""The main job, as both the command line and the Python API do it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from portfolio.distributed.driver import run_plan
from portfolio.errors import InputError, RunnerError
from portfolio.execution.interrupts import termination_as_interrupt
from portfolio.experiment.pilot import load_pilot
from portfolio.experiment.plan import Plan, load_plan
from portfolio.report.console import err
from portfolio.report.files import write_files
from portfolio.report.progress import LiveProgress
from portfolio.results.folders import exclusive, result_folder
from portfolio.results.journal import read_journal, unwritable
from portfolio.results.loading import Results, load_results

if TYPE_CHECKING:
    from portfolio.distributed.submission.client import Mode


@dataclass(frozen=True)
class Outcome:
    folder: Path
    results: Results
    interrupted: bool


class Terminal(LiveProgress):
    def notify(self, message: str) -> None:
        err.print(message)


def run_experiment(
    config: Path,
    out: Path | None,
    workers: int | None,
    address: str | None,
    retry_errors: bool = False,
    pilot: float | None = None,
    pilot_instances: int | None = None,
) -> Outcome:
    plan = load_plan(config) if pilot is None else load_pilot(config, pilot, pilot_instances)
    if pilot and out and (earlier := read_journal(out).plan) and "pilot" not in earlier:
        out = out / f"pilot-{pilot:g}"  # it must not take the place of the full experiment
    folder = result_folder(plan.name, out)
    return _filled(folder, plan, lambda: run_plan(plan, folder, workers, address, Terminal, retry_errors))


def submit_experiment(
    config: Path, out: Path | None, workers: int | None, address: str | None, retry_errors: bool, mode: "Mode"
) -> Outcome:
    from portfolio.distributed.submission.client import submit_plan  # Ray is slow to import

    plan = load_plan(config)
    folder = result_folder(plan.name, out)
    return _filled(
        folder, plan, lambda: submit_plan(plan, folder, workers, address, Terminal, retry_errors, mode)
    )


def _filled(folder: Path, plan: Plan, fill: Callable[[], None]) -> Outcome:
    """However it ends, the files show the runs that finished."""
    interrupted = False
    with exclusive(folder):
        try:
            with termination_as_interrupt():
                fill()
        except KeyboardInterrupt:
            interrupted = True
        except RunnerError:
            with suppress(InputError, RunnerError):
                _derive_files(folder, plan)
            raise
        return Outcome(folder, _derive_files(folder, plan), interrupted)


def _derive_files(folder: Path, plan: Plan) -> Results:
    results = load_results(folder)
    with unwritable(folder):
        write_files(results, folder, plan)
    return results
