from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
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
            if tree.envelope() > tasks.lct[j]:
                return False
            while tree.grey_envelope() > tasks.lct[j]:
                responsible = tree.responsible_leaf()
                if not tasks.set_est(store, by_est[responsible], tree.envelope()):
                    return False
                tree.remove_grey(responsible)
            tree.make_grey(leaf[j])
        return True
