"""The file to which a solver process prints. Both it and its supervisor hold it open, for appending."""

import os

MOST_HELD, MOST_TAKEN = 2**22, 2**14  # bytes
LEFT_OUT = "[earlier output is left out]\n"


def take(descriptor: int) -> str:
    """The end of what was printed since the last call."""
    size = os.fstat(descriptor).st_size
    if not size:
        return ""
    tail = os.pread(descriptor, MOST_TAKEN, max(0, size - MOST_TAKEN))
    os.ftruncate(descriptor, 0)
    return LEFT_OUT * (size > MOST_TAKEN) + tail.decode(errors="replace")


def trim(descriptor: int) -> None:
    """A run that prints without end must not fill the disk."""
    if os.fstat(descriptor).st_size > MOST_HELD:
        os.write(descriptor, take(descriptor).encode())
