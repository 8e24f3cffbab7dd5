"""The Ray job that `portfolio submit` starts. It keeps a journal on the cluster, and copies it to its log."""

import json
import os
import pickle
import platform
import sys
import time
import zlib
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from portfolio.distributed.driver import open_journal
from portfolio.distributed.submission import log_records
from portfolio.errors import InputError, RunnerError
from portfolio.execution.file_transfer import kept_files, log_piece, pieces
from portfolio.execution.provenance import edition
from portfolio.execution.shards import keys_of
from portfolio.execution.work import Work
from portfolio.results import plugin_log
from portfolio.results.activity import Activity
from portfolio.results.folders import exclusive, lasting_root
from portfolio.results.journal import FILE_NAME, entries_after

ENTRYPOINT = "python -m portfolio.distributed.submission.job"
EDITION_FILE, ORDER_FILE = "edition.json", "order.bin"
REFUSED = 2  # the exit code for bad input


@dataclass(frozen=True)
class Order:
    work: Work
    folder_name: str
    workers: int | None
    rejected: dict[str, float]  # when the rows that are to be replaced were finished, by key
    files_held: set[str]  # by the submitting machine

    def write(self, folder: Path) -> None:
        (folder / EDITION_FILE).write_text(json.dumps({"version": 1, "edition": edition()}))
        (folder / ORDER_FILE).write_bytes(zlib.compress(pickle.dumps(self)))

    @staticmethod
    def read(folder: Path) -> "Order":
        theirs = json.loads((folder / EDITION_FILE).read_text())["edition"]
        if theirs != edition():
            cause = f"it has {edition()}, and the submitting machine has {theirs}"
            raise InputError(f"the head node {platform.node()} is refused: {cause}")
        return pickle.loads(zlib.decompress((folder / ORDER_FILE).read_bytes()))


class Forwarder:
    """Stands in for the progress bar, and sends what is new in the folder."""

    def __init__(self, folder: Path, files_held: set[str]) -> None:
        self._folder, self._files_sent = folder, set(files_held)
        self._offset = (folder / FILE_NAME).stat().st_size
        self._log_offset = 0
        self._activity_due, self._busy = 0.0, 0

    def update(self, statuses: Counter[str], activity: Activity) -> None:
        if time.monotonic() > self._activity_due or activity.busy > self._busy:
            log_records.send_activity(activity)
            self._activity_due = time.monotonic() + log_records.SECONDS_BETWEEN_ACTIVITIES
            self._busy = activity.busy
        self.send_news()

    def send_news(self) -> None:
        entries = list(entries_after(self._folder, self._offset))
        self._send_plugin_log()
        if entries:
            self.send_files()
            log_records.send_rows(entries)
            self._offset += sum(len(entry.line) for entry in entries)

    def notify(self, message: str) -> None:
        print(message)

    def send_files(self) -> None:
        for name in sorted(kept_files(self._folder) - self._files_sent):
            for piece in pieces(self._folder / name, name):
                log_records.send_piece(piece)
            self._files_sent.add(name)

    def _send_plugin_log(self) -> None:
        if printed := plugin_log.whole_entries(self._folder, self._log_offset):
            log_records.send_piece(log_piece(printed))
            self._log_offset += len(printed)


def carry_out(order: Order) -> None:
    """What an earlier job did and could not deliver is sent, not done again."""
    from portfolio.distributed.pool import do_work

    folder = lasting_root() / order.folder_name
    with exclusive(folder):
        print(f"The cluster keeps a copy of the results in {folder} on {platform.node()}")
        rows = open_journal(folder, order.work.plan).rows
        done = {key for key, row in rows.items() if row["finished_at"] != order.rejected.get(key)}
        parts = (
            [ticket for ticket in shard if not done.issuperset(ticket.keys)] for shard in order.work.shards
        )
        work = replace(order.work, shards=list(filter(None, parts)))
        undelivered = keys_of(order.work.shards) - keys_of(work.shards)
        forwarder = Forwarder(folder, order.files_held)
        forwarder.send_files()
        log_records.send_rows({e.key: e for e in entries_after(folder, 0) if e.key in undelivered}.values())
        try:
            if work.shards:
                do_work(work, folder, order.workers, os.environ["RAY_ADDRESS"], forwarder)
        finally:
            forwarder.send_news()


def main() -> None:
    try:
        carry_out(Order.read(Path()))
    except (InputError, RunnerError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(REFUSED if isinstance(error, InputError) else 1)
    except KeyboardInterrupt:
        sys.exit("The job was stopped.")


if __name__ == "__main__":
    main()
