"""Which runs have to be done together."""

from itertools import groupby
from pathlib import Path
from typing import Any

from portfolio.execution.jobs import Job
from portfolio.execution.replay_jobs import ReplayJob, TrackedJob
from portfolio.experiment.plan import Plan
from portfolio.experiment.study import Replay, Study
from portfolio.results.journal import planned_runs
from portfolio.spec.run import Run
from portfolio.spec.settings import NATIVE


def runs_to_do(record: dict[str, Any], done: set[str]) -> list[tuple[str, str, str, int]]:
    """As `planned_runs`. If a replay lacks one row, all its solvers run again, on one new recording."""
    missing = [run for run in planned_runs(record) if run[0] not in done]
    if record.get("mode") != "replay":
        return missing
    trees = {(instance, seed) for _, instance, _, seed in missing}
    return [run for run in planned_runs(record) if (run[1], run[3]) in trees]


def jobs_for(plan: Plan, missing: list[Run], folder: Path) -> list[Job]:
    """`missing` holds the runs to do on one instance, by seed and then by solver."""
    study = plan.parts[missing[0].problem].study
    if replay := study.replay:
        return [_replay_job(study, replay, list(runs)) for _, runs in groupby(missing, lambda run: run.seed)]
    return [
        TrackedJob((run,)) if study.track and run.settings.engine == NATIVE else Job((run,))
        for run in missing
    ]


def _replay_job(study: Study, replay: Replay, runs: list[Run]) -> Job:
    first = runs[0]
    baseline = next(run for run in runs if run.solver == replay.baseline)
    saved = study.saved
    tree = saved.path(first.problem, first.instance, first.data, first.seed).read_bytes() if saved else None
    return ReplayJob(tuple(runs), baseline, replay, study.track, tree)
