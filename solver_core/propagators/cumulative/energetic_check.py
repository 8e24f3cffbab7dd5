from solver_core.engine.reason import Reason
from solver_core.engine.store import Store
from solver_core.propagators.cumulative.energy import EnergyRule
from solver_core.propagators.cumulative.intervals import Intervals
from solver_core.propagators.resource.reasons import explain_energy
from solver_core.propagators.resource.tasks import Tasks
from solver_core.rules import rule


@rule(
    "cumulative.energetic-check",
    cost="O(n²)",
    source="Baptiste, Le Pape and Nuijten 1999; Derrien and Petit 2014",
    decides=True,
    implies=["cumulative.overload", "cumulative.partially-elastic"],
)
class EnergeticCheck(EnergyRule):
    """Fails if the tasks must spend more energy in some interval than it holds."""

    skips_absent = True

    intervals: Intervals

    def __init__(self, tasks: Tasks, adjusts: bool = False) -> None:
        super().__init__(tasks)
        self.intervals = Intervals(tasks, adjusts)

    def propagate(self, store: Store) -> bool:
        intervals = self.intervals
        intervals.restart(store)
        while intervals.advance():
            end, slack, room = intervals.begin, 0, self.tasks.capacity
            for event in intervals.events():
                slack += room * (intervals.time[event] - end)
                end, room = intervals.time[event], room - intervals.change[event]
                if slack < 0:
                    store.hint_interval(intervals.begin, end)
                    return False
        return True

    def explain(self, reason: Reason) -> bool:
        self.tasks.recall(reason)
        return explain_energy(self.tasks, reason)
