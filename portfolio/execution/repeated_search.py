"""One more search of the same run, for a timing or a measurement."""

import functools
from collections.abc import Callable
from typing import Any

from portfolio.execution.execute import Attempt
from portfolio.execution.observer import Observer
from portfolio.spec.run import Run
from solver_core.solver import Solver

# An instrumented search is slower, and should still get as far as the plain one.
SLOWDOWN = 5


class _Patient(Observer):
    """Trees are packed and unpacked off the clock, so a search may outlast its limit by more than a run."""

    def __init__(self, observer: Observer) -> None:
        self._observer = observer

    def searching(self, seconds: float | None) -> None:
        self._observer.searching(seconds and 3 * seconds + 2)


def search_again(run: Run, observer: Observer, solver: Callable[..., Solver], **arguments: Any) -> Attempt:
    observer.preparing(run.key)
    attempt = Attempt(run, _Patient(observer), functools.partial(solver, **arguments))
    attempt.search()
    observer.preparing(run.key)
    return attempt
