import numpy as np

from solver_core.engine.domains import MAX_VALUE
from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, ints
from solver_core.propagators.transfer.constraint import DataTransfer
from solver_core.propagators.transfer.rule import SOURCE, TransferRule
from solver_core.rules import rule

EST, LST, ECT, LCT, POINTS = range(5)  # task i has the points from POINTS * i on


@rule("transfer.rate", cost="O(n³)", source=SOURCE, monotone=False)
class TransferRate(TransferRule):
    """An experiment produces no more than its free memory and what higher priorities leave of the channel.

    That is applied from each bound on the start of one of its open tasks to each bound on the end of any.
    The mass memory is taken to be endless, which can only lower the experiments' levels.
    """

    priority = Priority.CUBIC

    too_fast: bool  # whether some task loses data even alone
    time: Ints  # this and the next two are per point, for the experiment of its task
    free: Ints  # its memory, less its level
    offered: Ints  # how much of the channel the higher priorities have left so far
    points: Ints  # in order of time

    def __init__(self, transfer: DataTransfer) -> None:
        super().__init__(transfer)
        self.flow.mass_memory = MAX_VALUE
        self.too_fast = any(
            (rate - transfer.channel) * task.duration > transfer.memories[experiment]
            for task, experiment, rate in transfer.producers
        )
        self.points = np.arange(POINTS * len(transfer.producers))
        self.time, self.free, self.offered = (ints(len(self.points)) for _ in range(3))

    def propagate(self, store: Store) -> bool:
        producers = self.flow.producers
        self.flow.restart(store)
        if self.too_fast or not self._measure():
            return False
        for i in range(producers.count):
            if producers.is_open(i):
                for start in range(POINTS * i + EST, POINTS * i + LST + 1):
                    if not self._limit_from(store, producers.experiment[i], start):
                        return False
        return True

    def _measure(self) -> bool:
        flow, producers = self.flow, self.flow.producers
        for i in range(producers.count):
            self.time[POINTS * i + EST], self.time[POINTS * i + LST] = producers.est[i], producers.lst[i]
            self.time[POINTS * i + ECT], self.time[POINTS * i + LCT] = producers.ect(i), producers.lct(i)
        sort_by(self.points, self.time)
        for point in self.points:
            if not flow.run_to(self.time[point]):
                return False
            experiment = producers.experiment[point // POINTS]
            self.free[point] = flow.memory[experiment] - flow.level[experiment]
            self.offered[point] = flow.channel * (flow.now - flow.first)
            for higher in range(experiment):
                self.offered[point] -= flow.moved[higher]
        return True

    def _limit_from(self, store: Store, experiment: int, start: int) -> bool:
        producers, a = self.flow.producers, self.time[start]
        for j in producers.of.span(experiment):
            for end in range(POINTS * j + ECT, POINTS * j + LCT + 1):
                b = self.time[end]
                if a < b:
                    room = self.free[start] + self.offered[end] - self.offered[start]
                    spare = room - producers.least_data(experiment, a, b)
                    if spare < 0:
                        return False
                    producers.limit(store, experiment, a, b, spare)
        return True
