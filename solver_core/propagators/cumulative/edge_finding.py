import numpy as np

from solver_core.engine.domains import INFINITY
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints, ints
from solver_core.propagators.cumulative.energy import EnergyRule
from solver_core.propagators.resource.tasks import Tasks
from solver_core.rules import rule


@rule(
    "cumulative.edge-finding",
    cost="O(n²)",
    source="Nuijten and Aarts 1994; Kameugne, Fotso, Scott and Ngo-Kateu 2011",
    implies=["cumulative.overload"],
)
class EdgeFinding(EnergyRule):
    """A task that would overload a set's window ends after it, so after what it cannot run beside.

    For each end of a window, only the densest interval after the task's est and the tightest one before are
    tried. If any interval moves the task, one of those does, so the fixed point is that of the full rule.
    """

    narrows = "est"
    skips_absent = True

    slack: Ints  # per rank in est order: that of the interval from this est to the current end
    start_if_last: Ints  # per task: its earliest start if it ends after the current end

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.slack, self.start_if_last = ints(tasks.count), ints(tasks.count)

    def propagate(self, store: Store) -> bool:
        tasks = self.tasks
        tasks.read(store)
        for i in tasks.by_est():
            self.start_if_last[i] = tasks.est[i]
        end = -INFINITY
        for j in tasks.by_lct():
            if tasks.lct[j] > end:
                end = tasks.lct[j]
                if not (self._measure(end) and self._detect(store, end) and self._detect_more(store, end)):
                    return False
        return True

    def _measure(self, end: int) -> bool:
        tasks = self.tasks
        energy, density, densest_begin, densest_slack = 0, 0.0, end, 0
        for rank in range(tasks.size - 1, -1, -1):
            i = tasks.est_order[rank]
            begin = tasks.est[i]
            if tasks.lct[i] <= end:
                energy += tasks.demand[i] * tasks.duration[i]
            elif densest_slack < tasks.demand[i] * (end - densest_begin):
                self._leave_room(i, end, densest_slack)
            slack = tasks.capacity * (end - begin) - energy if begin < end else INFINITY
            if slack < 0:
                return False
            if tasks.lct[i] <= end and energy > density * (end - begin):
                density, densest_begin, densest_slack = energy / (end - begin), begin, slack
            self.slack[rank] = slack
        return True

    def _detect(self, store: Store, end: int) -> bool:
        tasks, least_slack = self.tasks, INFINITY
        for rank in range(tasks.size):
            i = tasks.est_order[rank]
            least_slack = min(least_slack, self.slack[rank])
            if tasks.est[i] < end < tasks.lct[i]:
                if least_slack < tasks.demand[i] * (end - tasks.est[i]):
                    self._leave_room(i, end, least_slack)
                is_last = tasks.ect[i] > end or least_slack < tasks.demand[i] * tasks.duration[i]
                if is_last and not tasks.set_est(store, i, self.start_if_last[i]):
                    return False
        return True

    def _detect_more(self, store: Store, end: int) -> bool:
        return True

    def _leave_room(self, i: int, end: int, slack: int) -> None:
        self.start_if_last[i] = max(self.start_if_last[i], end - slack // self.tasks.demand[i])


@rule(
    "cumulative.extended-edge-finding",
    cost="O(kn²), for k different demands",
    source="Nuijten and Aarts 1994; Mercier and Van Hentenryck 2008",
    implies=["cumulative.edge-finding", "cumulative.overload"],
)
class ExtendedEdgeFinding(EdgeFinding):
    """Edge finding, also for a task that can start before the set's window but reaches into it."""

    demands: Ints  # each once

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.demands = np.unique(tasks.demand)

    def _detect_more(self, store: Store, end: int) -> bool:
        tasks = self.tasks
        for demand in self.demands:
            # A task overloads an interval when slack < demand · (ect − begin).
            reach = INFINITY
            for rank in range(tasks.size - 1, -1, -1):
                i = tasks.est_order[rank]
                is_last = tasks.demand[i] == demand and reach < demand * tasks.ect[i]
                if is_last and (tasks.lct[i] <= end or not tasks.set_est(store, i, self.start_if_last[i])):
                    return False
                reach = min(reach, self.slack[rank] + demand * tasks.est[i])
        return True
