import numpy as np

from solver_core.engine.store import Store
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, ints
from solver_core.propagators.cumulative.energy import EnergyRule
from solver_core.propagators.resource.tasks import Tasks
from solver_core.rules import rule


@rule(
    "cumulative.partially-elastic",
    cost="O(n²)",
    source="Baptiste, Le Pape and Nuijten 1999",
    decides=True,
    implies=["cumulative.overload"],
)
class PartiallyElastic(EnergyRule):
    """Fails if an interval cannot hold what is left of the tasks after running all they can outside it.

    As the interval's end grows, a task's share rises until its lct: from its lst if it cannot start before
    the interval, else from as long after the interval's begin as the task has play.
    """

    mirrored = False

    play: Ints  # lst − est
    play_order: Ints

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.play, self.play_order = ints(tasks.count), np.arange(tasks.count)

    def propagate(self, store: Store) -> bool:
        tasks = self.tasks
        tasks.read(store)
        for i in range(tasks.count):
            self.play[i] = tasks.lst[i] - tasks.est[i]
        sort_by(self.play_order, self.play)
        by_lst, by_lct = tasks.by_lst(), tasks.by_lct()
        for i in range(tasks.count):  # noqa: SIM110 (kernels have no generators)
            if not self._fits_from(tasks.est[i], by_lst, by_lct):
                return False
        return True

    def _fits_from(self, begin: int, by_lst: Ints, by_lct: Ints) -> bool:
        tasks = self.tasks
        energy = rate = next_lst = next_play = 0
        previous = begin
        for last in by_lct:
            if tasks.ect[last] <= begin:
                continue
            end = tasks.lct[last]
            energy += rate * (end - previous)
            while next_lst < tasks.count and tasks.lst[by_lst[next_lst]] < end:
                i = by_lst[next_lst]
                next_lst += 1
                if tasks.est[i] >= begin:
                    energy += tasks.demand[i] * (end - tasks.lst[i])
                    rate += tasks.demand[i]
            while next_play < tasks.count and begin + self.play[self.play_order[next_play]] < end:
                i = self.play_order[next_play]
                next_play += 1
                if tasks.est[i] < begin < tasks.ect[i]:
                    energy += tasks.demand[i] * (end - begin - self.play[i])
                    rate += tasks.demand[i]
            if energy > tasks.capacity * (end - begin):
                return False
            rate, previous = rate - tasks.demand[last], end
        return True
