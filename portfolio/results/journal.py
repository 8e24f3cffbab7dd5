"""The append-only journal, from which every table is derived. docs/reference/results.md gives the format."""

import json
import math
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import pydantic_core
from filelock import BaseFileLock, FileLock, Timeout

from portfolio.errors import InputError, RunnerError
from portfolio.results.rows import Row
from portfolio.spec.keys import run_key

FILE_NAME = "journal.jsonl"
FORMAT = "portfolio-journal"
VERSION = 1
SECONDS_FOR_LOCK = 120


def planned_runs(plan: dict[str, Any]) -> Iterator[tuple[str, str, str, int]]:
    """Key, instance, solver and seed of each run in a plan record. Solvers alternate, to share any noise."""
    for instance in plan["instances"]:
        for seed in plan["seeds"]:
            for solver in plan["solvers"]:
                key = solver.get("keys", {}).get(instance.get("problem"), solver["key"])
                yield run_key(instance["key"], key, seed), instance["name"], solver["name"], seed


def planned_count(plan: dict[str, Any]) -> int:
    return len(plan["instances"]) * len(plan["solvers"]) * len(plan["seeds"])


def variants_of(plan: dict[str, Any]) -> dict[str, str]:
    return {solver["name"]: solver.get("variant") or "" for solver in plan["solvers"]}


def _named(row: Row, instance: str, solver: str) -> Row:
    same = row.get("instance") == instance and row.get("solver") == solver
    return row if same else row | {"instance": instance, "solver": solver}


@dataclass
class Journal:
    """What a journal holds: its latest plan, and the latest row under each key."""

    path: Path
    plan: dict[str, Any] = field(default_factory=dict)
    rows: dict[str, Row] = field(default_factory=dict)

    def planned_rows(self) -> list[Row]:
        """The finished runs of the plan, in its order and under its names."""
        return [
            _named(self.rows[key], instance, solver)
            for key, instance, solver, _ in planned_runs(self.plan)
            if key in self.rows
        ]

    def mixed_replays(self) -> set[tuple[str, int]]:
        """The instances and seeds whose rows are of different recordings, and so cannot be compared."""
        trees = defaultdict(set)
        for key, instance, _, seed in planned_runs(self.plan) if self.plan.get("mode") == "replay" else ():
            if tree := self.rows.get(key, {}).get("tree"):
                trees[instance, seed].add(tree)
        return {case for case, own in trees.items() if len(own) > 1}

    def mixed_replay_faults(self) -> list[str]:
        return [
            f"{instance}: with seed {seed}, the solvers replayed different trees; run the experiment again"
            for instance, seed in sorted(self.mixed_replays())
        ]

    def published_bounds(self) -> dict[str, tuple[float | None, float | None]]:
        return {
            each["name"]: (math.inf if each.get("infeasible") else each["lower"], each["upper"])
            for each in self.plan["instances"]
        }


def read_journal(folder: Path, fields: tuple[str, ...] | None = None) -> Journal:
    """Empty if there is none. A last line without its end is torn or being written, and does not count.

    With `fields`, rows keep only those.
    """
    journal = Journal(folder / FILE_NAME)
    if not journal.path.exists():
        return journal
    for number, line in enumerate(_whole_lines(journal.path), 1):
        if line.strip():
            _read_line(journal, number, line, fields)
    return journal


def is_outdated(folder: Path, name: str) -> bool:
    """Whether the folder has this file, and it is older than the journal."""
    try:
        return (folder / name).stat().st_mtime_ns < (folder / FILE_NAME).stat().st_mtime_ns
    except OSError:
        return False


def _whole_lines(path: Path, offset: int = 0) -> Iterator[bytes]:
    """Those that are whole now. What follows them may grow or be replaced while they are read."""
    with path.open("rb") as file:
        end = _end_of_whole_lines(file)
        file.seek(offset)
        while offset < end and (line := file.readline()):
            offset += len(line)
            yield line


