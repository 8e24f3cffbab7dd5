from solver_core.engine.store import Store
from solver_core.propagators.resource.rule import ThetaRule


class ThetaSweep(ThetaRule):
    """A rule whose Θ grows with time: it holds the tasks that must have started by then."""

    def restart(self, store: Store) -> None:
        self.tasks.read(store)
        self.tasks.rank_by_est()
        self.tasks.by_lst()
        self.tree.clear(self.tasks.size)

    def insert_starting_before(self, time: int, inserted: int) -> int:
        """Go on through the tasks by lst, of which so many are in Θ. Returns how many are afterwards."""
        tasks = self.tasks
        while inserted < tasks.size and tasks.lst[tasks.lst_order[inserted]] < time:
            j = tasks.lst_order[inserted]
            self.tree.insert(tasks.est_rank[j], tasks.duration[j], tasks.ect[j])
            inserted += 1
        return inserted
