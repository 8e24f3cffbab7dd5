from solver_core.engine.domains import INFINITY
from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.propagators.cumulative.energy import EnergyRule
from solver_core.propagators.resource.tasks import Tasks
from solver_core.propagators.resource.theta_tree import ThetaTree
from solver_core.rules import rule


@rule("cumulative.not-first-not-last", cost="O(n² log n)", source="Nuijten 1994; Kameugne and Fotso 2013")
class NotFirst(EnergyRule):
    """A task that would overload a set's window by starting before any member ends, starts after one does.

    Not-last is the mirror image.
    """

    priority = Priority.CUBIC
    narrows = "est"
    skips_absent = True

    tree: ThetaTree

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.tree = ThetaTree(tasks.count)

    def propagate(self, store: Store) -> bool:
        tasks, tree = self.tasks, self.tree
        tasks.read(store)
        leaf, by_lct = tasks.rank_by_est(), tasks.by_lct()
        for i in tasks.members():
            # Until the first member ends their use only grows, so it leaves room for i from the set's est on.
            demand, first_end = tasks.demand[i], INFINITY
            tree.clear(tasks.size)
            for j in by_lct:
                if j != i and tasks.ect[j] > tasks.est[i]:
                    energy, end = tasks.demand[j] * tasks.duration[j], tasks.lct[j]
                    tree.insert(leaf[j], energy, (tasks.capacity - demand) * tasks.est[j] + energy)
                    first_end = min(first_end, tasks.ect[j])
                    if tree.envelope() > tasks.capacity * end - demand * min(end, tasks.ect[i]):
                        if not tasks.set_est(store, i, first_end):
                            return False
                        break
        return True
