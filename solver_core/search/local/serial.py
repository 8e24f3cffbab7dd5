"""The serial schedule generation scheme: each task of a list in turn, as early as it fits."""

from collections.abc import Mapping, Sequence

import numpy as np

from solver_core.engine.domains import INFINITY
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.search.local.graph import Links


class SerialScheme(Struct):
    """Free capacity is a linked list of steps, so the size of the horizon does not matter.

    Several resources share a word. Each has a spare top bit, which a subtraction clears by going below zero.
    """

    words: int  # per step or task
    spare_bits: Ints
    capacity: Ints
    demand: Ints
    duration: Ints
    steps: int
    time: Ints
    following: Ints
    free: Ints
    end_step: Ints  # per task, a step that begins no later than its end
    visits: int  # steps looked at since `take_effort`

    def __init__(self, durations: Sequence[int], resources: Sequence[tuple[int, Mapping[int, int]]]) -> None:
        """A resource is its capacity, and the demands of the tasks that use it."""
        count = len(durations)
        places, word, bit = [], 0, 0
        for capacity, _ in resources:
            width = capacity.bit_length() + 1
            word, bit = (word + 1, 0) if bit + width > 63 else (word, bit)
            places.append((word, bit))
            bit += width
        self.words = word + 1
        self.spare_bits, self.capacity, self.demand = (
            ints(self.words),
            ints(self.words),
            ints(count * self.words),
        )
        for (capacity, demands), (word, bit) in zip(resources, places, strict=True):
            self.spare_bits[word] |= 1 << (bit + capacity.bit_length())
            self.capacity[word] |= capacity << bit
            for task, demand in demands.items():
                self.demand[task * self.words + word] |= demand << bit
        self.duration, self.end_step = np.array(durations), ints(count)
        self.time, self.following = ints(2 * count + 2), ints(2 * count + 2)
        self.free = ints((2 * count + 2) * self.words)

    def copy_task(self, source: int, target: int) -> None:
        self.duration[target] = self.duration[source]
        for word in range(self.words):
            self.demand[target * self.words + word] = self.demand[source * self.words + word]

    def schedule(self, tasks: Ints, links: Links, release: Ints, starts: Ints) -> None:
        """Each task comes after those it is linked to, in the list and in time."""
        self.steps, self.time[0], self.following[0], self.time[1] = 2, -INFINITY, 1, INFINITY
        for word in range(self.words):
            self.free[word] = self.capacity[word] | self.spare_bits[word]
        for v in tasks:
            earliest, step = release[v], 0
            for k in links.span(v):
                ready = starts[links.node[k]] + links.gap[k]
                if ready >= earliest:
                    earliest, step = ready, self.end_step[links.node[k]]
            if self.duration[v] == 0:
                starts[v], self.end_step[v] = earliest, step
            else:
                starts[v] = self._place(v, earliest, step)

    def _place(self, v: int, start: int, step: int) -> int:
        while self.time[self.following[step]] <= start:
            step = self.following[step]
        first, duration, visits = step, self.duration[v], 0
        while self.time[step] < start + duration:
            fits, step = self._fits(v, step), self.following[step]
            first, start = (first, start) if fits else (step, self.time[step])
            visits += 1
        self.visits += visits
        step = self._split(first, start)
        while self.time[step] < start + duration:
            if self.time[self.following[step]] > start + duration:
                self._split(step, start + duration)
            for word in range(self.words):
                self.free[step * self.words + word] -= self.demand[v * self.words + word]
            step = self.following[step]
        self.end_step[v] = step
        return start

    def _fits(self, v: int, step: int) -> bool:
        missing = 0
        for word in range(self.words):
            left = self.free[step * self.words + word] - self.demand[v * self.words + word]
            missing |= self.spare_bits[word] & ~left
        return missing == 0

    def _split(self, step: int, time: int) -> int:
        """The step that begins at this time, which lies within the given one."""
        if self.time[step] == time:
            return step
        new = self.steps
        self.steps += 1
        self.time[new], self.following[new], self.following[step] = time, self.following[step], new
        for word in range(self.words):
            self.free[new * self.words + word] = self.free[step * self.words + word]
        return new

    def take_effort(self) -> int:
        """Since the last call, in the units of `Progress.effort`."""
        visits, self.visits = self.visits, 0
        return visits * self.words // 20
