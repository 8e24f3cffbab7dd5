from solver_core.engine.queue import Priority
from solver_core.engine.reason import Reason
from solver_core.engine.store import Store
from solver_core.propagators.resource.reasons import explain_completion
from solver_core.propagators.unary.theta_sweep import ThetaSweep
from solver_core.rules import rule


@rule(
    "unary.not-first-not-last",
    cost="O(n log n)",
    source="Vilím 2004",
    decides=True,
    time_tables=True,
    implies=["unary.binary"],
)
class NotLast(ThetaSweep):
    """A task that cannot come after a whole set ends before one of its members starts.

    Not-first is the mirror image.
    """

    priority = Priority.HEAVY_SORTING
    narrows = "lct"

    def propagate(self, store: Store) -> bool:
        tasks, tree = self.tasks, self.tree
        self.restart(store)
        leaf, by_lst, inserted = tasks.est_rank, tasks.lst_order, 0
        for i in tasks.by_lct():
            inserted = self.insert_starting_before(tasks.lct[i], inserted)
            if tree.envelope() > tasks.lst[i] and tree.envelope_without(leaf[i]) > tasks.lst[i]:
                latest = by_lst[inserted - 1] if by_lst[inserted - 1] != i else by_lst[inserted - 2]
                if not tasks.set_lct(store, i, tasks.lst[latest]):
                    return False
        return True

    def explain(self, reason: Reason) -> bool:
        """If it ended later, it would follow a set that is not complete by its latest start."""
        tasks, i = self.tasks, reason.hint
        tasks.recall(reason)
        tasks.starts_by(reason, i, tasks.lst[i])
        return explain_completion(tasks, reason, tasks.asked_lct(reason), tasks.lst[i] + 1)
