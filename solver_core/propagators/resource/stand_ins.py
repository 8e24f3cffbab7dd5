"""Lets any rule for plain tasks work on optional tasks and variable durations."""

from collections.abc import Callable, Sequence
from functools import partial

from solver_core.engine.builder import StoreBuilder
from solver_core.engine.domains import MAX_VALUE, negated
from solver_core.engine.store import Propagator, Store
from solver_core.errors import ModelError
from solver_core.kernels.struct import kernel
from solver_core.model.model import Model
from solver_core.propagators.resource.activities import OPTIONAL, REGULAR, Activities, shared_activities
from solver_core.propagators.resource.constraint import Resource
from solver_core.propagators.resource.tasks import Tasks
from solver_core.setup import Setup


def private_copy(
    durations: Sequence[int], demands: Sequence[int], capacity: int, farthest: int
) -> tuple[StoreBuilder, Resource]:
    """A plain resource for a store of its own, in which task i starts at the variable 2i."""
    model = Model(horizon=farthest)
    resource = Resource([model.task(duration, -farthest) for duration in durations], demands, capacity)
    return StoreBuilder([(x.low, x.high) for x in model.variables]), resource


@kernel
def set_window(store: Store, i: int, est: int, lst: int) -> None:
    """Overwrite the start of a task in a private store."""
    store.write(2 * i, est)
    store.write(negated(2 * i), -lst)


class OnStandIns(Propagator):
    """Runs a rule on a private copy of the resource, and carries its findings back.

    A task that may not use the resource gets a deadline so late that it can run after all the others. It then
    narrows no one, and its earliest start holds if it does use the resource (Vilím 2009).
    """

    activities: Activities
    rule: Propagator
    stand_ins: Tasks
    private: Store
    horizon: int  # every real task ends by then

    def __init__(self, activities: Activities, rule: Propagator, stand_ins: Tasks, private: Store) -> None:
        self.activities, self.rule, self.stand_ins, self.private = activities, rule, stand_ins, private
        self.horizon = activities.farthest

    def propagate(self, store: Store) -> bool:
        tasks, stand_ins, private = self.activities, self.stand_ins, self.private
        tasks.read(store)
        for i in range(tasks.count):
            if (
                tasks.demand[i] > tasks.capacity
                and tasks.status[i] <= OPTIONAL
                and not tasks.exclude(store, i)
            ):
                return False
            stand_ins.set_duration(i, tasks.duration[i])
            est = tasks.est[i] if tasks.status[i] <= OPTIONAL else self.horizon
            lst = tasks.lst[i] if tasks.status[i] == REGULAR else stand_ins.farthest - tasks.duration[i]
            set_window(private, i, est, lst)
        private.failed, private.fuel, stand_ins.unfinished = False, 0, False
        if not self.rule.propagate(private) or private.failed:
            return False
        store.fuel += private.fuel
        if stand_ins.unfinished:
            store.announce(tasks.variable[0])
        for i in range(tasks.count):
            tasks.set_est(store, i, private.min(2 * i))
            tasks.set_lct(store, i, private.max(2 * i) + tasks.duration[i])
        return True


def post_on_stand_ins(
    setup: Setup, resource: Resource, make_rule: Callable[[Tasks], Propagator], directions: Sequence[bool]
) -> None:
    """On the resource and on its mirror image, the rule runs in these directions: True is backward."""
    if sum(resource.demands) <= resource.capacity:
        return
    for mirrored in (False, True):
        activities = shared_activities(setup, resource, mirrored)
        private, views = setup.shared((OnStandIns, activities), partial(_stand_ins, resource, activities))
        for backward in directions:
            rule = make_rule(views[backward])
            propagator = OnStandIns(activities, rule, views[backward], private)
            setup.add(propagator, on_bounds=activities.watched, priority=rule.priority)


def _stand_ins(resource: Resource, activities: Activities) -> tuple[Store, list[Tasks]]:
    farthest = resource.farthest + sum(task.longest for task in resource.tasks)
    if farthest > MAX_VALUE:
        raise ModelError("a resource's horizon plus its total duration is beyond 2^60")
    capacity = max(1, resource.capacity)
    demands = [min(demand, capacity) for demand in resource.demands]
    builder, copy = private_copy(activities.duration.tolist(), demands, capacity, farthest)
    return builder.build(), [Tasks(copy, backward) for backward in (False, True)]
