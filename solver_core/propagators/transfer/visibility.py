import numpy as np

from solver_core.engine.domains import INFINITY
from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, ints
from solver_core.propagators.transfer.constraint import DataTransfer
from solver_core.propagators.transfer.rule import SOURCE, TransferRule
from solver_core.rules import rule


@rule(
    "transfer.visibility",
    cost="O((n + w)²)",
    source=SOURCE,
    decides=True,
    implies=["transfer.sweep"],
    monotone=False,
)
class TransferVisibility(TransferRule):
    """What the experiments cannot keep must fit in the mass memory, or leave it in a window.

    That is applied from each earliest start of an open task, and from each later end of a window or of a
    compulsory part, where the mass memory may peak; up to the next window, and up to the last end.
    """

    priority = Priority.QUADRATIC

    time: Ints  # of the points where intervals begin: two per task, then one per window
    points: Ints  # in order of time
    excess: Ints  # per experiment, how far its least data goes beyond its free memory; may be negative

    def __init__(self, transfer: DataTransfer) -> None:
        super().__init__(transfer)
        self.time = np.array([0] * 2 * len(transfer.producers) + [end for _, end in transfer.windows])
        self.points, self.excess = np.arange(len(self.time)), ints(len(transfer.memories))

    def propagate(self, store: Store) -> bool:
        flow = self.flow
        flow.restart(store)
        untried = self._place_points()
        for point in self.points:
            if untried <= self.time[point] < flow.last_end:
                if not flow.run_to(self.time[point]):
                    return False
                opening = self._next_opening()
                if opening < flow.last_end and not self._limit_until(store, opening):
                    return False
                if not self._limit_until(store, flow.last_end):
                    return False
                untried = flow.now + 1
        return flow.run_out()

    def _place_points(self) -> int:
        """Returns the earliest start of any open task."""
        producers, earliest = self.flow.producers, INFINITY
        for i in range(producers.count):
            self.time[2 * i] = producers.est[i] if producers.is_open(i) else INFINITY
            self.time[2 * i + 1] = producers.ect(i) if producers.lst[i] < producers.ect(i) else INFINITY
            earliest = min(earliest, self.time[2 * i])
        sort_by(self.points, self.time)
        return earliest

    def _next_opening(self) -> int:
        return self.flow.edges[self.flow.next_edge + (self.flow.next_edge & 1)]

    def _visible_until(self, b: int) -> int:
        flow, steps = self.flow, 0
        for edge in range(flow.next_edge - (flow.next_edge & 1), len(flow.edges) - 1, 2):
            if flow.edges[edge] >= b:
                break
            steps += min(b, flow.edges[edge + 1]) - max(flow.now, flow.edges[edge])
        return steps

    def _limit_until(self, store: Store, b: int) -> bool:
        flow, a = self.flow, self.flow.now
        spare = flow.mass_memory - flow.stored + flow.downlink * self._visible_until(b)
        for k in range(len(self.excess)):
            self.excess[k] = flow.producers.least_data(k, a, b) - (flow.memory[k] - flow.level[k])
            spare -= max(0, self.excess[k])
        if spare < 0:
            return False
        for k in range(len(self.excess)):
            flow.producers.limit(store, k, a, b, spare + max(0, -self.excess[k]))
        return True
