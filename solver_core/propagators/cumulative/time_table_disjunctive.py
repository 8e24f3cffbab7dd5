from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.propagators.cumulative.profile import ProfileRule
from solver_core.rules import rule


@rule(
    "cumulative.time-table-disjunctive",
    cost="O(n²)",
    source="Gay, Hartert and Schaus 2015",
    monotone=False,  # it leaves to time-tabling what a growing compulsory part takes over
)
class TimeTableDisjunctive(ProfileRule):
    """A task cannot cover a stretch that another must touch, if the two do not fit above the profile there.

    The stretch is the shortest that the other task touches outside its compulsory part, wherever it starts.
    """

    priority = Priority.QUADRATIC

    def propagate(self, store: Store) -> bool:
        tasks = self.tasks
        tasks.read(store)
        self.profile.build(tasks)
        for i in tasks.members():
            if tasks.est[i] == tasks.lst[i]:
                continue
            first, last = min(tasks.ect[i], tasks.lst[i]) - 1, max(tasks.ect[i], tasks.lst[i])
            room = tasks.capacity - tasks.demand[i] - self._lowest_under(i, first, last)
            for j in tasks.members():
                covers = tasks.est[j] <= first and last < min(tasks.ect[j], tasks.lst[j])
                if covers and tasks.demand[j] > room and not tasks.set_est(store, j, first + 1):
                    return False
        return True

    def _lowest_under(self, i: int, first: int, last: int) -> int:
        """The profile is at least this high at some instant, from `first` to `last`, at which i runs."""
        profile = self.profile
        left, right = profile.step_at(first), profile.step_at(last)
        lowest = min(profile.height[left], profile.height[right])
        if self.tasks.duration[i] < last - first:  # it can avoid both edges
            for step in range(left + 1, right):
                lowest = min(lowest, profile.height[step])
        return lowest
