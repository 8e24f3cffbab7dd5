from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.propagators.resource.rule import ThetaRule
from solver_core.rules import rule


@rule(
    "unary.not-first-not-last",
    cost="O(n log n)",
    source="Vilím 2004",
    decides=True,
    time_tables=True,
    implies=["unary.binary"],
)
class NotLast(ThetaRule):
    """A task that cannot come after a whole set ends before one of its members starts.

    Not-first is the mirror image.
    """

    priority = Priority.HEAVY_SORTING
    narrows = "lct"

    def propagate(self, store: Store) -> bool:
        tasks, tree = self.tasks, self.tree
        tasks.read(store)
        tree.clear()
        leaf, by_lst = tasks.rank_by_est(), tasks.by_lst()
        inserted = 0
        for i in tasks.by_lct():
            while inserted < tasks.count and tasks.lst[by_lst[inserted]] < tasks.lct[i]:
                j = by_lst[inserted]
                tree.insert(leaf[j], tasks.duration[j], tasks.ect[j])
                inserted += 1
            if tree.envelope() > tasks.lst[i] and tree.envelope_without(leaf[i]) > tasks.lst[i]:
                latest = by_lst[inserted - 1] if by_lst[inserted - 1] != i else by_lst[inserted - 2]
                if not tasks.set_lct(store, i, tasks.lst[latest]):
                    return False
        return True
