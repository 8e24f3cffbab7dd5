"""The levels of the memories over time, if the tasks produce only in their compulsory parts.

No schedule has lower levels, so data lost here is lost in all of them. By induction on the steps: more
production, or a higher level anywhere, leaves no less in the mass memory; so the channel has no more to
offer, and no more of that is left by the higher priorities; so no experiment's level is lower.
"""

import numpy as np

from solver_core.engine.domains import INFINITY
from solver_core.engine.store import Store
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.propagators.transfer.constraint import DataTransfer
from solver_core.propagators.transfer.producers import Producers


class Flow(Struct):
    """Event 2i begins the compulsory part of task i, and 2i + 1 ends it."""

    producers: Producers
    memory: Ints
    channel: int
    mass_memory: int
    downlink: int
    edges: Ints  # the start and the end of each window, then infinity
    event_time: Ints  # infinite if there is no such part, and for one more event that never comes
    events: Ints  # in order of time
    first: int
    last_end: int  # the latest end of any task
    # The state before the step `now`.
    now: int
    next_event: int
    next_edge: int  # odd within a window
    stored: int  # in the mass memory
    level: Ints  # this and the rest are per experiment
    moved: Ints  # so far
    inflow: Ints  # per step
    outflow: Ints

    def __init__(self, transfer: DataTransfer) -> None:
        self.producers, self.memory = Producers(transfer), np.array(transfer.memories)
        self.channel, self.downlink = transfer.channel, transfer.downlink
        self.mass_memory, self.first = transfer.mass_memory, transfer.first
        self.edges = np.array([*(edge for window in transfer.windows for edge in window), INFINITY])
        self.event_time = ints(2 * self.producers.count + 1, INFINITY)
        self.events = np.arange(len(self.event_time))
        self.level, self.moved, self.inflow, self.outflow = (ints(len(self.memory)) for _ in range(4))

    def restart(self, store: Store) -> None:
        producers = self.producers
        producers.read(store)
        self.now = self.last_end = self.first
        for i in range(producers.count):
            has_part = producers.lst[i] < producers.ect(i)
            self.event_time[2 * i] = producers.lst[i] if has_part else INFINITY
            self.event_time[2 * i + 1] = producers.ect(i) if has_part else INFINITY
            self.last_end = max(self.last_end, producers.lct(i))
        sort_by(self.events, self.event_time)
        self.next_event = self.next_edge = self.stored = 0
        for k in range(len(self.memory)):
            self.level[k] = self.moved[k] = self.inflow[k] = 0
        self._take_events()

    def run_to(self, time: int) -> bool:
        """False if data is lost before then."""
        while self.now < time:
            until = min(time, self._next_event_time(), self.edges[self.next_edge])
            if not self._advance(until - self.now):
                return False
            self._take_events()
        return True

    def run_out(self) -> bool:
        """False if data is lost at any time."""
        while self._next_event_time() < INFINITY:
            if not self.run_to(self._next_event_time()):
                return False
        return True

    def _next_event_time(self) -> int:
        return self.event_time[self.events[self.next_event]]

    def _take_events(self) -> None:
        while self._next_event_time() <= self.now:
            event = self.events[self.next_event]
            rate = self.producers.rate[event >> 1]
            self.inflow[self.producers.experiment[event >> 1]] += -rate if event & 1 else rate
            self.next_event += 1
        while self.edges[self.next_edge] <= self.now:
            self.next_edge += 1

    def _advance(self, steps: int) -> bool:
        """Take one step, and with it all the following that share the channel alike, up to `steps`.

        The shares change only when an experiment's memory empties, or the mass memory fills.
        """
        sent = self.downlink if self.next_edge & 1 else 0
        left = offered = min(self.channel, self.mass_memory - self.stored + sent)
        for k in range(len(self.memory)):
            self.outflow[k] = min(left, self.level[k] + self.inflow[k])
            left -= self.outflow[k]
            if self.outflow[k] > self.inflow[k]:
                steps = min(steps, self.level[k] // (self.outflow[k] - self.inflow[k]))
        rise = offered - left - sent
        if rise > 0:
            steps = min(steps, (self.mass_memory - self.stored) // rise)
        self.now += steps
        self.stored = max(0, self.stored + steps * rise)
        for k in range(len(self.memory)):
            self.level[k] += steps * (self.inflow[k] - self.outflow[k])
            self.moved[k] += steps * self.outflow[k]
            if self.level[k] > self.memory[k]:
                return False
        return True
