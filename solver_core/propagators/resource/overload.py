"""Overload checking, which is the same on both kinds of resource."""

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.reason import Reason
from solver_core.engine.store import Store
from solver_core.propagators.resource.reasons import explain_overload
from solver_core.propagators.resource.rule import ThetaRule


class Overload(ThetaRule):
    mirrored = False

    def propagate(self, store: Store) -> bool:
        tasks, tree = self.tasks, self.tree
        tasks.read(store)
        tree.clear(tasks.size)
        leaf = tasks.rank_by_est()
        for i in tasks.by_lct():
            energy = tasks.demand[i] * tasks.duration[i]
            tree.insert(leaf[i], energy, tasks.capacity * tasks.est[i] + energy)
            if tree.envelope() > tasks.capacity * tasks.lct[i]:
                store.end = tasks.lct[i]
                return False
        return True

    def explain(self, reason: Reason) -> bool:
        self.tasks.recall(reason)
        return explain_overload(self.tasks, reason, reason.end, NONE) != INFINITY
