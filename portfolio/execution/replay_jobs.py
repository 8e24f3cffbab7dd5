"""Jobs that search each run several times."""

import io
import shutil
import statistics
import tempfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from portfolio.analysis.statuses import PROVED
from portfolio.execution.execute import base_row, error_row, execute
from portfolio.execution.jobs import Job
from portfolio.execution.observer import Observer
from portfolio.execution.repeated_search import SLOWDOWN, search_again
from portfolio.experiment import saved_trees
from portfolio.experiment.study import Replay
from portfolio.results.rows import Row
from portfolio.spec.run import Run
from solver_core.replay.recording import RecordingSolver
from solver_core.replay.replaying import ReplayingSolver
from solver_core.replay.tree import Tree

SEARCHED = (*PROVED, "feasible", "unknown")


def _limited(run: Run, time: float | None, backtracks: int | None = None) -> Run:
    return replace(run, limits=run.limits.model_copy(update={"time": time, "backtracks": backtracks}))


class _Rejected(Exception):
    """The checker rejected a solution of the recording."""


@dataclass(frozen=True)
class ReplayJob(Job):
    """Every solver on one instance and seed."""

    baseline: Run
    replay: Replay
    track: bool
    saved_tree: bytes | None

    def perform(self, observer: Observer) -> Iterator[Row]:
        try:
            tree = self._tree(observer)
        except _Rejected as fault:
            yield from (base_row(run) | {"status": "invalid", "notes": str(fault)} for run in self.runs)
            return
        except Exception as error:
            yield from (error_row(run, error) for run in self.runs)
            return
        with closing(tree.file):
            timings = self._timings(tree, observer)
            rows = [self._measured(run, _median(timings[run.key]), tree, observer) for run in self.runs]
        # Together and last, so that a job that is done again does not mix rows of two recordings.
        yield from (
            row | {"tree": tree.summary.digest[:20], "tree_nodes": tree.summary.nodes} for row in rows
        )

    def stopped_row(self, run: Run, verdict: Row) -> Row:
        return super().stopped_row(run, verdict) | {"replayed": False}

    def _tree(self, observer: Observer) -> Tree:
        if self.saved_tree is not None:
            return Tree(io.BytesIO(self.saved_tree))
        attempt = search_again(self.baseline, observer, RecordingSolver, memory=self.replay.tree_memory)
        if (row := attempt.row())["status"] == "invalid":
            raise _Rejected(f"while recording, {row['notes']}")
        tree = attempt.solver.tree(saved_trees.about(self.baseline))
        if self.replay.save_trees:
            with tempfile.TemporaryDirectory() as folder:
                with (path := Path(folder, "tree")).open("wb") as copy:
                    tree.file.seek(0)
                    shutil.copyfileobj(tree.file, copy)
                observer.keep(path, saved_trees.file_name(self.baseline))
        return tree

    def _timings(self, tree: Tree, observer: Observer) -> dict[str, list[Row]]:
        """Each round starts with another solver. One that cannot finish is not tried again."""
        timings: dict[str, list[Row]] = {run.key: [] for run in self.runs}
        for repeat in range(self.replay.repeats):
            first = repeat % len(self.runs)
            for run in self.runs[first:] + self.runs[:first]:
                if not repeat or timings[run.key][0].get("replayed"):
                    timings[run.key].append(self._timed(run, tree, observer))
        return timings

    def _timed(self, run: Run, tree: Tree, observer: Observer) -> Row:
        try:
            attempt = search_again(_limited(run, self.replay.time), observer, ReplayingSolver, tree=tree)
            solver = attempt.solver
            departures = {"departures": solver.departures} if solver.departures else {}
            return attempt.row() | {"replayed": solver.finished, "stages": solver.stages, **departures}
        except Exception as error:
            return error_row(run, error) | {"replayed": False}

    def _measured(self, run: Run, row: Row, tree: Tree, observer: Observer) -> Row:
        """Adds what only an instrumented pass can tell."""
        if row["status"] not in SEARCHED:
            return row
        same_part = _as_far_as(run, row, row["replayed"])
        fields: dict[str, Any] = {}
        try:
            if self.replay.matching:
                solver = search_again(same_part, observer, ReplayingSolver, tree=tree, matching=True).solver
                fields["matching"] = solver.matching
            if self.track:
                from solver_core.replay.tracking import TrackedReplayingSolver  # imports numba

                solver = search_again(same_part, observer, TrackedReplayingSolver, tree=tree).solver
                fields["tracking"] = solver.tracking(row["time"])
        except Exception as error:
            return error_row(run, error) | {"replayed": False}
        return row | fields


def _median(rows: list[Row]) -> Row:
    if broken := [row for row in rows if row["status"] not in SEARCHED]:
        return broken[0]
    times = [row["time"] for row in rows]
    middle = rows[times.index(statistics.median_high(times))]
    return middle | {"time": statistics.median(times), "times": times}


def _as_far_as(run: Run, row: Row, finished: bool) -> Run:
    """The run again, limited to the part of the tree that its row covers."""
    if finished:
        return _limited(run, SLOWDOWN * row["time"] + 10)
    if row["backtracks"]:
        return _limited(run, SLOWDOWN * row["time"] + 1, row["backtracks"])
    return _limited(run, row["time"] or None, 1)


@dataclass(frozen=True)
class TrackedJob(Job):
    """Each run as usual, and then again for its tracking."""

    def perform(self, observer: Observer) -> Iterator[Row]:
        from solver_core.replay.tracking import TrackedSolver  # imports numba

        for run in self.runs:
            observer.preparing(run.key)
            row = execute(run, observer)
            if row["status"] in SEARCHED and row["backtracks"] is not None:
                try:
                    again = search_again(
                        _as_far_as(run, row, row["status"] in PROVED), observer, TrackedSolver
                    )
                    row["tracking"] = again.solver.tracking(row["time"])
                except Exception as error:
                    row = error_row(run, error)
            yield row
