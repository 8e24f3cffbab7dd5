from solver_core.engine.reason import Reason
from solver_core.engine.store import Store
from solver_core.propagators.resource.reasons import explain_completion
from solver_core.propagators.unary.theta_sweep import ThetaSweep
from solver_core.rules import rule


@rule(
    "unary.detectable-precedences",
    cost="O(n log n)",
    source="Vilím 2004",
    decides=True,
    time_tables=True,
    implies=["unary.binary"],
)
class DetectablePrecedences(ThetaSweep):
    """A task starts after all the tasks that it cannot precede are complete."""

    narrows = "est"

    def propagate(self, store: Store) -> bool:
        tasks, tree = self.tasks, self.tree
        self.restart(store)
        leaf, inserted = tasks.est_rank, 0
        for i in tasks.by_ect():
            inserted = self.insert_starting_before(tasks.ect[i], inserted)
            if tree.envelope() > tasks.est[i] and not tasks.set_est(store, i, tree.envelope_without(leaf[i])):
                return False
        return True

    def explain(self, reason: Reason) -> bool:
        tasks, i = self.tasks, reason.hint
        tasks.recall(reason)
        tasks.starts_from(reason, i, tasks.est[i])
        return explain_completion(tasks, reason, tasks.ect[i] - 1, tasks.asked_est(reason))
