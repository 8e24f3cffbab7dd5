from solver_core.engine.domains import INFINITY
from solver_core.engine.queue import Priority
from solver_core.engine.reason import Reason
from solver_core.engine.store import Store
from solver_core.kernels.bits import lowest_one
from solver_core.kernels.lanes import LANES, lanes
from solver_core.propagators.resource.constraint import Resource
from solver_core.propagators.resource.reasons import explain_completion
from solver_core.propagators.resource.rule import ResourceRule
from solver_core.propagators.resource.tasks import Tasks
from solver_core.propagators.unary.lineup import Lineup, is_small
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

    @classmethod
    def version_for(cls, resource: Resource) -> type[ResourceRule]:
        return ScannedNotLast if is_small(resource) else cls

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


class ScannedNotLast(NotLast):
    line: Lineup

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.line = Lineup(tasks)

    def propagate(self, store: Store) -> bool:
        line = self.line
        for block in range(0, line.read(store), LANES):
            done = line.others_done(block, lanes(line.lct, block))
            not_last = line.among(block, done > lanes(line.lst, block))
            while not_last:
                k, not_last = block + lowest_one(not_last), not_last & (not_last - 1)
                if not self.tasks.set_lct(store, line.task[k], self._last_start_before_end(k)):
                    return False
        return True

    def _last_start_before_end(self, k: int) -> int:
        line, last = self.line, -INFINITY
        for other in range(self.tasks.size):
            is_in_set = (line.lst[other] < line.lct[k]) & (other != k)
            last = max(last, line.lst[other] if is_in_set else -INFINITY)
        return last
