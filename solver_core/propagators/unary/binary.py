from solver_core.engine.queue import Priority
from solver_core.engine.reason import Reason
from solver_core.engine.store import Store
from solver_core.propagators.resource.constraint import Resource
from solver_core.propagators.resource.reasons import explain_pair
from solver_core.propagators.resource.rule import ResourceRule
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("unary.binary", cost="O(n²)", decides=True, time_tables=True)
class Binary(ResourceRule):
    """For each pair: if i cannot end before j starts, it starts after j ends."""

    priority = Priority.LINEAR

    @classmethod
    def post(cls, setup: Setup, resource: Resource) -> None:
        if resource.is_plain:
            super().post(setup, resource)
        else:
            resource.post_essentials(setup)

    def propagate(self, store: Store) -> bool:
        tasks = self.tasks
        tasks.read(store)
        by_lst = tasks.by_lst()
        for i in range(tasks.count):
            est = tasks.est[i]
            for j in by_lst:
                if tasks.lst[j] >= est + tasks.duration[i]:
                    break
                if j != i and tasks.ect[j] > est:
                    est, store.begin = tasks.ect[j], j
                    if not tasks.set_est(store, i, est):
                        return False
        return True

    def explain(self, reason: Reason) -> bool:
        return explain_pair(self.tasks, reason, reason.begin)
