"""The solver process: it performs the jobs that its supervisor sends, and says what it is doing."""

import faulthandler
import functools
import gc
import os
import pickle
import resource
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from portfolio.execution.execute import error_row
from portfolio.execution.file_transfer import pieces
from portfolio.execution.jobs import Job
from portfolio.execution.needs import lacks
from portfolio.execution.observer import Observer
from portfolio.execution.shards import Ticket
from portfolio.execution.supervision import captured_output
from portfolio.execution.supervision.channel import Sender
from portfolio.execution.supervision.processes import kill_descendants, peak_memory
from portfolio.results.journal import Entry
from portfolio.results.rows import Row
from portfolio.spec.plugins import load_plugins
from portfolio.spec.run import Run
from solver_core.dominance import Point
from solver_core.kernels import compiler


class Reporter(Observer):
    def __init__(self, sender: Sender, most_memory: int | None) -> None:
        self.send, self.key, self._most_memory = sender.send, "", most_memory
        self.runs: dict[str, Run] = {}  # of the present job, by key
        self._output = os.dup(1)  # a plug-in may redirect its own

    def preparing(self, key: str) -> None:
        self.send_output()
        self.key, run = key, self.runs.get(key)
        title = f"{run.solver} (seed {run.seed}) on {run.instance}, run {key}" if run else f"run {key}"
        self.send("preparing", key, peak_memory(), title)

    def send_output(self) -> None:
        if text := captured_output.take(self._output):
            self.send("printed", text)

    def searching(self, seconds: float | None) -> None:
        self.send("searching", seconds, time.monotonic())

    def found(self, seconds: float, objective: int | None, solution: Any) -> None:
        self.send("found", seconds, objective, pickle.dumps(solution))  # opened only if the process dies

    def traded(self, point: Point, entry: dict[str, Any], beaten: list[Point]) -> None:
        self.send("traded", point, pickle.dumps(entry), beaten)

    def keep(self, file: Path, name: str) -> None:
        with self.off_the_clock():
            for piece in pieces(file, name):
                self.send("piece", piece)

    def finished(self, row: Row) -> None:
        self.send_output()
        if self._most_memory is not None and not row.get("stopped") and peak_memory() > self._most_memory:
            self.send("swollen", peak_memory())  # too briefly for the supervisor to have seen it
            os._exit(1)
        self.send("row", Entry.of(row))

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        self.send("paused", True)
        try:
            yield
        finally:
            self.send("paused", False)


def serve(orders: int, events: int, bell: int) -> None:
    faulthandler.enable()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a thousand crashes must not fill a disk with cores
    sender = Sender(events, bell)
    with os.fdopen(orders, "rb") as file:
        plugins, needs, most_memory = pickle.load(file)
        reporter = Reporter(sender, most_memory)
        compiler.compile_method = reporter.off_the_clock()(compiler.compile_method)
        load_plugins(pickle.loads(plugins))
        if lacking := lacks(pickle.loads(needs)):
            sender.send("lacking", lacking)
            return
        warm = False
        while True:
            sender.send("idle")
            sender.ring()
            tickets, verdicts, seconds = pickle.load(file)
            due = time.monotonic() + seconds
            for ticket in tickets:
                _perform(ticket, verdicts, reporter)
                kill_descendants()
                if not warm:
                    gc.freeze()  # spares every later collection a walk through numba
                    warm = True
                if time.monotonic() > due:
                    break


@functools.lru_cache(maxsize=1)
def _unpacked(parcel: bytes) -> list[Job]:
    return pickle.loads(parcel)


def _perform(ticket: Ticket, verdicts: dict[str, Row], reporter: Reporter) -> None:
    """`verdicts` are on runs that ended an earlier process. Whatever happens, each run gets one row."""
    reporter.preparing(ticket.keys[0])
    job = _unpacked(ticket.parcel)[ticket.position]
    reporter.runs = {run.key: run for run in job.runs}
    left = {run.key: run for run in job.runs if run.key in ticket.keys}

    def finish(row: Row) -> None:
        if row["key"] in left:
            reporter.finished(row)
            del left[row["key"]]

    for key in verdicts.keys() & left.keys():
        finish(job.stopped_row(left[key], verdicts[key]))
    while left:
        try:
            rest = job if len(left) == len(job.runs) else replace(job, runs=tuple(left.values()))
            for row in rest.perform(reporter):
                finish(row)
            if left:
                raise RuntimeError("the job ended without a row for this run")
        except Exception as error:
            if left:
                finish(error_row(left.get(reporter.key) or next(iter(left.values())), error))
