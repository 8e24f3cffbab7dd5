from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.queue import Priority
from solver_core.engine.reason import FAILURE, Reason
from solver_core.engine.store import Store
from solver_core.propagators.resource.reasons import explain_completion, explain_overload
from solver_core.propagators.resource.rule import ResourceRule
from solver_core.propagators.resource.tasks import Tasks
from solver_core.propagators.resource.theta_tree import ThetaLambdaTree
from solver_core.rules import rule


@rule(
    "unary.edge-finding",
    cost="O(n log n)",
    source="Vilím, Barták and Čepek 2004",
    decides=True,
    time_tables=True,
    implies=["unary.overload"],
)
class EdgeFinding(ResourceRule):
    """A task that would overload a set's window starts after the whole set."""

    priority = Priority.HEAVY_SORTING
    narrows = "est"

    tree: ThetaLambdaTree

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.tree = ThetaLambdaTree(tasks.count)

    def propagate(self, store: Store) -> bool:
        tasks, tree = self.tasks, self.tree
        tasks.read(store)
        leaf, by_est, by_lct = tasks.rank_by_est(), tasks.est_order, tasks.by_lct()
        tree.fill(by_est, tasks.duration, tasks.ect)
        for position in range(tasks.count - 1, -1, -1):
            j = by_lct[position]
            store.end = tasks.lct[j]
            if tree.envelope() > tasks.lct[j]:
                return False
            while tree.grey_envelope() > tasks.lct[j]:
                responsible = tree.responsible_leaf()
                if not tasks.set_est(store, by_est[responsible], tree.envelope()):
                    return False
                tree.remove_grey(responsible)
            tree.make_grey(leaf[j])
        return True

    def explain(self, reason: Reason) -> bool:
        """The task ends after the window that it would overload, so it follows all that start within it."""
        tasks, moved = self.tasks, NONE if reason.kind == FAILURE else reason.hint
        tasks.recall(reason)
        end = explain_overload(tasks, reason, reason.end, moved)
        if end == INFINITY:
            return False
        return moved == NONE or explain_completion(tasks, reason, end, tasks.asked_est(reason))
