"""What a solver process tells its supervisor.

Waking another process costs more than a short run. So events pile up in a pipe that the supervisor empties a
few times a second, and a second pipe, the bell, wakes it only when it is needed. What is in a pipe outlives
the process that wrote it.
"""

import fcntl
import os
import pickle
import select
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

CAPACITY = 2**20
HEADER = 8  # bytes, for the length of an event


class Sender:
    def __init__(self, events: int, bell: int) -> None:
        self._events, self._bell = events, bell
        os.set_blocking(events, False)

    def send(self, *event: Any) -> None:
        body = pickle.dumps(event)
        rest = memoryview(len(body).to_bytes(HEADER) + body)
        while rest:
            try:
                rest = rest[os.write(self._events, rest) :]
            except BlockingIOError:
                self.ring()
                select.select([], [self._events], [])

    def ring(self) -> None:
        os.write(self._bell, b".")


class Receiver:
    def __init__(self) -> None:
        (self._events, events), (self._bell, bell) = os.pipe(), os.pipe()
        self.far_ends = events, bell  # for the Sender; whoever passes them on closes them
        self._buffer = bytearray()
        self._poll = select.poll()
        self._poll.register(self._bell, select.POLLIN)
        os.set_blocking(self._events, False)
        with suppress(AttributeError, OSError):  # only Linux can, and only within a quota
            fcntl.fcntl(events, fcntl.F_SETPIPE_SZ, CAPACITY)

    def wait(self, seconds: float) -> bool:
        """Until the bell rings, at most. False once the sender is gone."""
        return not self._poll.poll(1000 * seconds) or bool(os.read(self._bell, CAPACITY))

    def events(self) -> Iterator[tuple[Any, ...]]:
        with suppress(BlockingIOError):
            self._buffer += os.read(self._events, CAPACITY)
        while (end := HEADER + int.from_bytes(self._buffer[:HEADER])) <= len(self._buffer):
            event = pickle.loads(self._buffer[HEADER:end])
            del self._buffer[:end]
            yield event

    def close(self) -> None:
        os.close(self._events)
        os.close(self._bell)
