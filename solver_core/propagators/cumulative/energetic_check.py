from solver_core.engine.reason import Reason
from solver_core.engine.store import Store
from solver_core.propagators.cumulative.energy import EnergyRule, EnergySweep
from solver_core.propagators.resource.reasons import explain_energy
from solver_core.propagators.resource.tasks import Tasks
from solver_core.rules import rule


@rule(
    "cumulative.energetic-check",
    cost="O(n²)",
    source="Baptiste, Le Pape and Nuijten 1999",
    decides=True,
    implies=["cumulative.overload", "cumulative.partially-elastic"],
)
class EnergeticCheck(EnergyRule):
    """Fails if the tasks must spend more energy in some interval than it holds."""

    sweep: EnergySweep

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.sweep = EnergySweep(tasks)

    def propagate(self, store: Store) -> bool:
        self.sweep.restart(store)
        while self.sweep.advance_begin():
            while self.sweep.advance_end():
                if self.sweep.slack < 0:
                    return self.fail_in_interval(store)
        return True

    def fail_in_interval(self, store: Store) -> bool:
        store.hint_interval(self.sweep.begin, self.sweep.end)
        return False

    def explain(self, reason: Reason) -> bool:
        self.tasks.recall(reason)
        return explain_energy(self.tasks, reason)
