from collections import defaultdict

import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.errors import ModelError
from solver_core.kernels.struct import Ints
from solver_core.model.arithmetic import Linear
from solver_core.model.expressions import Expression, IntVar
from solver_core.propagators.resource.activities import REGULAR, UNUSED, Activities, shared_activities
from solver_core.propagators.resource.constraint import Resource
from solver_core.rules import rule
from solver_core.setup import Setup

MOST_BOOLEANS = 10**6


@rule(
    "cumulative.decomposition",
    cost="O(nH), for a horizon H",
    source="Aggoun and Beldiceanu 1993",
    decides=True,
    time_tables=True,
    implies=["cumulative.time-table"],
)
class Decomposition(Propagator):
    """A Boolean for each task and instant says that it runs then, and a sum per instant keeps the capacity.

    This class ties the Booleans to the starts, in one direction of time.
    """

    priority = Priority.SORTING

    tasks: Activities
    mirrored: bool
    begin: Ints  # task i has consecutive Booleans, from `first_boolean[i]`, for the instants [begin, end)
    end: Ints
    first_boolean: Ints

    def __init__(self, tasks: Activities, mirrored: bool, spans: list[range], first: list[int]) -> None:
        self.tasks, self.mirrored, self.first_boolean = tasks, mirrored, np.array(first)
        spans = [range(-span.stop, -span.start) for span in spans] if mirrored else spans
        self.begin = np.array([span.start for span in spans])
        self.end = np.array([span.stop for span in spans])

    @classmethod
    def post(cls, setup: Setup, resource: Resource) -> None:
        if sum(resource.demands) <= resource.capacity:
            return
        spans = [range(task.start.low, task.end.bounds()[1]) for task in resource.tasks]
        if (count := sum(map(len, spans))) > MOST_BOOLEANS:
            raise ModelError(
                f"cumulative.decomposition would need {count:,} Booleans, "
                f"above the limit of {MOST_BOOLEANS:,}: shorten the horizon, or use cumulative.time-table"
            )
        first: list[int] = []
        uses: dict[int, list[tuple[int, IntVar]]] = defaultdict(list)
        for span, demand in zip(spans, resource.demands, strict=True):
            first.append(2 * len(setup.bounds))
            for time in span:
                uses[time].append((demand, setup.int_var(0, 1)))
        for terms in uses.values():
            if sum(demand for demand, _ in terms) > resource.capacity:
                setup.post(Linear(Expression(terms, -resource.capacity), "<="))
        booleans = range(first[0], 2 * len(setup.bounds), 2)
        for mirrored in (False, True):
            tasks = shared_activities(setup, resource, mirrored)
            setup.add(cls(tasks, mirrored, spans, first), on_bounds=[*tasks.watched, *booleans])

    def propagate(self, store: Store) -> bool:
        tasks = self.tasks
        tasks.read(store)
        for i in range(tasks.count):
            if not tasks.set_est(store, i, self._earliest_start(store, i)):
                return False
            # Otherwise the mirror image sees the same part of the task, and does this.
            if tasks.length[i] != NONE and not tasks.set_lct(store, i, self._latest_end(store, i)):
                return False
        return True

    def _earliest_start(self, store: Store, i: int) -> int:
        """Also fixes the Booleans before it, and in the compulsory part."""
        tasks = self.tasks
        est, status = tasks.est[i], tasks.status[i]
        for time in range(self.begin[i], self.end[i]):
            runs = self._boolean(i, time)
            if status == UNUSED or time < est:
                store.set_max(runs, 0)
            elif time < est + tasks.duration[i]:
                if store.max(runs) == 0:
                    est = time + 1
                elif status == REGULAR and time >= tasks.lst[i]:
                    store.set_min(runs, 1)
        return est

    def _latest_end(self, store: Store, i: int) -> int:
        lct = self.tasks.lct[i]
        for time in range(min(lct, self.end[i]) - 1, self.begin[i] - 1, -1):
            if time >= lct - self.tasks.duration[i] and store.max(self._boolean(i, time)) == 0:
                lct = time
        return lct

    def _boolean(self, i: int, time: int) -> int:
        return self.first_boolean[i] + 2 * (self.end[i] - 1 - time if self.mirrored else time - self.begin[i])
