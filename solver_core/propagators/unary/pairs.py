"""The base of the rules that know transition times, and the pairwise one that they all need."""

from __future__ import annotations

import numpy as np

from solver_core.engine.domains import INFINITY
from solver_core.engine.queue import Priority
from solver_core.engine.reason import Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.sorting import first_above
from solver_core.kernels.struct import IntMatrix, Ints, inline, ints
from solver_core.propagators.resource.activities import (
    FOUND,
    REGULAR,
    UNUSED,
    Activities,
    hinted_detail,
    hinted_task,
    is_found,
    shared_activities,
    task_hint,
)
from solver_core.propagators.unary.transitions import ResourceWithTransitions
from solver_core.setup import Setup


class SequenceRule(Propagator):
    """A rule on activities with transition times, for one direction. The mirror image transposes them."""

    tasks: Activities
    family: Ints
    transition: IntMatrix

    def __init__(self, setup: Setup, unary: ResourceWithTransitions, mirrored: bool) -> None:
        self.tasks, self.family = shared_activities(setup, unary, mirrored), unary.families
        self.transition = setup.shared(
            (SequenceRule, unary, mirrored),
            lambda: np.ascontiguousarray(unary.transitions.T if mirrored else unary.transitions),
        )

    def add_to(self, setup: Setup) -> None:
        self.tasks.add_reader(setup, self)

    def gap(self, i: int, j: int) -> int:
        """The transition time from task i to task j."""
        return self.transition[self.family[i], self.family[j]]


class Pairs(SequenceRule):
    """If i cannot precede j, it follows j. No rule on sets rejects every wrong sequence without this."""

    priority = Priority.LINEAR

    longest_gap: Ints  # per family, to any other
    regular: Ints  # the regular tasks, by lst
    reach: Ints  # per position there, the latest time to which any task so far can push another

    def __init__(self, setup: Setup, unary: ResourceWithTransitions, mirrored: bool) -> None:
        super().__init__(setup, unary, mirrored)
        self.longest_gap = self.transition.max(axis=1)
        self.regular, self.reach = ints(self.tasks.count), ints(self.tasks.count)

    @classmethod
    def post(cls, setup: Setup, unary: ResourceWithTransitions) -> None:
        for mirrored in (False, True) if len(unary.tasks) > 1 else ():
            cls(setup, unary, mirrored).add_to(setup)

    def propagate(self, store: Store) -> bool:
        tasks = self.tasks
        tasks.read(store)
        count = self._list_regular()
        for i in tasks.members():
            if tasks.status[i] == UNUSED:
                continue
            est, end = tasks.est[i], tasks.earliest_end[i]
            for position in range(first_above(self.reach, count, est), count):
                j = self.regular[position]
                if tasks.lst[j] >= end + self.longest_gap[self.family[i]]:
                    break
                if (j != i) & (end + self.gap(i, j) > tasks.lst[j]):
                    est = max(est, tasks.earliest_end[j] + self.gap(j, i))
                    end, store.hint = max(end, est + tasks.duration[i]), task_hint(i, FOUND, j)
                    if not tasks.set_est(store, i, est):
                        return False
        return True

    @inline
    def _list_regular(self) -> int:
        tasks, count, reach = self.tasks, 0, -INFINITY
        for j in tasks.by_lst():
            is_regular = tasks.status[j] == REGULAR
            pushes_to = tasks.earliest_end[j] + self.longest_gap[self.family[j]]
            reach = max(reach, pushes_to if is_regular else -INFINITY)
            self.regular[count], self.reach[count] = j, reach
            count += is_regular
        return count

    def explain(self, reason: Reason) -> bool:
        tasks, i, j = self.tasks, hinted_task(reason), hinted_detail(reason)
        if tasks.explain_known(reason):
            return True
        if not is_found(reason):
            return False
        for task in (i, j):
            tasks.recall_task(reason, task)
            tasks.add_use(reason, task)
        end = max(tasks.ect[i], reason.min(tasks.end[i]) + tasks.end_offset[i])
        return (
            tasks.add_end(reason, i, end)
            and tasks.add_bound(reason, j, 1, 1 - end - self.gap(i, j))
            and tasks.add_end(reason, j, tasks.asked_bound(reason) - self.gap(j, i))
        )
