"""The propagators waiting to run: cheapest priority first, and first in, first out within one."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from solver_core.engine.domains import NONE
from solver_core.kernels.bits import lowest_one
from solver_core.kernels.struct import Ints, Struct, ints

IDLE = -2


class Priority(IntEnum):
    """Roughly, what one call costs for n variables."""

    CONSTANT = 0
    LINEAR = 1
    SORTING = 2
    HEAVY_SORTING = 3
    QUADRATIC = 4
    CUBIC = 5
    EXPONENTIAL = 6


class Queue(Struct):
    """One linked list per priority."""

    priority: Ints
    following: Ints  # the next propagator in its list, NONE for the last, IDLE when not queued
    first: Ints
    last: Ints
    occupied: int  # one bit per list that is not empty

    def __init__(self, priorities: Sequence[int]) -> None:
        self.priority = np.array(priorities, np.int64)
        self.following = ints(len(priorities), IDLE)
        self.first, self.last = ints(len(Priority)), ints(len(Priority))

    def add(self, propagator: int) -> None:
        if self.following[propagator] == IDLE:
            priority = self.priority[propagator]
            if self.occupied & (1 << priority):
                self.following[self.last[priority]] = propagator
            else:
                self.first[priority] = propagator
                self.occupied |= 1 << priority
            self.last[priority] = propagator
            self.following[propagator] = NONE

    def take(self) -> int:
        priority = lowest_one(self.occupied)
        propagator = self.first[priority]
        self.first[priority] = self.following[propagator]
        if self.following[propagator] == NONE:
            self.occupied &= ~(1 << priority)
        self.following[propagator] = IDLE
        return propagator
