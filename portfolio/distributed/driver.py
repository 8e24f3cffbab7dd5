"""Brings a result folder up to date with a plan."""

import json
from contextlib import closing
from pathlib import Path
from typing import Any

from portfolio.errors import InputError
from portfolio.execution.work import ProgressFactory, Work, missing_work
from portfolio.experiment.plan import Plan
from portfolio.results.journal import (
    Journal,
    JournalWriter,
    planned_runs,
    read_journal,
    unwritable,
    writers_lock,
)
from portfolio.results.rows import Row

FAILURES = ("error", "invalid", "memory-out")
BOOKKEEPING = ("status", "stopped", "finished_at", "tree")  # all that the driver needs of a row


def run_plan(
    plan: Plan,
    folder: Path,
    workers: int | None,
    address: str | None,
    progress: ProgressFactory,
    retry_errors: bool = False,
) -> None:
    """Do the runs that the folder's journal lacks. The caller holds the folder."""
    check_workers(workers)
    work = work_for(plan, open_journal(folder, plan.record()), retry_errors)
    with progress(work.missing, work.planned) as display:
        if work.shards:
            from portfolio.distributed.pool import do_work  # Ray is slow to import

            do_work(work, folder, workers, address, display)


def check_workers(workers: int | None) -> None:
    if workers is not None and workers < 1:
        raise InputError(f"the number of workers must be at least 1, not {workers}")


def open_journal(folder: Path, plan: dict[str, Any]) -> Journal:
    """Makes this plan the journal's latest. Its rows have only the fields in BOOKKEEPING."""
    with unwritable(folder):
        writers_lock(folder).release()
    journal = read_journal(folder, BOOKKEEPING)
    plan = json.loads(json.dumps(plan))
    with unwritable(folder), closing(JournalWriter(folder)) as writer:
        if plan != journal.plan:
            journal.plan = plan
            writer.append("plan", plan)
    return journal


def work_for(plan: Plan, journal: Journal, retry_errors: bool) -> Work:
    return missing_work(plan, journal.plan, done_keys(journal, retry_errors), journal.path.parent)


def done_keys(journal: Journal, retry_errors: bool) -> set[str]:
    done = {key for key, row in journal.rows.items() if not (retry_errors and has_failed(row))}
    if mixed := journal.mixed_replays():
        done -= {key for key, instance, _, seed in planned_runs(journal.plan) if (instance, seed) in mixed}
    return done


def has_failed(row: Row) -> bool:
    return row["status"] in FAILURES or bool(row.get("stopped"))
