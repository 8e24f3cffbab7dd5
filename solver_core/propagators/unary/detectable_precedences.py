from solver_core.engine.reason import Reason
from solver_core.engine.store import Store
from solver_core.kernels.bits import lowest_one
from solver_core.kernels.lanes import LANES, lanes
from solver_core.propagators.resource.constraint import Resource
from solver_core.propagators.resource.reasons import explain_completion
from solver_core.propagators.resource.rule import ResourceRule
from solver_core.propagators.resource.tasks import Tasks
from solver_core.propagators.unary.lineup import Lineup, is_small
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

    @classmethod
    def version_for(cls, resource: Resource) -> type[ResourceRule]:
        return ScannedPrecedences if is_small(resource) else cls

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


class ScannedPrecedences(DetectablePrecedences):
    line: Lineup

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.line = Lineup(tasks)

    def propagate(self, store: Store) -> bool:
        line = self.line
        for block in range(0, line.read(store), LANES):
            est = lanes(line.est, block)
            done = line.others_done(block, est + lanes(line.duration, block))
            late = line.among(block, done > est)
            while late:
                lane, late = lowest_one(late), late & (late - 1)
                if not self.tasks.set_est(store, line.task[block + lane], done[lane]):
                    return False
        return True
