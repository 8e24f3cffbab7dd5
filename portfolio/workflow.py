"""The main job, as both the command line and the Python API do it."""

from dataclasses import dataclass
from pathlib import Path

from portfolio.experiment.plan import load_plan
from portfolio.report.files import write_files
from portfolio.report.progress import LiveProgress
from portfolio.report.results import Results, load_results
from portfolio.runner.driver import default_folder, run_plan


@dataclass(frozen=True)
class Outcome:
    folder: Path
    results: Results
    interrupted: bool


def run_experiment(config: Path, out: Path | None, workers: int | None, address: str | None) -> Outcome:
    """After Ctrl-C, the files still show the runs that finished."""
    plan = load_plan(config)
    folder, interrupted = out or default_folder(plan), False
    try:
        run_plan(plan, folder, workers, address, LiveProgress)
    except KeyboardInterrupt:
        interrupted = True
    results = load_results(folder)
    write_files(results, folder)
    return Outcome(folder, results, interrupted)
