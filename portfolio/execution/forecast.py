"""How long the rest of an experiment will take."""

from typing import NamedTuple


class Mark(NamedTuple):
    done: int
    effort: float  # the seconds that all workers have been busy


class Forecast:
    """Goes by what the later runs cost a worker, so it forgets compiling and follows a growing cluster."""

    def __init__(self, runs: int) -> None:
        self._runs, self._effort = runs, 0.0
        self._older = self._newer = Mark(0, 0.0)
        self._last: tuple[float, int] | None = None  # the time of the last call, and who was busy
        self._done, self._effort_then = 0, 0.0  # when rows last came

    def seconds_left(self, now: float, done: int, busy: int) -> float | None:
        if self._last:
            self._effort += (now - self._last[0]) * self._last[1]
        self._last = now, busy
        if done > self._done:
            self._done, self._effort_then = done, self._effort
            if done >= 2 * (self._newer.done + busy):
                self._older, self._newer = self._newer, Mark(done, self._effort)
        if not done or not busy:
            return None
        each = (self._effort_then - self._older.effort) / (done - self._older.done)
        begun = min(self._effort - self._effort_then, each * busy)
        return max(0.0, each * (self._runs - done) - begun) / busy
