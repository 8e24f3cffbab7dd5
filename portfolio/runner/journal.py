"""The append-only journal, from which every table is derived. docs/results.md gives the format."""

import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from portfolio.errors import InputError
from portfolio.experiment.keys import run_key
from portfolio.runner.rows import Row

FILE_NAME = "journal.jsonl"
FORMAT = "portfolio-journal"
VERSION = 1


def planned_runs(plan: dict[str, Any]) -> Iterator[tuple[str, str, str, int]]:
    """Key, instance, solver and seed of each run in a plan record. Solvers alternate, to share any noise."""
    for instance in plan["instances"]:
        for seed in plan["seeds"]:
            for solver in plan["solvers"]:
                yield run_key(instance["key"], solver["key"], seed), instance["name"], solver["name"], seed


@dataclass
class Journal:
    """What a journal holds: its latest plan, and the latest row under each key."""

    path: Path
    plan: dict[str, Any] = field(default_factory=dict)
    rows: dict[str, Row] = field(default_factory=dict)

    def planned_rows(self) -> list[Row]:
        """The finished runs of the plan, in its order and under its names."""
        return [
            self.rows[key] | {"instance": instance, "solver": solver}
            for key, instance, solver, _ in planned_runs(self.plan)
            if key in self.rows
        ]

    def published_bounds(self) -> dict[str, tuple[int | None, int | None]]:
        return {each["name"]: (each["lower"], each["upper"]) for each in self.plan["instances"]}


def read_journal(folder: Path) -> Journal:
    """Empty if there is none. A last line without its end was torn by a crash, and does not count."""
    journal = Journal(folder / FILE_NAME)
    if not journal.path.exists():
        return journal
    with journal.path.open("rb") as file:
        for number, line in enumerate(file, 1):
            if line.endswith(b"\n") and line.strip():
                _read_line(journal, number, line)
    return journal


def _read_line(journal: Journal, number: int, line: bytes) -> None:
    try:
        record = json.loads(line)
        kind = record.pop("record", None) if number == 1 else record.pop("record")
        if kind == "plan":
            journal.plan = record
        elif kind == "run":
            journal.rows[record["key"]] = record
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            "this line is damaged; delete it, and its run is done again", journal.path, number
        ) from None
    if number == 1 and record.get("format") != FORMAT:
        raise InputError("this is not a portfolio journal", journal.path, number)
    if number == 1 and record.get("version") != VERSION:
        cause = f"the format has version {record.get('version')}, and this release reads {VERSION}: upgrade"
        raise InputError(cause, journal.path, number)


class JournalWriter:
    """Each record is handed to the operating system at once, so a killed process loses none."""

    def __init__(self, folder: Path) -> None:
        self._file = (folder / FILE_NAME).open("a+b")
        self._drop_torn_line()
        if self._file.seek(0, os.SEEK_END) == 0:
            self.append("header", {"format": FORMAT, "version": VERSION})

    def append(self, kind: str, record: dict[str, Any]) -> None:
        self._file.write(json.dumps({"record": kind, **record}, separators=(",", ":")).encode() + b"\n")
        self._file.flush()

    def close(self) -> None:
        os.fsync(self._file.fileno())
        self._file.close()

    def _drop_torn_line(self) -> None:
        end = self._file.seek(0, os.SEEK_END)
        while end > 0:
            start = self._file.seek(max(0, end - 2**16))
            newline = self._file.read(end - start).rfind(b"\n")
            end = start + newline + 1
            if newline >= 0:
                break
        self._file.truncate(end)
