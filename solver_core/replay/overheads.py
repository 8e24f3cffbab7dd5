"""The clock of a tracked run, and what a call costs outside the propagator. Importing this imports numba."""

from typing import NamedTuple

from solver_core.engine.queue import Queue
from solver_core.engine.store import GUARDED, Propagator, Store
from solver_core.kernels.clock import nanoseconds, thread_nanoseconds
from solver_core.kernels.struct import Struct, virtual

LONG_GAP = 100_000  # nanoseconds between two readings, in which another process may have had the core
SAMPLES, TRIES = 500, 5


class Clock(Struct):
    """The thread's CPU time at nearly the price of elapsed time: it asks the system only after a long gap."""

    last: int
    away: int  # elapsed less CPU time, when it last asked
    lost: int

    def read(self) -> int:
        now = nanoseconds()
        if now - self.last > LONG_GAP:
            away = now - thread_nanoseconds()
            self.lost += max(0, min(away - self.away, now - self.last))
            self.away = away
        self.last = now
        return now - self.lost


class Overheads(NamedTuple):
    """In nanoseconds."""

    reading: float  # of the clock
    wake: float  # of one propagator by one change, whether or not it is queued already
    call: float  # through the queue


class Idle(Propagator):
    def propagate(self, store: Store) -> bool:
        return True


class Calibration(Struct):
    clock: Clock
    queue: Queue
    idle: list[Propagator]

    def __init__(self, store: Store) -> None:
        self.clock, self.queue, self.idle = Clock(), Queue([*store.queue.priority, 0]), [Idle()]

    @virtual
    def reading(self, store: Store) -> float:
        began = now = self.clock.read()
        for _ in range(SAMPLES):
            now = self.clock.read()
        return (now - began) / SAMPLES

    @virtual
    def wake(self, store: Store) -> float:
        wakes, began = 0, self.clock.read()
        for sample in range(SAMPLES if store.views else 0):
            for i in store.watchers.span(sample * sample % store.views):
                watcher = store.watchers.items[i]
                self.queue.add(watcher if 0 <= watcher < GUARDED else 0)  # else an inbox or a guard
                wakes += 1
        return (self.clock.read() - began) / max(SAMPLES, wakes)

    @virtual
    def call(self, store: Store) -> float:
        while self.queue.occupied:
            self.queue.take()
        began = self.clock.read()
        for _ in range(SAMPLES):
            self.queue.add(0)
            self.idle[self.queue.take()].propagate(store)
        return (self.clock.read() - began) / SAMPLES


def overheads_of(store: Store) -> Overheads:
    calibration = Calibration(store)
    measures = calibration.reading, calibration.wake, calibration.call
    return Overheads(*(min(measure(store) for _ in range(TRIES)) for measure in measures))
