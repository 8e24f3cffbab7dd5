from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.queue import Priority
from solver_core.engine.reason import FAILURE, Reason
from solver_core.engine.store import Store
from solver_core.kernels.bits import lowest_one
from solver_core.kernels.lanes import LANES, lanes, larger, spread, where
from solver_core.propagators.resource.constraint import Resource
from solver_core.propagators.resource.reasons import explain_completion, explain_overload
from solver_core.propagators.resource.rule import ResourceRule
from solver_core.propagators.resource.tasks import Tasks
from solver_core.propagators.resource.theta_tree import ThetaLambdaTree
from solver_core.propagators.unary.lineup import Lineup, is_small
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
    skips_absent = True

    tree: ThetaLambdaTree

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.tree = ThetaLambdaTree(tasks.count)

    @classmethod
    def version_for(cls, resource: Resource) -> type[ResourceRule]:
        return ScannedEdgeFinding if is_small(resource) else cls

    def propagate(self, store: Store) -> bool:
        tasks, tree = self.tasks, self.tree
        tasks.read(store)
        leaf, by_est, by_lct = tasks.rank_by_est(), tasks.est_order[: tasks.size], tasks.by_lct()
        tree.fill(by_est, tasks.duration, tasks.ect)
        for position in range(tasks.size - 1, -1, -1):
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


class ScannedEdgeFinding(EdgeFinding):
    """Each lane has the set of the tasks that are due by one latest end."""

    line: Lineup

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.line = Lineup(tasks)

    def propagate(self, store: Store) -> bool:
        line = self.line
        for block in range(0, line.read(store), LANES):
            end = lanes(line.lct, block)
            done, total = line.due_done(end)
            overloaded = line.among(block, done > end)
            if overloaded:
                store.end = end[lowest_one(overloaded)]
                return False
            # With task k, the set is complete at `origin` + its total duration + that of k, or no later.
            origin, passed = spread(-INFINITY), spread(0)
            for k in range(self.tasks.size):
                origin, is_due = larger(origin, line.est[k] - passed), line.lct[k] <= end
                passed += where(is_due, line.duration[k], 0)
                is_last = ~is_due & (origin + line.duration[k] > end - total)
                moving = line.among(block, is_last & (line.est[k] < done))
                while moving:
                    lane, moving = lowest_one(moving), moving & (moving - 1)
                    store.end = end[lane]
                    if not self.tasks.set_est(store, line.task[k], done[lane]):
                        return False
        return True
