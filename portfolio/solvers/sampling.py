"""Checking as many of a run's improving solutions as its time limit leaves room for."""

import time
from collections.abc import Callable

from solver_core import Solution

FREE_SECONDS, FREE_SHARE = 0.05, 0.03  # of checking, from the start: at least so many, or this of the limit
EARNED_SHARE = 0.04  # of each second of search


class Sampler:
    """Checking is off the clock, so it must not take long. A solution that it skips is never reported."""

    def __init__(self, check: Callable[[Solution, float], None], time_limit: float | None) -> None:
        self._check = check
        self._credit = float("inf") if time_limit is None else max(FREE_SECONDS, FREE_SHARE * time_limit)
        self._waiting: tuple[Callable[[], Solution], float] | None = None
        self.found = self.checked = 0

    def offer(self, solution: Callable[[], Solution], seconds: float) -> None:
        """It takes the place of any that is still waiting, and is only fetched to be checked."""
        self._waiting, self.found = (solution, seconds), self.found + 1
        self.catch_up(seconds)

    def catch_up(self, seconds: float) -> None:
        if self._credit + EARNED_SHARE * seconds > 0:
            self.finish()

    def finish(self) -> None:
        """The best solution is always checked."""
        if self._waiting:
            began = time.thread_time()
            solution, seconds = self._waiting
            self._check(solution(), seconds)
            self._waiting, self.checked = None, self.checked + 1
            self._credit -= time.thread_time() - began

    @property
    def notes(self) -> tuple[str, ...]:
        sampled = "the checker saw only a sample of the solutions: those in `incumbents`"
        return (sampled,) * (self.checked < self.found)
