from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.kernels.bits import lowest_one
from solver_core.kernels.lanes import LANES, bits_of, counting_from, lanes, larger, smaller
from solver_core.kernels.struct import Ints, inline, ints
from solver_core.propagators.cumulative.energetic_check import EnergeticCheck
from solver_core.propagators.cumulative.intervals import RISES, STOPS
from solver_core.propagators.resource.tasks import Tasks
from solver_core.rules import rule

WEAKER = [
    f"cumulative.{name}"
    for name in ("energetic-check", "time-table", "edge-finding", "extended-edge-finding", "ttef")
]


@rule(
    "cumulative.energetic",
    cost="O(n³)",
    source="Baptiste, Le Pape and Nuijten 1999; Derrien and Petit 2014",
    decides=True,
    time_tables=True,
    implies=["cumulative.energetic-reduced", *WEAKER],
)
class Energetic(EnergeticCheck):
    """Moves a task away from any interval that it would overload at its earliest or latest start.

    The mirror image has other intervals, so each direction adjusts both bounds.
    """

    priority = Priority.CUBIC

    open_count: int  # of the tasks that are not fixed
    open: Ints
    early_start: Ints
    early_end: Ints
    late_start: Ints
    late_end: Ints
    demand: Ints
    largest_demand: int
    largest_gain: int  # of energy in any interval, by placing one of them

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks, adjusts=True)
        self.early_start, self.early_end, self.late_start = (ints(tasks.count) for _ in range(3))
        self.late_end, self.open, self.demand = (ints(tasks.count) for _ in range(3))

    def propagate(self, store: Store) -> bool:
        tasks, intervals = self.tasks, self.intervals
        intervals.restart(store)
        self._list_open()
        while intervals.advance():
            begin = end = adjusted = intervals.begin
            slack, room, is_falling = 0, tasks.capacity, False
            for event in intervals.events():
                time = intervals.time[event]
                is_falling = room < self.largest_demand if time > end else is_falling
                slack += room * (time - end)
                end, room = time, room - intervals.change[event]
                if slack < 0:
                    store.hint_interval(begin, end)
                    return False
                if (slack < self.largest_gain) & is_falling & (event & 3 != RISES) & (end > adjusted):
                    if event & 3 == STOPS:
                        self._adjust_all(store, begin, end, slack)
                        adjusted = end
                    else:
                        self._adjust(store, tasks.member_list[event >> 2], begin, end, slack)
        return True

    def _list_open(self) -> None:
        tasks, count = self.tasks, 0
        self.largest_demand = self.largest_gain = 0
        for i in tasks.members():
            self.open[count], self.demand[count] = i, tasks.demand[i]
            self.early_start[count], self.early_end[count] = tasks.est[i], tasks.ect[i]
            self.late_start[count], self.late_end[count] = tasks.lst[i], tasks.lct[i]
            play = min(tasks.duration[i], tasks.lst[i] - tasks.est[i])
            self.largest_gain = max(self.largest_gain, tasks.demand[i] * play)
            self.largest_demand = max(self.largest_demand, tasks.demand[i] * (play > 0))
            count += play > 0
        self.open_count = count

    @inline
    def _adjust_all(self, store: Store, begin: int, end: int, slack: int) -> None:
        """A task moves if its energy at one end of its window exceeds that at the other by over the slack."""
        for block in range(0, self.open_count, LANES):
            early = smaller(lanes(self.early_end, block), end) - larger(lanes(self.early_start, block), begin)
            late = smaller(lanes(self.late_end, block), end) - larger(lanes(self.late_start, block), begin)
            excess = larger(early, late) - larger(smaller(early, late), 0)
            is_open = counting_from(block) < self.open_count
            moving = bits_of(is_open & (lanes(self.demand, block) * larger(excess, 0) > slack))
            while moving:
                self._adjust(store, self.open[block + lowest_one(moving)], begin, end, slack)
                moving &= moving - 1

    def _adjust(self, store: Store, i: int, begin: int, end: int, slack: int) -> None:
        tasks = self.tasks
        when_early = max(0, min(end, tasks.ect[i]) - max(begin, tasks.est[i]))
        when_late = max(0, min(end, tasks.lct[i]) - max(begin, tasks.lst[i]))
        available = slack + tasks.demand[i] * min(when_early, when_late)
        if tasks.demand[i] * when_early > available:
            store.hint_interval(begin, end)
            tasks.set_est(store, i, end - available // tasks.demand[i])
        elif tasks.demand[i] * when_late > available:
            store.hint_interval(begin, end)
            tasks.set_lct(store, i, begin + available // tasks.demand[i])


rule(
    "cumulative.energetic-reduced",
    cost="O(n³)",
    source="Derrien and Petit 2014",
    decides=True,
    time_tables=True,
    implies=["cumulative.energetic", *WEAKER],
)(Energetic)
