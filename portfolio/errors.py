"""What can go wrong, as the user sees it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from solver_core.errors import ModelError


class InputError(ValueError):
    """Bad input, found before any run starts. It reads `file:line: cause`."""

    def __init__(self, cause: str, path: Path | None = None, line: int | None = None) -> None:
        super().__init__(cause, path, line)
        self.cause, self.path, self.line = cause, path, line

    def __str__(self) -> str:
        place = f"{self.path}:{self.line}" if self.line else self.path
        return f"{place}: {self.cause}" if self.path else self.cause


class RunnerError(RuntimeError):
    """The machinery failed, not a solver. The results so far are in the journal."""


class ProgramError(RuntimeError):
    """An outside solver failed, or printed what cannot be understood."""


class ContradictionWarning(UserWarning):
    """Results disagree with each other or with published bounds, or a run ended in `error` or `invalid`."""


@contextmanager
def as_input_error() -> Iterator[None]:
    """For names and options that came from arguments, not from a file."""
    try:
        yield
    except ModelError as error:
        raise InputError(str(error)) from None


def last_line(failure: Exception | str) -> str:
    """Of a traceback or a log, where it gives the cause."""
    return str(failure).strip().rpartition("\n")[2]
