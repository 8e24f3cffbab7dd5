from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.propagators.cumulative.energetic_check import EnergeticCheck
from solver_core.rules import rule


@rule(
    "cumulative.energetic",
    cost="O(n³)",
    source="Baptiste, Le Pape and Nuijten 1999",
    decides=True,
    time_tables=True,
    implies=["cumulative.energetic-check", "cumulative.time-table"],
)
class Energetic(EnergeticCheck):
    """Moves a task away from any interval that it would overload at its earliest or latest start.

    The mirror image has other intervals, so each direction adjusts both bounds.
    """

    priority = Priority.CUBIC

    def propagate(self, store: Store) -> bool:
        tasks, sweep = self.tasks, self.sweep
        tasks.read(store)
        sweep.restart()
        largest_gain = 0  # of energy in any interval, by placing one task
        for i in range(tasks.count):
            shift = min(tasks.duration[i], tasks.lst[i] - tasks.est[i])
            largest_gain = max(largest_gain, tasks.demand[i] * shift)
        while sweep.advance_begin():
            while sweep.advance_end():
                if sweep.slack < 0:
                    return False
                if sweep.slack < largest_gain:
                    self._adjust(store, sweep.begin, sweep.end, sweep.slack)
        return True

    def _adjust(self, store: Store, begin: int, end: int, slack: int) -> None:
        tasks = self.tasks
        for i in range(tasks.count):
            when_early = max(0, min(end, tasks.ect[i]) - max(begin, tasks.est[i]))
            when_late = max(0, min(end, tasks.lct[i]) - max(begin, tasks.lst[i]))
            available = slack + tasks.demand[i] * min(when_early, when_late)
            if tasks.demand[i] * when_early > available:
                tasks.set_est(store, i, end - available // tasks.demand[i])
            elif tasks.demand[i] * when_late > available:
                tasks.set_lct(store, i, begin + available // tasks.demand[i])
