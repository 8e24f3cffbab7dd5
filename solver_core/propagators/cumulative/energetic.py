from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints
from solver_core.propagators.cumulative.energetic_check import EnergeticCheck
from solver_core.rules import rule

WEAKER = [
    f"cumulative.{name}"
    for name in ("energetic-check", "time-table", "edge-finding", "extended-edge-finding", "ttef")
]


@rule(
    "cumulative.energetic",
    cost="O(n³)",
    source="Baptiste, Le Pape and Nuijten 1999",
    decides=True,
    time_tables=True,
    implies=["cumulative.energetic-reduced", *WEAKER],
)
class Energetic(EnergeticCheck):
    """Moves a task away from any interval that it would overload at its earliest or latest start.

    The mirror image has other intervals, so each direction adjusts both bounds.
    """

    priority = Priority.CUBIC

    def propagate(self, store: Store) -> bool:
        tasks, sweep = self.tasks, self.sweep
        sweep.restart(store)
        largest_gain = self._largest_gain()
        while sweep.advance_begin():
            while sweep.advance_end():
                if sweep.slack < 0:
                    return self.fail_in_interval(store)
                if sweep.slack < largest_gain:
                    for i in range(tasks.count):
                        self._adjust(store, i, sweep.begin, sweep.end, sweep.slack)
        return True

    def _largest_gain(self) -> int:
        """Of energy in any interval, by placing one task."""
        tasks, gain = self.tasks, 0
        for i in range(tasks.count):
            gain = max(gain, tasks.demand[i] * min(tasks.duration[i], tasks.lst[i] - tasks.est[i]))
        return gain

    def _adjust(self, store: Store, i: int, begin: int, end: int, slack: int) -> None:
        tasks = self.tasks
        when_early = max(0, min(end, tasks.ect[i]) - max(begin, tasks.est[i]))
        when_late = max(0, min(end, tasks.lct[i]) - max(begin, tasks.lst[i]))
        available = slack + tasks.demand[i] * min(when_early, when_late)
        if tasks.demand[i] * when_early > available:
            store.hint_interval(begin, end)
            tasks.set_est(store, i, end - available // tasks.demand[i])
        elif tasks.demand[i] * when_late > available:
            store.hint_interval(begin, end)
            tasks.set_lct(store, i, begin + available // tasks.demand[i])


@rule(
    "cumulative.energetic-reduced",
    cost="O(n³)",
    source="Derrien and Petit 2014",
    decides=True,
    time_tables=True,
    implies=["cumulative.energetic", *WEAKER],
)
class ReducedEnergetic(Energetic):
    """Energetic reasoning on only the intervals in which a task's room can be at a local minimum.

    That is where the energy of the others grows more slowly from then on, or at one of the task's own times.
    """

    def propagate(self, store: Store) -> bool:
        tasks, sweep = self.tasks, self.sweep
        sweep.restart(store)
        largest_gain = self._largest_gain()
        while sweep.advance_begin():
            while True:
                rate, lst, ect, lct = sweep.rate, sweep.next_lst, sweep.next_ect, sweep.next_lct
                if not sweep.advance_end():
                    break
                if sweep.slack < 0:
                    return self.fail_in_interval(store)
                if sweep.slack >= largest_gain:
                    continue
                if sweep.rate < rate:
                    self._adjust_some(store, tasks.lct_order, 0, tasks.count)
                else:
                    self._adjust_some(store, tasks.lst_order, lst, sweep.next_lst)
                    self._adjust_some(store, tasks.ect_order, ect, sweep.next_ect)
                    self._adjust_some(store, tasks.lct_order, lct, sweep.next_lct)
        return True

    def _adjust_some(self, store: Store, order: Ints, first: int, last: int) -> None:
        for position in range(first, last):
            self._adjust(store, order[position], self.sweep.begin, self.sweep.end, self.sweep.slack)
