"""Errors that mean the user asked for something wrong."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class ModelError(ValueError):
    """A model, name or option that the solver refuses. `where` is the path to it within the settings."""

    def __init__(self, message: str, where: tuple[str | int, ...] = ()) -> None:
        super().__init__(message)
        self.where = where


@contextmanager
def within(*where: str | int) -> Iterator[None]:
    """Errors from inside are about this part of the settings."""
    try:
        yield
    except ModelError as error:
        raise ModelError(str(error), (*where, *error.where)) from None


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """A message for a name that is not among the known ones."""
    choices = sorted(set(known))
    close = difflib.get_close_matches(str(name).lower(), choices, n=1)
    if close:
        return f"unknown {what} {name!r}; did you mean {close[0]!r}?"
    return f"unknown {what} {name!r}; " + (
        f"choose from {', '.join(choices)}" if choices else "there is none"
    )
