"""Keeps Python's garbage collector from dominating the building of a large model."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

ALLOCATIONS = 200_000  # between two collections


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """Not never, since compiling leaves much garbage."""
    before = gc.get_threshold()
    gc.set_threshold(ALLOCATIONS, *before[1:])
    try:
        yield
    finally:
        gc.set_threshold(*before)
