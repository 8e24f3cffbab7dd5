"""Brings a result folder up to date through a job on a cluster that may be far away."""

import json
import secrets
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import Literal

from portfolio.distributed.driver import BOOKKEEPING, check_workers, done_keys, open_journal, work_for
from portfolio.distributed.submission import log_records
from portfolio.distributed.submission.job import ENTRYPOINT, REFUSED, Order
from portfolio.distributed.submission.job_api import JobApi, address_in_environment
from portfolio.distributed.submission.record import Submission
from portfolio.errors import InputError, RunnerError
from portfolio.execution import file_transfer
from portfolio.execution.job_grouping import runs_to_do
from portfolio.execution.shards import keys_of
from portfolio.execution.work import Display, ProgressFactory, Work, missing_work
from portfolio.experiment.plan import Plan
from portfolio.results.activity import Activity
from portfolio.results.journal import Entry, Journal, JournalWriter, unwritable

Mode = Literal["follow", "detach", "stop"]


class Inbox:
    """Takes the lines of a job's log into the folder. Reading a log again changes nothing."""

    def __init__(self, journal: Journal, wanted: set[str], display: Display) -> None:
        self.journal, self.wanted, self._display = journal, wanted, display
        self._folder = journal.path.parent
        # A job may be retrying errors, whatever this command says. A replay's rows are replaced together.
        self._replaceable = {
            run[0] for run in runs_to_do(journal.plan, done_keys(journal, retry_errors=True))
        }
        self._writer = JournalWriter(self._folder)
        self._statuses: Counter[str] = Counter()
        self._activity = Activity()
        self._said: set[str] = set()

    def take(self, line: str) -> None:
        content = log_records.receive(line)
        with unwritable(self._folder):
            if isinstance(content, file_transfer.Piece):
                file_transfer.store(content, self._folder, "job")
            elif isinstance(content, list):
                self._writer.extend([entry for each in content if (entry := self._accepted(each))])
                self._display.update(self._statuses, self._activity)
            elif isinstance(content, Activity):
                self._activity = content
        if isinstance(content, str) and content not in self._said and not _is_chatter(content):
            self._said.add(content)
            self._display.notify(content)

    def close(self) -> None:
        self._writer.close()

    def _accepted(self, line: bytes) -> Entry | None:
        row = json.loads(line)
        key, held = row["key"], self.journal.rows.get(row["key"])
        if held and (held["finished_at"] == row["finished_at"] or key not in self._replaceable):
            return None
        self.journal.rows[key] = {name: row.get(name) for name in BOOKKEEPING}
        if key in self.wanted:
            self.wanted.remove(key)
            self._statuses[row["status"]] += 1
        return Entry(key, row["status"], line)


def _is_chatter(line: str) -> bool:
    return not line.strip() or "\tINFO " in line or line.startswith("Running entrypoint for job")


def submit_plan(
    plan: Plan,
    folder: Path,
    workers: int | None,
    address: str | None,
    progress: ProgressFactory,
    retry_errors: bool,
    mode: Mode,
) -> None:
    """Unless it detaches, it raises if a planned run is missing at the end. The caller holds the folder."""
    check_workers(workers)
    submission = Submission.load(folder, plan.name)
    address = (
        address or (submission.job and submission.address) or address_in_environment() or submission.address
    )
    if not address:
        raise InputError("name the cluster's job server, as in --address http://127.0.0.1:8265")
    journal = open_journal(folder, plan.record())
    work = work_for(plan, journal, retry_errors)
    with progress(work.missing, work.planned) as display:
        if work.shards or submission.job:
            with closing(Inbox(journal, keys_of(work.shards), display)) as inbox:
                Errand(plan, JobApi(address), submission, inbox, display).run(work, workers, mode)


class Errand:
    def __init__(
        self, plan: Plan, api: JobApi, submission: Submission, inbox: Inbox, display: Display
    ) -> None:
        self._plan, self._api, self._submission = plan, api, submission
        self._inbox, self._notify, self._folder = inbox, display.notify, inbox.journal.path.parent

    def run(self, work: Work, workers: int | None, mode: Mode) -> None:
        """First the job of an earlier command, if any; then a new one for what is still missing."""
        api, job, journal = self._api, self._submission.job, self._inbox.journal
        if job and api.is_active(job):
            if mode == "detach":
                api.read_log(job, self._inbox.take)
                self._notify(f"The job {job} is still running.")
                return
            self._notify(f"{'Stopping' if mode == 'stop' else 'Attached to'} the job {job}.")
            if mode == "stop":
                api.stop(job)
            self._collect(job, must_succeed=True)
        elif job and api.status(job):
            self._collect(job, must_succeed=False)
        elif job:
            self._notify(f"The cluster at {api.address} does not know the job {job}.")
        if not self._inbox.wanted:
            return
        if mode == "stop":
            raise self._incomplete("no job is running")
        if len(self._inbox.wanted) < work.missing:
            work = missing_work(
                self._plan, journal.plan, journal.rows.keys() - self._inbox.wanted, self._folder
            )
        job = self._start(work, workers)
        if mode == "detach":
            self._notify("Detached. The same command without --detach follows it and fetches the results.")
            return
        self._collect(job, must_succeed=True)
        if self._inbox.wanted:
            raise self._incomplete(f"the log of the job {job} lacks them")

    def _start(self, work: Work, workers: int | None) -> str:
        submission, rows = self._submission, self._inbox.journal.rows
        job = submission.job = f"portfolio-{submission.name}-{secrets.token_hex(2)}"
        submission.address = self._api.address
        submission.save(self._folder)  # first, so that no job is ever unknown to the folder
        rejected = {key: rows[key]["finished_at"] for key in keys_of(work.shards) & rows.keys()}
        with tempfile.TemporaryDirectory() as files:
            with unwritable(Path(files)):
                Order(work, submission.name, workers, rejected, file_transfer.kept_files(self._folder)).write(
                    Path(files)
                )
            self._api.start(job, ENTRYPOINT, Path(files))
        self._notify(f"Submitted the job {job}. Ctrl-C leaves it running.")
        return job

    def _collect(self, job: str, must_succeed: bool) -> None:
        self._api.follow_log(job, self._inbox.take)
        self._submission.job = None
        self._submission.save(self._folder)
        if must_succeed and self._inbox.wanted and self._api.status(job) != "succeeded":
            if self._api.exit_code(job) == REFUSED:
                raise InputError(f"the cluster cannot do the job {job}, for the reason above")
            raise self._incomplete(f"the job {job} {self._api.verdict(job)}")

    def _incomplete(self, cause: str) -> RunnerError:
        missing = len(self._inbox.wanted)
        return RunnerError(f"{missing:,} planned run(s) are missing: {cause}. Submit again to carry on")
