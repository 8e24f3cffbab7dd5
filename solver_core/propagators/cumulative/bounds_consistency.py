import numpy as np

from solver_core.engine.domains import INFINITY
from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.kernels.struct import IntMatrix, Ints, ints
from solver_core.propagators.cumulative.embedded_search import FOUND, UNFINISHED, EmbeddedSearch
from solver_core.propagators.cumulative.energy import EnergyRule
from solver_core.propagators.resource.tasks import Tasks
from solver_core.rules import rule

NODES_PER_CALL = 256  # then it asks to be called again, so that a long search cannot outlast a time limit

CHECKS = [f"cumulative.{name}" for name in ("energetic-check", "preemptive")]
FILTERS = [
    f"cumulative.{name}"
    for name in ("energetic", "not-first-not-last", "disjunctive", "time-table-disjunctive", "bounds-check")
]


@rule(
    "cumulative.bounds-check", cost="exponential", source="Van Cauwelaert 2018", decides=True, implies=CHECKS
)
class BoundsCheck(EnergyRule):
    """Fails unless a search finds a schedule of the resource. No check of one resource can do more.

    Schedules are kept, and spare the search for as long as they fit the windows.
    """

    priority = Priority.EXPONENTIAL
    mirrored = False

    search: EmbeddedSearch
    witnesses: IntMatrix  # row i is a schedule in which i started as early as was known to be possible
    earliest: Ints  # per task, its earliest start in a schedule that fits now
    target: int  # the task that the search is trying to start earlier
    paused: bool
    est: Ints  # the tasks as they were when this round of searches began
    lst: Ints
    duration: Ints

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.search = EmbeddedSearch(tasks)
        self.witnesses = np.zeros((tasks.count, tasks.count), np.int64)
        self.earliest, self.est, self.lst, self.duration = (ints(tasks.count) for _ in range(4))

    def propagate(self, store: Store) -> bool:
        tasks = self.tasks
        tasks.read(store)
        resumes, self.paused = self.paused and self._is_unchanged(), False
        if not resumes:
            self._recall_witnesses()
        while self.target < tasks.count:
            i = self.target
            if self._is_settled(i):
                self.target += 1
                continue
            if not resumes:
                self.search.begin(tasks, i, self.earliest[i] - 1)
            outcome, resumes = self.search.advance(NODES_PER_CALL), False
            if outcome == UNFINISHED:
                store.fuel -= NODES_PER_CALL
                self.paused = tasks.unfinished = True
                store.announce(tasks.variable[0])
                return True
            if outcome == FOUND:
                self._keep_witness()
            elif self.earliest[i] == INFINITY or not tasks.set_est(store, i, self.earliest[i]):
                return False
            else:
                self.target += 1
        return True

    def _is_settled(self, i: int) -> bool:
        return self.earliest[i] != INFINITY

    def _is_unchanged(self) -> bool:
        tasks, changes = self.tasks, 0
        for i in range(tasks.count):
            changes += (tasks.est[i], tasks.lst[i], tasks.duration[i]) != (
                self.est[i],
                self.lst[i],
                self.duration[i],
            )
        return changes == 0

    def _recall_witnesses(self) -> None:
        tasks, grown = self.tasks, False
        for i in range(tasks.count):
            grown |= tasks.duration[i] > self.duration[i]
            self.est[i], self.lst[i], self.duration[i] = tasks.est[i], tasks.lst[i], tasks.duration[i]
            self.earliest[i] = INFINITY
        for row in range(tasks.count):
            if grown:
                self.witnesses[row, 0] = INFINITY
            if self._fits(row):
                for i in range(tasks.count):
                    self.earliest[i] = min(self.earliest[i], self.witnesses[row, i])
        self.target = 0

    def _fits(self, row: int) -> bool:
        for i in range(self.tasks.count):  # noqa: SIM110 (kernels have no generators)
            if not self.est[i] <= self.witnesses[row, i] <= self.lst[i]:
                return False
        return True

    def _keep_witness(self) -> None:
        for row in range(self.tasks.count):
            if self.search.start(row) < self.earliest[row]:
                self.earliest[row] = self.search.start(row)
                for i in range(self.tasks.count):
                    self.witnesses[row, i] = self.search.start(i)


@rule(
    "cumulative.bounds-consistency",
    cost="exponential",
    source="Van Cauwelaert 2018",
    decides=True,
    time_tables=True,
    implies=[*CHECKS, *FILTERS, "cumulative.time-table"],
)
class BoundsConsistency(BoundsCheck):
    """Searches until every bound is part of a schedule of the resource. No rule on bounds can do more."""

    mirrored = True
    narrows = "est"

    def _is_settled(self, i: int) -> bool:
        return self.earliest[i] == self.est[i]
