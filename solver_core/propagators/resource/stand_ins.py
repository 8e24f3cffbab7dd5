"""Lets any rule for plain tasks work on optional tasks and variable durations."""

from collections.abc import Callable, Sequence
from functools import partial

from solver_core.engine.domains import MAX_VALUE, NONE
from solver_core.engine.reason import FAILURE, Reason
from solver_core.engine.store import Propagator, Store
from solver_core.errors import ModelError
from solver_core.kernels.struct import inline
from solver_core.propagators.resource.activities import (
    FOUND,
    KNOWN,
    LARGEST_DETAIL,
    OPTIONAL,
    REGULAR,
    TOO_LARGE,
    UNUSED,
    Activities,
    hinted_detail,
    hinted_task,
    is_found,
    shared_activities,
    task_hint,
)
from solver_core.propagators.resource.constraint import Resource
from solver_core.propagators.resource.private_store import (
    BEGIN,
    END,
    HINT,
    VALUE,
    VIEW,
    RecordingStore,
    private_copy,
    set_window,
)
from solver_core.propagators.resource.tasks import Tasks
from solver_core.setup import Setup


class OnStandIns(Propagator):
    """Runs a rule on a private copy of the resource, and carries its findings back.

    A task that may not use the resource gets a deadline so late that it can run after all the others. It then
    narrows no one, and its earliest start holds if it does use the resource (Vilím 2009).

    With learning, the rule's changes are carried back one by one with their hints, so its `explain` works.
    """

    activities: Activities
    rule: Propagator
    stand_ins: Tasks
    private: RecordingStore
    horizon: int  # every real task ends by then
    skips_absent: bool
    records: bool  # whether the rule will be asked for reasons

    def __init__(
        self, activities: Activities, rule: Propagator, stand_ins: Tasks, private: RecordingStore
    ) -> None:
        self.activities, self.rule, self.stand_ins, self.private = activities, rule, stand_ins, private
        self.horizon, self.skips_absent = activities.farthest, getattr(rule, "skips_absent", False)
        self.explains = rule.explains  # type: ignore[method-assign]

    def prepare_explanations(self) -> bool:
        self.records = self.rule.prepare_explanations()
        if self.records:
            self.private.prepare_recording()
        return super().prepare_explanations()

    def propagate(self, store: Store) -> bool:
        tasks, stand_ins, private = self.activities, self.stand_ins, self.private
        tasks.read(store)
        if self.skips_absent:
            stand_ins.restrict(tasks.members())
        for i in stand_ins.members():
            if tasks.demand[i] > tasks.capacity and tasks.status[i] <= OPTIONAL:
                store.hint = task_hint(i, TOO_LARGE, 0)
                if not tasks.exclude(store, i):
                    return False
            self._stand_in(i, tasks.est[i] if tasks.status[i] <= OPTIONAL else self.horizon)
        private.failed, private.fuel, stand_ins.unfinished = False, 0, False
        private.is_logging, private.change_count = store.is_logging and self.records, 0
        is_consistent = self.rule.propagate(private) and not private.failed
        for row in range(private.change_count):
            if not self._repeat_change(store, row):
                return False
        if not is_consistent:
            is_complete = private.is_logging and private.change_count < len(private.changes)
            self._pass_hint(store, 0, private.hint if is_complete and not private.failed else MAX_VALUE)
            store.hint_interval(private.begin, private.end)
            return False
        store.fuel += private.fuel
        if stand_ins.unfinished:
            store.queue.add(store.cause)
        for i in tasks.members():
            store.hint = task_hint(i, KNOWN, 0)
            tasks.set_est(store, i, private.min(2 * i))
            tasks.set_lct(store, i, private.max(2 * i) + tasks.duration[i])
        return True

    def explain(self, reason: Reason) -> bool:
        """Ask the rule about the stand-ins as they were, and restate its facts for the real tasks."""
        tasks, inner = self.activities, self.private.reason
        if tasks.explain_known(reason):
            return True
        if not is_found(reason):
            return False
        moved = NONE if reason.kind == FAILURE else hinted_task(reason)
        tasks.recall_members(reason)
        if moved != NONE and not tasks.membership[moved]:
            return False
        if self.skips_absent:
            self.stand_ins.restrict(tasks.members())
        for i in self.stand_ins.members():
            if not tasks.membership[i]:
                tasks.status[i] = UNUSED
            self._stand_in(i, self.horizon if tasks.status[i] == UNUSED else min(tasks.est[i], self.horizon))
        inner.count, inner.kind, inner.variable = 0, reason.kind, NONE
        inner.hint, inner.begin, inner.end = hinted_detail(reason), reason.begin, reason.end
        if moved != NONE:
            inner.variable, inner.value = 2 * moved + tasks.asked_side(reason), tasks.asked_bound(reason)
            tasks.add_use(reason, moved)
            tasks.add_duration(reason, moved)
        return self.rule.explain(inner) and not inner.has_overflowed() and self._restate(reason, moved)

    @inline
    def _stand_in(self, i: int, est: int) -> None:
        tasks = self.activities
        self.stand_ins.set_duration(i, tasks.duration[i])
        lst = tasks.lst[i] if tasks.status[i] == REGULAR else self.stand_ins.farthest - tasks.duration[i]
        set_window(self.private, i, est, lst)

    def _repeat_change(self, store: Store, row: int) -> bool:
        tasks, changes = self.activities, self.private.changes
        i, value = changes[row, VIEW] >> 1, changes[row, VALUE]
        self._pass_hint(store, i, changes[row, HINT])
        store.hint_interval(changes[row, BEGIN], changes[row, END])
        if changes[row, VIEW] & 1:
            return tasks.set_lct(store, i, tasks.duration[i] - value)
        return tasks.set_est(store, i, value)

    def _pass_hint(self, store: Store, i: int, hint: int) -> None:
        """If it is too large to keep, the rule is not asked."""
        fits = -LARGEST_DETAIL <= hint <= LARGEST_DETAIL
        store.hint = task_hint(i, FOUND, hint) if fits else task_hint(i, KNOWN, 0)

    def _restate(self, reason: Reason, moved: int) -> bool:
        """A task that is left out can run after the horizon, so facts that allow that cost nothing."""
        tasks, inner, previous = self.activities, self.private.reason, moved
        for k in range(inner.count):
            i, side, bound = inner.codes[k] >> 1, inner.codes[k] & 1, inner.values[k]
            if i != moved and tasks.status[i] != REGULAR:
                if bound > (tasks.duration[i] - self.stand_ins.farthest if side else self.horizon):
                    return False
                continue
            if not tasks.add_bound(reason, i, side, bound):
                return False
            if i != previous and i != moved:
                tasks.add_use(reason, i)
                tasks.add_duration(reason, i)
            previous = i
        return True


