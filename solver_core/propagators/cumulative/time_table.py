from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.queue import Priority
from solver_core.engine.reason import FAILURE, Reason
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints, inline, ints
from solver_core.propagators.cumulative.profile import ProfileRule
from solver_core.propagators.resource.tasks import Tasks
from solver_core.rules import rule

MOST_STEPS_SCANNED = 64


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

    high_count: int  # of the steps that can move a task
    high_begin: Ints
    high_end: Ints
    high_height: Ints

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.high_begin, self.high_end, self.high_height = (ints(2 * tasks.count + 1) for _ in range(3))

    def propagate(self, store: Store) -> bool:
        tasks, profile = self.tasks, self.profile
        tasks.read(store)
        profile.build(tasks)
        if profile.peak > tasks.capacity:
            return self._fail_at_peak(store)
        self._list_high_steps()
        for i in tasks.by_demand():
            room = tasks.capacity - tasks.demand[i]
            if profile.peak <= room:
                break
            if tasks.est[i] < tasks.lst[i] and self._may_move(i, room) and not self._fit(store, i, room):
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
        for j in tasks.by_demand():  # the largest first makes reasons short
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

    @inline
    def _may_move(self, i: int, room: int) -> bool:
        """Most tasks fit at both ends. A short profile tells so soonest in one pass without branches."""
        tasks = self.tasks
        if self.high_count > MOST_STEPS_SCANNED:
            return True
        est, lct = tasks.est[i], tasks.lct[i]
        early_end, late_start = min(tasks.ect[i], tasks.lst[i]), max(tasks.ect[i], tasks.lst[i])
        is_blocked = False
        for k in range(self.high_count):
            begin, end = self.high_begin[k], self.high_end[k]
            is_met = ((begin < early_end) & (end > est)) | ((begin < lct) & (end > late_start))
            is_blocked |= is_met & (self.high_height[k] > room)
        return is_blocked

    def _list_high_steps(self) -> None:
        """Those that leave some open task no room, and that lie where open tasks are."""
        tasks, profile = self.tasks, self.profile
        first, last, largest = INFINITY, -INFINITY, 0
        for i in tasks.members():
            is_open = tasks.est[i] < tasks.lst[i]
            first = min(first, tasks.est[i] if is_open else INFINITY)
            last = max(last, tasks.lct[i] if is_open else -INFINITY)
            largest = max(largest, tasks.demand[i] if is_open else 0)
        count = 0
        for step in range(1, profile.steps - 1):
            begin, end, height = profile.time[step], profile.time[step + 1], profile.height[step]
            self.high_begin[count], self.high_end[count], self.high_height[count] = begin, end, height
            count += (height + largest > tasks.capacity) & (end > first) & (begin < last)
        self.high_count = count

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
