"""What the rules that multiply demands by times have in common."""

import numpy as np

from solver_core.engine.domains import INFINITY, MAX_VALUE
from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.errors import ModelError
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.propagators.resource.rule import ResourceRule
from solver_core.propagators.resource.tasks import Tasks


def refuse_energy_overflow(tasks: Tasks) -> None:
    if tasks.capacity * max(tasks.farthest, sum(tasks.duration.tolist())) > MAX_VALUE:
        raise ModelError(
            f"the capacity {tasks.capacity} times the horizon or the total duration is beyond 2^60: "
            "use smaller units, or only cumulative.time-table"
        )


class EnergyRule(ResourceRule):
    """A rule that multiplies demands by times."""

    priority = Priority.QUADRATIC

    def __init__(self, tasks: Tasks) -> None:
        refuse_energy_overflow(tasks)
        super().__init__(tasks)


class EnergySweep(Struct):
    """The slack of the intervals [begin, end) that matter for one `begin`, by increasing `end`, in O(n).

    The slack is the interval's capacity less the energy that tasks must spend in it wherever they start. As
    `end` grows, a task's share rises from max(begin, lst) until its ect (if lst ≤ begin), its lct (if est ≥
    begin), or else est + lct − begin. With every est and lst as a begin, and with their mirror images, these
    are the intervals of Baptiste, Le Pape and Nuijten (1999).
    """

    tasks: Tasks
    begins: Ints
    begin_order: Ints
    span_sum: Ints  # est + lct
    span_sum_order: Ints
    begin: int
    end: int
    slack: int
    rate: int  # the demand of the tasks whose share is rising
    next_begin: int
    next_lst: int
    next_ect: int
    next_lct: int
    next_span_sum: int

    def __init__(self, tasks: Tasks) -> None:
        self.tasks = tasks
        self.begins, self.begin_order = ints(2 * tasks.count), np.arange(2 * tasks.count)
        self.span_sum, self.span_sum_order = ints(tasks.count), np.arange(tasks.count)

    def restart(self, store: Store) -> None:
        """Read the tasks, and go back to before the first begin."""
        tasks = self.tasks
        tasks.read(store)
        for i in range(tasks.count):
            self.begins[2 * i], self.begins[2 * i + 1] = tasks.est[i], tasks.lst[i]
            self.span_sum[i] = tasks.est[i] + tasks.lct[i]
        sort_by(self.begin_order, self.begins)
        sort_by(self.span_sum_order, self.span_sum)
        sort_by(tasks.lst_order, tasks.lst)
        sort_by(tasks.ect_order, tasks.ect)
        sort_by(tasks.lct_order, tasks.lct)
        self.begin, self.next_begin = -INFINITY, 0

    def advance_begin(self) -> bool:
        """Move to the next begin; False when there is none."""
        tasks = self.tasks
        while self._peek(self.begins, self.begin_order, self.next_begin) == self.begin:
            self.next_begin += 1
        begin = self._peek(self.begins, self.begin_order, self.next_begin)
        if begin == INFINITY:
            return False
        self.begin = self.end = begin
        self.slack = self.rate = self.next_lst = self.next_ect = self.next_lct = self.next_span_sum = 0
        for i in range(tasks.count):
            self.next_lst += tasks.lst[i] <= begin
            self.next_ect += tasks.ect[i] <= begin
            self.next_lct += tasks.lct[i] <= begin
            self.next_span_sum += self.span_sum[i] - begin <= begin
            self.rate += tasks.demand[i] * (tasks.lst[i] <= begin < tasks.ect[i])
        return True

    def advance_end(self) -> bool:
        """Move to the next end; False when there is none."""
        tasks, begin = self.tasks, self.begin
        if self.next_lct == tasks.count:
            return False
        end = min(
            self._peek(tasks.lst, tasks.lst_order, self.next_lst),
            self._peek(tasks.ect, tasks.ect_order, self.next_ect),
            self._peek(tasks.lct, tasks.lct_order, self.next_lct),
            self._peek(self.span_sum, self.span_sum_order, self.next_span_sum) - begin,
        )
        self.slack += (tasks.capacity - self.rate) * (end - self.end)
        self.end = end
        while self._peek(tasks.lst, tasks.lst_order, self.next_lst) == end:
            i = tasks.lst_order[self.next_lst]
            self.rate += tasks.demand[i] * (tasks.ect[i] > begin)
            self.next_lst += 1
        while self._peek(tasks.ect, tasks.ect_order, self.next_ect) == end:
            i = tasks.ect_order[self.next_ect]
            self.rate -= tasks.demand[i] * (tasks.lst[i] <= begin)
            self.next_ect += 1
        while self._peek(tasks.lct, tasks.lct_order, self.next_lct) == end:
            i = tasks.lct_order[self.next_lct]
            self.rate -= tasks.demand[i] * (tasks.est[i] >= begin and tasks.lst[i] > begin)
            self.next_lct += 1
        while self._peek(self.span_sum, self.span_sum_order, self.next_span_sum) == end + begin:
            i = self.span_sum_order[self.next_span_sum]
            self.rate -= tasks.demand[i] * (tasks.est[i] < begin < min(tasks.lst[i], tasks.ect[i]))
            self.next_span_sum += 1
        return True

    def _peek(self, time: Ints, order: Ints, position: int) -> int:
        return time[order[position]] if position < len(order) else INFINITY
