from solver_core.engine.store import Store
from solver_core.propagators.resource.rule import ThetaRule
from solver_core.rules import rule


@rule(
    "unary.detectable-precedences",
    cost="O(n log n)",
    source="Vilím 2004",
    decides=True,
    time_tables=True,
    implies=["unary.binary"],
)
class DetectablePrecedences(ThetaRule):
    """A task starts after all the tasks that it cannot precede are complete."""

    narrows = "est"

    def propagate(self, store: Store) -> bool:
        tasks, tree = self.tasks, self.tree
        tasks.read(store)
        tree.clear()
        leaf, by_lst = tasks.rank_by_est(), tasks.by_lst()
        inserted = 0
        for i in tasks.by_ect():
            while inserted < tasks.count and tasks.lst[by_lst[inserted]] < tasks.ect[i]:
                j = by_lst[inserted]
                tree.insert(leaf[j], tasks.duration[j], tasks.ect[j])
                inserted += 1
            if tree.envelope() > tasks.est[i] and not tasks.set_est(store, i, tree.envelope_without(leaf[i])):
                return False
        return True
