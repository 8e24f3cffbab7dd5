from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.reason import Reason
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints, ints
from solver_core.propagators.cumulative.energy import EnergyRule
from solver_core.propagators.cumulative.profile import Profile
from solver_core.propagators.resource.reasons import explain_energy
from solver_core.propagators.resource.tasks import Tasks
from solver_core.rules import rule


@rule(
    "cumulative.ttef",
    cost="O(n²)",
    source="Vilím 2011; Schutt, Feydy and Stuckey 2013",
    implies=["cumulative.overload"],
    monotone=False,  # an interval that prunes is no longer tried once the task at its edge has moved
)
class TimeTableEdgeFinding(EnergyRule):
    """Edge finding that also counts the compulsory parts of the tasks outside the window.

    From each est to each lct, it moves the task that would add the most by starting as early as it can.
    """

    narrows = "est"
    skips_absent = True

    profile: Profile
    until_step: Ints  # the profile's energy before each step
    until_est: Ints  # and before each task's est

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.profile = Profile(tasks)
        self.until_step, self.until_est = ints(len(self.profile.time)), ints(tasks.count)

    def propagate(self, store: Store) -> bool:
        tasks, profile = self.tasks, self.profile
        tasks.read(store)
        profile.build(tasks)
        for step in range(1, profile.steps - 1):
            width = profile.time[step + 1] - profile.time[step]
            self.until_step[step + 1] = self.until_step[step] + profile.height[step] * width
        for i in tasks.by_est():
            self.until_est[i] = self._compulsory_until(tasks.est[i])
        end = -INFINITY
        for j in tasks.by_lct():
            if tasks.lct[j] > end:
                end = tasks.lct[j]
                if not self._filter_until(store, end):
                    return False
        return True

    def explain(self, reason: Reason) -> bool:
        self.tasks.recall(reason)
        return explain_energy(self.tasks, reason)

    def _compulsory_until(self, time: int) -> int:
        step = self.profile.step_at(time)
        return self.until_step[step] + self.profile.height[step] * (time - self.profile.time[step])

    def _filter_until(self, store: Store, end: int) -> bool:
        tasks, energy = self.tasks, self._compulsory_until(end)
        greediest, most_added = NONE, 0
        for rank in range(tasks.size - 1, -1, -1):
            i = tasks.est_order[rank]
            begin = tasks.est[i]
            if begin >= end:
                continue
            not_compulsory = tasks.demand[i] * (min(end, tasks.ect[i], tasks.lst[i]) - begin)
            if tasks.lct[i] <= end:
                energy += not_compulsory
            elif not_compulsory > most_added:
                greediest, most_added = i, not_compulsory
            slack = tasks.capacity * (end - begin) - energy + self.until_est[i]
            if slack < most_added:
                store.hint_interval(begin, end)
                if slack < 0:
                    return False
                compulsory = max(0, min(end, tasks.ect[greediest]) - tasks.lst[greediest])
                if not tasks.set_est(store, greediest, end - compulsory - slack // tasks.demand[greediest]):
                    return False
        return True
