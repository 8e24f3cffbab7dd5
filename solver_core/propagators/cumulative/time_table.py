import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.queue import Priority
from solver_core.engine.reason import FAILURE, Reason
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints
from solver_core.propagators.cumulative.profile import ProfileRule
from solver_core.propagators.resource.tasks import Tasks
from solver_core.rules import rule


@rule(
    "cumulative.time-table",
    cost="O(n²)",
    source="Gay, Hartert and Schaus 2015",
    decides=True,
    time_tables=True,
)
class TimeTable(ProfileRule):
    """Moves a task past every time at which the others' compulsory parts leave it no room.

    One profile serves both directions. A task jumps one step at a time, each with a reason of its own
    (Schutt, Feydy, Stuckey and Wallace 2011).
    """

    priority = Priority.LINEAR
    mirrored = False
    idempotent = True

    by_demand: Ints  # the largest first, which makes reasons short

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.by_demand = np.argsort(-tasks.demand, kind="stable")

    def propagate(self, store: Store) -> bool:
        tasks, profile = self.tasks, self.profile
        tasks.read(store)
        profile.build(tasks)
        if profile.peak > tasks.capacity:
            return self._fail_at_peak(store)
        for i in self.by_demand:
            room = tasks.capacity - tasks.demand[i]
            if profile.peak <= room:
                break
            if tasks.est[i] < tasks.lst[i] and not self._fit(store, i, room):
                return False
        return True

    def explain(self, reason: Reason) -> bool:
        """The task would have met [begin, end), all through which others leave it no room."""
        tasks, i, point = self.tasks, reason.hint, reason.begin
        if reason.kind == FAILURE:
            return self._explain_height(reason, NONE, point, point + 1, tasks.capacity)
        if tasks.asks_est(reason):
            begin, end = point, max(tasks.asked_est(reason), point + 1)
            tasks.starts_from(reason, i, point + 1 - tasks.duration[i])
        else:
            begin, end = min(tasks.asked_lct(reason), point), point + 1
            tasks.starts_by(reason, i, point)
        return self._explain_height(reason, i, begin, end, tasks.capacity - tasks.demand[i])

    def _explain_height(self, reason: Reason, moved: int, begin: int, end: int, room: int) -> bool:
        tasks, now = self.tasks, reason.domains
        for j in self.by_demand:
            x, latest, earliest = (
                tasks.variable[j],
                begin - tasks.offset[j],
                end - tasks.duration[j] - tasks.offset[j],
            )
            covers_now = now.max(x) <= latest and now.min(x) >= earliest  # cheaper than a look back
            if covers_now and j != moved and reason.max(x) <= latest and reason.min(x) >= earliest:
                reason.at_least(x, earliest)
                reason.at_most(x, latest)
                room -= tasks.demand[j]
                if room < 0:
                    return True
        return False

    def _fail_at_peak(self, store: Store) -> bool:
        profile, step = self.profile, 1
        while profile.height[step] < profile.peak:
            step += 1
        store.begin = (profile.time[step] + profile.time[step + 1]) >> 1
        return False

    def _fit(self, store: Store, i: int, room: int) -> bool:
        tasks, profile, duration = self.tasks, self.profile, self.tasks.duration[i]
        est, lst = tasks.est[i], tasks.lst[i]
        # Beyond lst, the task is already in the profile or will be after this move.
        step = profile.step_at(est)
        while profile.time[step] < min(est + duration, tasks.lst[i]):
            if profile.height[step] > room:
                store.begin = min(profile.time[step + 1], est + duration) - 1
                est = profile.time[step + 1]
                if lst < est + duration:
                    store.run_again()
                if not tasks.set_est(store, i, est):
                    return False
            step += 1
        step = profile.step_at(lst + duration - 1)
        while profile.time[step + 1] > max(lst, tasks.ect[i]):
            if profile.height[step] > room:
                store.begin = max(profile.time[step], lst)
                lst = profile.time[step] - duration
                if lst < est + duration:
                    store.run_again()
                if not tasks.set_lct(store, i, lst + duration):
                    return False
            step -= 1
        return True
