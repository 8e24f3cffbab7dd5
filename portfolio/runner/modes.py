"""Which runs have to be done together."""

from pathlib import Path

from portfolio.experiment.plan import Plan
from portfolio.runner.execute import Run
from portfolio.runner.jobs import Job


def jobs_for(plan: Plan, missing: list[Run], folder: Path) -> list[Job]:
    """`missing` holds the runs on one instance that the result folder lacks, by seed and then by solver."""
    return [Job((run,)) for run in missing]
