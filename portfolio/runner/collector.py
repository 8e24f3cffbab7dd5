"""The actor that hands out runs and writes their rows. It lives on the driver's node."""

from collections import Counter
from pathlib import Path

from portfolio.runner.jobs import Job
from portfolio.runner.journal import JournalWriter
from portfolio.runner.rows import Row
from portfolio.runner.shards import Dispatcher, Shard


class Collector:
    def __init__(self, folder: Path, shards: list[Shard]) -> None:
        self._journal = JournalWriter(folder)
        self._missing = sum(len(job.runs) for shard in shards for job in shard)
        self._dispatcher = Dispatcher(shards)
        self._statuses: Counter[str] = Counter()

    def exchange(self, rows: list[Row], worker: int, count: int, unstarted: list[Job]) -> list[Job] | None:
        """Record rows, then lend runs as `Dispatcher.lend` does; None once every run is in the journal."""
        self.record(rows)
        return self._dispatcher.lend(worker, count, unstarted) if self._missing else None

    def record(self, rows: list[Row]) -> None:
        for row in rows:
            self._journal.append("run", row)
            self._missing -= 1
            self._statuses[row["status"]] += 1

    def statuses(self) -> Counter[str]:
        return self._statuses

    def close(self) -> None:
        self._journal.close()
