"""The limits of one run, as seen from outside its process."""

import math
import pickle
import time
from typing import Any

from portfolio.execution.supervision.processes import Usage
from portfolio.results.rows import Row
from solver_core.dominance import Point

GRACE_SECONDS, GRACE_SHARE = 1.0, 0.05
SETUP_SECONDS = 60.0  # beyond the time limit, for building a model
BUSY_SHARE = 0.1  # of a CPU


class RunClock:
    """Counts CPU time while the run works and elapsed time while it sleeps, so load never stops a run."""

    def __init__(self, key: str, time_limit: float | None, most_memory: int | None, inherited: int) -> None:
        self.key, self._most_memory = key, most_memory
        self.inherited_memory = inherited  # the peak of the process before this run
        self.memory = 0
        self._allowed = math.inf if time_limit is None else time_limit + SETUP_SECONDS
        self._spent = 0.0
        self._search_began: float | None = None
        self._incumbents: list[list[float]] = []
        self._solutions = 0
        self._best: tuple[int | None, bytes] | None = None
        self._front: dict[Point, bytes] = {}

    def searching(self, seconds: float | None, began: float) -> None:
        self._allowed = math.inf if seconds is None else seconds * (1 + GRACE_SHARE) + GRACE_SECONDS
        self._spent, self._search_began = 0.0, began

    def found(self, seconds: float, objective: int | None, solution: bytes) -> None:
        self._spent = min(self._spent, seconds)  # the solver's own clock leaves out the checker
        self._best, self._solutions = (objective, solution), self._solutions + 1
        if objective is not None:
            self._incumbents.append([round(seconds, 6), objective])

    def traded(self, point: Point, entry: bytes, beaten: list[Point]) -> None:
        for each in beaten:
            self._front.pop(each, None)
        self._front[point] = entry

    def charge(self, elapsed: float, before: Usage, now: Usage, cpus: int) -> None:
        cpu = max(0.0, now.cpu - before.cpu)
        self._spent += cpu / cpus if now.runnable or cpu >= BUSY_SHARE * elapsed else elapsed
        self.memory = max(self.memory, now.memory)

    def breach(self) -> Row | None:
        """The verdict, if the run has broken a limit."""
        if self._most_memory is not None and self.memory > self._most_memory:
            cause = f"used {self.memory / 1e6:,.0f} MB, and the limit is {self._most_memory / 1e6:,.0f} MB"
            return self.verdict("memory-out", "memory", cause)
        if self._spent <= self._allowed:
            return None
        if self._search_began is None:
            return self.verdict("error", "time", f"the model was not built after {self._spent:.0f} s")
        cause = f"stopped from outside after {self._spent:.1f} s, since it ignored its time limit"
        return self.verdict("feasible" if self._best else "unknown", "time", cause)

    def verdict(self, status: str, stopped: str, cause: str) -> Row:
        """The fields of a row for a run that could not write its own."""
        row: dict[str, Any] = {"status": status, "stopped": stopped, "notes": cause}
        row |= {"time": 0.0, "wall_time": 0.0, "solutions": self._solutions, "incumbents": self._incumbents}
        if self._search_began is not None:
            row["time"] = max(self._spent, self._incumbents[-1][0] if self._incumbents else 0.0)
            row["wall_time"] = time.monotonic() - self._search_began
        if self._best:
            row |= {"objective": self._best[0], "solution": pickle.loads(self._best[1])}
        if self._front:
            row["front_entries"] = [pickle.loads(self._front[point]) for point in sorted(self._front)]
        return row
