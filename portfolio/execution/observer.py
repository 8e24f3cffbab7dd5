"""What a run tells whoever supervises it."""

from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from solver_core.dominance import Point


class Observer:
    """This one listens to nothing, which suits a run in the user's own process."""

    def preparing(self, key: str) -> None:
        """Work on this run begins or resumes, off the clock. It gets the blame if the process dies."""

    def searching(self, seconds: float | None) -> None:
        """The clock starts from zero. Soon after `seconds`, if given, the process is killed."""

    def found(self, seconds: float, objective: int | None, solution: Any) -> None:
        """A solution passed the checker, after so many seconds of search. It outlives the process."""

    def traded(self, point: Point, entry: dict[str, Any], beaten: list[Point]) -> None:
        """With several objectives: a point joined the front, and others left. It outlives the process."""

    def keep(self, file: Path, name: str) -> None:
        """Copy a file into the result folder, under a relative name. It arrives before any later row."""

    def off_the_clock(self) -> AbstractContextManager[None]:
        """For waiting while other processes compile. Compiling in this one is never on the clock."""
        return nullcontext()
