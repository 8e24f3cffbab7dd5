"""Tells a propagator that holds many constraints which of its variables have changed."""

from collections.abc import Sequence

import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.queue import IDLE
from solver_core.kernels.struct import Ints, Struct, ints


class Inboxes(Struct):
    """A slot stands for one variable of one propagator. Each has a linked list of its changed slots."""

    owner: Ints  # per slot
    following: Ints  # the next slot in its list, NONE for the last, IDLE when it is in none
    first_slot: Ints  # per propagator
    first: Ints
    last: Ints

    def __init__(self, slots: Sequence[int]) -> None:
        """At first, every variable counts as changed."""
        if not any(slots):
            self.owner = self.following = ints(0)
            self.first_slot, self.first, self.last = (ints(len(slots), fill) for fill in (0, NONE, NONE))
            return
        counts = np.array(slots, np.int64)
        ends = np.cumsum(counts)
        self.owner, self.first_slot = np.repeat(np.arange(len(counts)), counts), ends - counts
        self.first, self.last = np.where(counts > 0, ends - counts, NONE), ends - 1
        following = np.arange(1, counts.sum() + 1)
        following[ends[counts > 0] - 1] = NONE
        self.following = following

    def add(self, slot: int) -> int:
        """Returns its propagator."""
        owner = self.owner[slot]
        if self.following[slot] == IDLE:
            if self.first[owner] == NONE:
                self.first[owner] = slot
            else:
                self.following[self.last[owner]] = slot
            self.last[owner], self.following[slot] = slot, NONE
        return owner

    def take(self, propagator: int) -> int:
        slot = self.first[propagator]
        if slot == NONE:
            return NONE
        self.first[propagator], self.following[slot] = self.following[slot], IDLE
        return slot - self.first_slot[propagator]

    def clear(self, propagator: int) -> None:
        while self.take(propagator) != NONE:
            pass
