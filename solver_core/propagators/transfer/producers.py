"""The tasks of a transfer, and what they must produce within an interval."""

import numpy as np

from solver_core.engine.store import Store
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.model.expressions import ids
from solver_core.propagators.transfer.constraint import DataTransfer


class Producers(Struct):
    """The bounds are those of the last `read`. Experiment k has the tasks `of.span(k)`."""

    count: int
    of: Lists
    experiment: Ints
    start: Ints
    duration: Ints
    rate: Ints
    est: Ints
    lst: Ints

    def __init__(self, transfer: DataTransfer) -> None:
        producers = transfer.producers
        self.count, self.start = len(producers), ids(transfer.variables)
        self.experiment = np.array([producer.experiment for producer in producers])
        self.duration = np.array([producer.task.duration for producer in producers])
        self.rate = np.array([producer.rate for producer in producers])
        self.of = Lists([self.rate[self.experiment == k].tolist() for k in range(len(transfer.memories))])
        self.est, self.lst = ints(self.count), ints(self.count)

    def read(self, store: Store) -> None:
        for i in range(self.count):
            self.est[i], self.lst[i] = store.min(self.start[i]), store.max(self.start[i])

    def ect(self, i: int) -> int:
        return self.est[i] + self.duration[i]

    def lct(self, i: int) -> int:
        return self.lst[i] + self.duration[i]

    def is_open(self, i: int) -> bool:
        return self.est[i] < self.lst[i]

    def least_data(self, experiment: int, a: int, b: int) -> int:
        """What its tasks produce in [a, b), wherever they start."""
        data = 0
        for i in self.of.span(experiment):
            data += self.rate[i] * self._least_overlap(i, a, b)
        return data

    def limit(self, store: Store, experiment: int, a: int, b: int, spare: int) -> None:
        """It can produce only `spare` beyond its least data in [a, b): push out the tasks that would."""
        for i in self.of.span(experiment):
            if self.is_open(i) and self.rate[i] * self.duration[i] > spare:
                allowed = self._least_overlap(i, a, b) + spare // self.rate[i]
                if self._overlap(i, self.est[i], a, b) > allowed:
                    store.set_min(self.start[i], b - allowed)
                if self._overlap(i, self.lst[i], a, b) > allowed:
                    store.set_max(self.start[i], a + allowed - self.duration[i])

    def _overlap(self, i: int, start: int, a: int, b: int) -> int:
        return max(0, min(b, start + self.duration[i]) - max(a, start))

    def _least_overlap(self, i: int, a: int, b: int) -> int:
        return max(0, min(b - a, self.duration[i], self.ect(i) - a, b - self.lst[i]))