def post_on_stand_ins(
    setup: Setup, resource: Resource, make_rule: Callable[[Tasks], Propagator], directions: Sequence[bool]
) -> None:
    """On the resource and on its mirror image, the rule runs in these directions: True is backward."""
    if sum(resource.demands) <= resource.capacity:
        return
    for mirrored in (False, True):
        activities = shared_activities(setup, resource, mirrored)
        key = (OnStandIns, activities, getattr(make_rule, "skips_absent", False))
        private, views = setup.shared(key, partial(_stand_ins, resource, activities))
        for backward in directions:
            rule = make_rule(views[backward])
            propagator = OnStandIns(activities, rule, views[backward], private)
            activities.add_reader(setup, propagator, rule.priority)


def _stand_ins(resource: Resource, activities: Activities) -> tuple[RecordingStore, list[Tasks]]:
    farthest = resource.farthest + sum(task.longest for task in resource.tasks)
    if farthest > MAX_VALUE:
        raise ModelError("a resource's horizon plus its total duration is beyond 2^60")
    capacity = max(1, resource.capacity)
    demands = [min(demand, capacity) for demand in resource.demands]
    builder, copy = private_copy(activities.duration.tolist(), demands, capacity, farthest)
    return RecordingStore(builder), [Tasks(copy, backward) for backward in (False, True)]
