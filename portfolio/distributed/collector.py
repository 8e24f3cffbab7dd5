"""The actor that hands out jobs and writes their rows. It lives on the driver's node.

It starts from files alone, so Ray can restart it at any moment, and every call can be repeated.
"""

import pickle
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from portfolio.errors import RunnerError
from portfolio.execution import file_transfer
from portfolio.execution.shards import Dispatcher, Shard, Ticket
from portfolio.results.journal import FILE_NAME, Entry, JournalWriter, entries_after, unwritable

SECONDS_BETWEEN_SYNCS = 10
JOBS_FILE = ".jobs"


class Progress(NamedTuple):
    statuses: Counter[str]
    jobs_left: int
    busy_workers: int
    abandoned: list[str]
    failure: str | None


@contextmanager
def briefing(folder: Path, shards: list[Shard]) -> Iterator[tuple[Path, int]]:
    """The arguments for a collector of these shards, valid however often it starts."""
    try:
        with unwritable(folder):
            (folder / JOBS_FILE).write_bytes(pickle.dumps(shards))
        yield folder, (folder / FILE_NAME).stat().st_size
    finally:
        (folder / JOBS_FILE).unlink(missing_ok=True)


class Collector:
    def __init__(self, folder: Path, offset: int) -> None:
        """What the journal holds after `offset` was written by an earlier life of this collector."""
        self._folder, self._dispatcher = folder, Dispatcher([])
        self._statuses: Counter[str] = Counter()
        self._dismissed: set[int] = set()
        self._failure: str | None = None
        self._synced = time.monotonic()
        with self._writing():
            if not (folder / JOBS_FILE).exists():
                raise RunnerError(
                    f"no node has the folder {folder}: run on a node, or use `portfolio submit`"
                )
            self._dispatcher = Dispatcher(pickle.loads((folder / JOBS_FILE).read_bytes()))
            self._journal = JournalWriter(folder)
            self._count(self._new(entry._replace(line=b"") for entry in entries_after(folder, offset)))

    def exchange(self, entries: list[Entry], worker: int, count: int) -> list[Ticket] | None:
        """Record rows, then lend jobs as `Dispatcher.lend` does; None once there is no more to do."""
        self._record(entries)
        if self._failure or not self._dispatcher.missing or worker in self._dismissed:
            return None
        return self._dispatcher.lend(worker, count)

    def deliver(self, entries: list[Entry], worker: int, running: str) -> None:
        """Record rows, and take back the jobs that wait behind a long run."""
        self._record(entries)
        self._dispatcher.recall(worker, keep=running)

    def store(self, piece: file_transfer.Piece, worker: int) -> None:
        with self._writing():
            file_transfer.store(piece, self._folder, worker)

    def progress(self, gone: list[int]) -> Progress:
        for worker in gone:
            self._dismissed.add(worker)
            self._dispatcher.dismiss(worker)
        if not self._failure and time.monotonic() - self._synced > SECONDS_BETWEEN_SYNCS:
            with self._writing():
                self._journal.sync()
            self._synced = time.monotonic()
        jobs_left = self._dispatcher.jobs_left() if self._dispatcher.missing else 0
        busy = self._dispatcher.busy_workers() if jobs_left else 0
        return Progress(self._statuses, jobs_left, busy, self._dispatcher.abandoned, self._failure)

    def close(self) -> None:
        self._failure = self._failure or "closed"
        if hasattr(self, "_journal"):
            self._journal.close()

    def _record(self, entries: list[Entry]) -> None:
        if not self._failure and (new := self._new(entries)):
            with self._writing():
                self._journal.extend(new)
                self._count(new)

    def _new(self, entries: Iterable[Entry]) -> list[Entry]:
        """A run may be done twice, when a worker that was given up for dead reports after all."""
        return list({entry.key: entry for entry in entries if entry.key in self._dispatcher.missing}.values())

    def _count(self, entries: list[Entry]) -> None:
        self._dispatcher.missing.difference_update(entry.key for entry in entries)
        self._statuses.update(entry.status for entry in entries)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            with unwritable(self._folder):
                yield
        except RunnerError as error:
            self._failure = self._failure or str(error)
