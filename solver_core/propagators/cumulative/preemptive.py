import numpy as np

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.kernels.struct import IntMatrix, Ints, ints
from solver_core.propagators.cumulative.energy import EnergyRule
from solver_core.propagators.resource.tasks import Tasks
from solver_core.rules import rule


@rule(
    "cumulative.preemptive",
    cost="O(n²) per augmenting path",
    source="Federgruen and Groenevelt 1986",
    decides=True,
    implies=["cumulative.partially-elastic", "cumulative.overload"],
)
class Preemptive(EnergyRule):
    """Fails if the tasks do not fit even with interruptions: a maximum flow from tasks to periods of time.

    That is exact for unit demands. A larger demand counts as so many unit tasks, which is a relaxation.
    """

    priority = Priority.CUBIC
    mirrored = False

    width: Ints  # of each period between consecutive ests and lcts
    room: Ints
    first: Ints  # task i can use the periods from first[i] to before last[i]
    last: Ints
    flow: IntMatrix  # the energy of a task in a period
    queue: Ints
    task_before: Ints  # on the path to a period
    period_before: Ints  # on the path to a task

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.width, self.room, self.task_before = (ints(2 * tasks.count) for _ in range(3))
        self.first, self.last, self.queue, self.period_before = (ints(tasks.count) for _ in range(4))
        self.flow = np.zeros((tasks.count, 2 * tasks.count), np.int64)

    def propagate(self, store: Store) -> bool:
        tasks = self.tasks
        tasks.read(store)
        periods = self._cut_time()
        for i in tasks.lct_order:
            needed = tasks.demand[i] * tasks.duration[i]
            for period in range(self.first[i], self.last[i]):
                poured = min(needed, self.room[period], self._headroom(i, period))
                self.flow[i, period] = poured
                self.room[period] -= poured
                needed -= poured
            while needed > 0:
                period = self._find_path(i, periods)
                if period == NONE:
                    return False
                needed -= self._augment(i, period, needed)
        return True

    def _cut_time(self) -> int:
        """Make empty periods, and count them."""
        tasks = self.tasks
        by_est, by_lct = tasks.by_est(), tasks.by_lct()
        periods = opened = closed = 0
        now = tasks.est[by_est[0]]
        while closed < tasks.count:
            est = tasks.est[by_est[opened]] if opened < tasks.count else INFINITY
            time = min(est, tasks.lct[by_lct[closed]])
            if time > now:
                self.width[periods], self.room[periods] = time - now, tasks.capacity * (time - now)
                periods, now = periods + 1, time
            if time == est:
                self.first[by_est[opened]] = periods
                opened += 1
            else:
                i = by_lct[closed]
                self.last[i] = periods
                for period in range(self.first[i], periods):
                    self.flow[i, period] = 0
                closed += 1
        return periods

    def _headroom(self, i: int, period: int) -> int:
        return self.tasks.demand[i] * self.width[period] - self.flow[i, period]

    def _find_path(self, source: int, periods: int) -> int:
        """Breadth first, to a period with room, through tasks that can give way. NONE if there is none."""
        for period in range(periods):
            self.task_before[period] = NONE
        for i in range(self.tasks.count):
            self.period_before[i] = NONE
        self.queue[0], read, written = source, 0, 1
        while read < written:
            i = self.queue[read]
            read += 1
            for period in range(self.first[i], self.last[i]):
                if self.task_before[period] == NONE and self._headroom(i, period) > 0:
                    self.task_before[period] = i
                    if self.room[period] > 0:
                        return period
                    for j in range(self.tasks.count):
                        is_new = j != source and self.period_before[j] == NONE
                        if is_new and self.first[j] <= period < self.last[j] and self.flow[j, period] > 0:
                            self.period_before[j], self.queue[written] = period, j
                            written += 1
        return NONE

    def _augment(self, source: int, sink: int, needed: int) -> int:
        amount, period = min(needed, self.room[sink]), sink
        while period != NONE:
            i = self.task_before[period]
            amount = min(amount, self._headroom(i, period))
            period = self.period_before[i]
            if i != source:
                amount = min(amount, self.flow[i, period])
        self.room[sink] -= amount
        period = sink
        while period != NONE:
            i = self.task_before[period]
            self.flow[i, period] += amount
            period = self.period_before[i]
            if i != source:
                self.flow[i, period] -= amount
        return amount
