import numpy as np

from solver_core.engine.domains import INFINITY
from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, ints
from solver_core.model.expressions import ids
from solver_core.propagators.events import Events
from solver_core.propagators.reservoir.constraint import Reservoir
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("reservoir.profile", cost="O(n²)", decides=True)
class HighestProfile(Propagator):
    """If all is produced early and consumed late, the level must not run low, even with one event moved.

    The upper limit is the same rule on the free room.
    """

    priority = Priority.LINEAR

    events: Events
    best_time: Ints  # per event, the time that keeps the level highest
    order: Ints
    step_of: Ints
    time: Ints  # step k has `spare[k]` above the limit from time[k] until the next step
    spare: Ints

    def __init__(self, events: Events, reserve: int) -> None:
        """`reserve` is how far the level lies above the limit before any event."""
        self.events, self.order = events, np.arange(events.count)
        self.best_time, self.step_of = ints(events.count), ints(events.count)
        self.time, self.spare = ints(events.count + 2, -INFINITY), ints(events.count + 2, reserve)

    @classmethod
    def post(cls, setup: Setup, reservoir: Reservoir) -> None:
        for sign, limit in (1, reservoir.low), (-1, reservoir.high):
            events = Events(setup, reservoir.events, sign)
            setup.add(cls(events, sign * (reservoir.initial - limit)), on_bounds=ids(reservoir.variables))

    def propagate(self, store: Store) -> bool:
        events = self.events
        events.read(store)
        if not self._build():
            return False
        for i in range(events.count):
            if events.amount[i] > 0:
                events.set_latest(store, i, self._first_needed(i))
            else:
                events.set_earliest(store, i, self._affordable_from(i))
        return True

    def _build(self) -> bool:
        """False if the level runs low even so."""
        events, step = self.events, 0
        for i in range(events.count):
            self.best_time[i] = events.earliest[i] if events.amount[i] > 0 else events.latest[i]
        sort_by(self.order, self.best_time)
        for i in self.order:
            if self.best_time[i] > self.time[step]:
                if self.spare[step] < 0:
                    return False
                step += 1
                self.time[step], self.spare[step] = self.best_time[i], self.spare[step - 1]
            self.spare[step] += events.amount[i]
            self.step_of[i] = step
        self.time[step + 1] = INFINITY
        return self.spare[step] >= 0

    def _first_needed(self, producer: int) -> int:
        step, latest = self.step_of[producer], self.events.latest[producer]
        while self.time[step] < latest and self.spare[step] >= self.events.amount[producer]:
            step += 1
        return min(self.time[step], latest)

    def _affordable_from(self, consumer: int) -> int:
        step, earliest = self.step_of[consumer], self.events.earliest[consumer]
        while self.time[step] > earliest and self.spare[step - 1] >= -self.events.amount[consumer]:
            step -= 1
        return max(self.time[step], earliest)