def _end_of_whole_lines(file: BinaryIO) -> int:
    end = file.seek(0, os.SEEK_END)
    while end > 0:
        start = file.seek(max(0, end - 2**16))
        newline = file.read(end - start).rfind(b"\n")
        end = start + newline + 1
        if newline >= 0:
            break
    return end


def _parsed(line: bytes) -> Any:
    try:
        return pydantic_core.from_json(line)  # quicker than json, and rows share their keys
    except ValueError:
        return json.loads(line)  # it also takes the lone surrogates of an undecodable file name


def _read_line(journal: Journal, number: int, line: bytes, fields: tuple[str, ...] | None) -> None:
    try:
        record = _parsed(line)
        kind = record.pop("record", None) if number == 1 else record.pop("record")
        if kind == "plan":
            journal.plan = record
        elif kind == "run":
            journal.rows[record["key"]] = {name: record.get(name) for name in fields} if fields else record
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            "this line is damaged; delete it, and its run is done again", journal.path, number
        ) from None
    if number == 1 and record.get("format") != FORMAT:
        raise InputError("this is not a portfolio journal", journal.path, number)
    if number == 1 and record.get("version") != VERSION:
        cause = f"the format has version {record.get('version')}, and this release reads {VERSION}: upgrade"
        raise InputError(cause, journal.path, number)


class Entry(NamedTuple):
    """A row as its line in the journal. It is encoded where it was made, which spares the collector."""

    key: str
    status: str
    line: bytes

    @classmethod
    def of(cls, row: Row) -> "Entry":
        return cls(row["key"], row["status"], _line("run", row))


def _line(kind: str, record: dict[str, Any]) -> bytes:
    return json.dumps({"record": kind, **record}, separators=(",", ":")).encode() + b"\n"


def entries_after(folder: Path, offset: int) -> Iterator[Entry]:
    """The whole rows from a place where a line begins."""
    for line in _whole_lines(folder / FILE_NAME, offset):
        if line.strip() and (record := _parsed(line))["record"] == "run":
            yield Entry(record["key"], record["status"], line)


@contextmanager
def unwritable(folder: Path) -> Iterator[None]:
    """For a full disk, above all."""
    try:
        yield
    except OSError as error:
        raise RunnerError(
            f"cannot write to {folder}: {error.strerror or error}. The journal keeps what it has; "
            "once that is mended, the same command carries on from there"
        ) from None


def writers_lock(folder: Path) -> BaseFileLock:
    """The collector of a killed driver lives on for a moment, and may still be writing."""
    lock = FileLock(folder / ".journal.lock", thread_local=False)
    try:
        lock.acquire(timeout=SECONDS_FOR_LOCK)
    except Timeout:
        raise RunnerError(f"the collector of an earlier run is still writing to {folder}") from None
    return lock


class JournalWriter:
    """Each record is handed to the operating system at once, so a killed process loses none."""

    def __init__(self, folder: Path) -> None:
        with ExitStack() as stack:
            stack.callback(writers_lock(folder).release)
            self._file = stack.enter_context((folder / FILE_NAME).open("a+b", buffering=0))
            self._drop_torn_line()
            if self._file.seek(0, os.SEEK_END) == 0:
                self.append("header", {"format": FORMAT, "version": VERSION})
            self._resources = stack.pop_all()

    def append(self, kind: str, record: dict[str, Any]) -> None:
        self._write(_line(kind, record))

    def extend(self, entries: Iterable[Entry]) -> None:
        self._write(b"".join(entry.line for entry in entries))

    def sync(self) -> None:
        os.fsync(self._file.fileno())

    def close(self) -> None:
        with self._resources:
            if not self._file.closed:
                self.sync()

    def _write(self, lines: bytes) -> None:
        rest = memoryview(lines)
        try:
            while rest:
                rest = rest[self._file.write(rest) :]
        except OSError:
            self._drop_torn_line()
            raise

    def _drop_torn_line(self) -> None:
        if (end := _end_of_whole_lines(self._file)) < self._file.seek(0, os.SEEK_END):
            self._file.truncate(end)
