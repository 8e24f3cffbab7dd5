from solver_core.engine.queue import Priority
from solver_core.engine.reason import Reason
from solver_core.engine.store import Store
from solver_core.propagators.resource.reasons import explain_pair
from solver_core.propagators.resource.rule import ResourceRule
from solver_core.rules import rule


@rule("cumulative.disjunctive", cost="O(n²)", source="Baptiste and Le Pape 2000")
class Disjunctive(ResourceRule):
    """For each pair too large to overlap: if i cannot end before j starts, it starts after j ends."""

    narrows = "est"
    skips_absent = True
    priority = Priority.SORTING

    def propagate(self, store: Store) -> bool:
        tasks = self.tasks
        tasks.read(store)
        by_lst = tasks.by_lst()
        for i in tasks.members():
            est, room = tasks.est[i], tasks.capacity - tasks.demand[i]
            for j in by_lst:
                if tasks.lst[j] >= est + tasks.duration[i]:
                    break
                if j != i and tasks.demand[j] > room and tasks.ect[j] > est:
                    est, store.begin = tasks.ect[j], j
                    if not tasks.set_est(store, i, est):
                        return False
        return True

    def explain(self, reason: Reason) -> bool:
        return explain_pair(self.tasks, reason, reason.begin)
