"""How far the experiment in a result folder is, wherever it runs. It writes nothing and takes no lock."""

import json
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from portfolio.analysis.faults import faults
from portfolio.distributed.submission import log_records
from portfolio.distributed.submission.record import Submission
from portfolio.errors import InputError, RunnerError
from portfolio.results.activity import Activity, last_beat
from portfolio.results.journal import (
    FILE_NAME,
    Journal,
    is_outdated,
    planned_count,
    read_journal,
    variants_of,
)

# All but solutions and incumbents, which are most of a journal.
FIELDS = (
    *("instance", "solver", "seed", "status", "notes", "stopped", "finished_at", "objective", "bound"),
    *("sense", "upper_bound", "solutions", "all_solutions", "front", "tree"),
)
SECONDS_FOR_AN_ANSWER = 15
TABLE = "runs.csv"
NO_TABLES = "its tables are not written yet; if its driver has ended, the same command writes them"


@dataclass(frozen=True)
class Status:
    name: str
    state: str  # running, finished, stopped, or unknown if its cluster does not answer
    detail: str
    planned: int
    statuses: Counter[str]  # of the runs that are done
    faults: list[str]
    activity: Activity | None  # while it runs


def status_of(folder: Path) -> Status:
    if not (folder / FILE_NAME).is_file():
        raise InputError(f"is not a result folder: it has no {FILE_NAME}", folder)
    beat = last_beat(folder)  # first, so that an experiment that ends meanwhile does not seem stopped
    journal = read_journal(folder, FIELDS)
    if not journal.plan:
        raise InputError(f"is not a result folder: it has no {FILE_NAME} with a plan", folder)
    submission, activity = Submission.load(folder, journal.plan["name"]), None
    state, detail = "stopped", "the same command carries on from here"
    if beat and beat.is_alive():
        where = f"the Slurm job {beat.slurm_job}" if beat.slurm_job else f"process {beat.pid}"
        state, detail, activity = "running", f"{where} on {beat.host}", beat.activity
    elif submission.job and submission.address:
        state, detail, activity = _ask_cluster(submission.address, submission.job, journal)
    elif beat:
        detail = f"its driver on {beat.host} was last heard of {time.ctime(beat.time)}; {detail}"
    rows, planned = journal.planned_rows(), planned_count(journal.plan)
    if state == "stopped" and len(rows) == planned:
        state = "finished"
        if not submission.job:
            has_tables = (folder / TABLE).exists() and not is_outdated(folder, TABLE)
            detail = "" if has_tables else NO_TABLES
    found = (
        faults(rows, journal.published_bounds(), variants_of(journal.plan)) + journal.mixed_replay_faults()
    )
    statuses = Counter(row["status"] for row in rows)
    return Status(journal.plan["name"], state, detail, planned, statuses, found, activity)


def _ask_cluster(address: str, job: str, journal: Journal) -> tuple[str, str, Activity | None]:
    """Adds the job's rows to those of the journal, in memory."""
    from portfolio.distributed.submission.job_api import JobApi  # Ray is slow to import

    activities = [Activity()]

    def take(line: str) -> None:
        content = log_records.receive(line)
        if isinstance(content, Activity):
            activities.append(content)
        for row in map(json.loads, content if isinstance(content, list) else ()):
            journal.rows[row["key"]] = {name: row.get(name) for name in FIELDS}

    try:
        api = JobApi(address, SECONDS_FOR_AN_ANSWER)
        if (state := api.status(job)) is None:
            return "stopped", f"the cluster at {address} does not know the job {job}", None
        api.read_log(job, take)
    except (InputError, RunnerError) as error:
        return "unknown", f"only the runs fetched so far are counted: {error}", None
    if state in ("pending", "running"):
        return "running", f"the job {job} at {address}", activities[-1]
    return "stopped", f"the job {job} has ended ({state}); `portfolio submit` fetches its results", None
