"""Brings a result folder up to date with a plan."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path
from typing import Protocol

from filelock import FileLock, Timeout

from portfolio.errors import InputError
from portfolio.experiment.plan import Plan
from portfolio.runner.execute import Run
from portfolio.runner.journal import Journal, JournalWriter, planned_runs, read_journal
from portfolio.runner.modes import jobs_for
from portfolio.runner.shards import Shard


class Display(Protocol):
    def update(self, statuses: Counter[str]) -> None: ...


ProgressFactory = Callable[[int, int], AbstractContextManager[Display]]  # from the runs missing and planned


def default_folder(plan: Plan) -> Path:
    """The name stays one component of the path, whatever it holds."""
    return Path("results", re.sub(r"[^\w+=@,. -]", "_", plan.name).strip(". ") or "_")


def run_plan(
    plan: Plan, folder: Path, workers: int | None, address: str | None, progress: ProgressFactory
) -> None:
    """Do the runs that the folder's journal lacks."""
    if workers is not None and workers < 1:
        raise InputError(f"the number of workers must be at least 1, not {workers}")
    with _exclusive(folder):
        journal = read_journal(folder)
        record = json.loads(json.dumps(plan.record()))
        if record != journal.plan:
            journal.plan = record
            with closing(JournalWriter(folder)) as writer:
                writer.append("plan", record)
        shards = _missing_shards(plan, journal, folder)
        planned = len(plan.instances) * len(plan.solvers) * len(plan.seeds)
        with progress(sum(len(job.runs) for shard in shards for job in shard), planned) as display:
            if shards:
                from portfolio.runner.pool import run_shards  # Ray is slow to import

                run_shards(shards, folder, workers, address, display.update)


def _missing_shards(plan: Plan, journal: Journal, folder: Path) -> list[Shard]:
    data = {instance.name: instance.data for instance in plan.instances}
    shards: dict[str, list[Run]] = defaultdict(list)
    for key, instance, solver, seed in planned_runs(journal.plan):
        if key not in journal.rows:
            run = Run(
                key, plan.problem, instance, data[instance], solver, plan.solvers[solver], seed, plan.limits
            )
            shards[instance].append(run)
    return [jobs_for(plan, runs, folder) for runs in shards.values()]


@contextmanager
def _exclusive(folder: Path) -> Iterator[None]:
    lock = FileLock(folder / ".lock", blocking=False)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError("another `portfolio run` is writing to this folder", folder) from None
    except OSError as error:
        raise InputError(f"cannot be used for results: {error.strerror}", folder) from None
    try:
        yield
    finally:
        lock.release()
