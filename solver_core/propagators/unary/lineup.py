"""Vilím's sets without his tree: on a small resource, it is faster to scan for eight at once."""

from solver_core.engine.domains import INFINITY
from solver_core.engine.store import Store
from solver_core.kernels.lanes import Lanes, Mask, bits_of, counting_from, larger, spread, where
from solver_core.kernels.struct import Ints, Struct, inline, ints
from solver_core.propagators.resource.constraint import Resource
from solver_core.propagators.resource.tasks import Tasks

MOST_TASKS = 100


def is_small(resource: Resource) -> bool:
    """Of optional tasks, few are left at most nodes."""
    return sum(1 if task.presence is None else 0.5 for task in resource.tasks) <= MOST_TASKS


class Lineup(Struct):
    """The windows in order of earliest start. A block is the eight tasks from one position on."""

    tasks: Tasks
    task: Ints
    est: Ints
    duration: Ints
    lst: Ints
    lct: Ints

    def __init__(self, tasks: Tasks) -> None:
        self.tasks, self.task = tasks, tasks.est_order
        self.est, self.duration, self.lst, self.lct = (ints(tasks.count) for _ in range(4))

    @inline
    def read(self, store: Store) -> int:
        """Returns the number of tasks. It sorts as it reads, and leaves the windows of `tasks` alone."""
        tasks = self.tasks
        for k in range(tasks.size):
            i, place = self.task[k], k
            x, offset, duration = tasks.variable[i], tasks.offset[i], tasks.duration[i]
            est, lst = store.min(x) + offset, store.max(x) + offset
            while place > 0 and self.est[place - 1] > est:
                self._put(
                    place,
                    self.task[place - 1],
                    self.est[place - 1],
                    self.lst[place - 1],
                    self.duration[place - 1],
                )
                place -= 1
            self._put(place, i, est, lst, duration)
        return tasks.size

    @inline
    def others_done(self, block: int, time: Lanes) -> Lanes:
        """For each task of the block, the earliest completion of the others that start before its time."""
        position, done = counting_from(block), spread(-INFINITY)
        for k in range(self.tasks.size):
            is_in_set = (self.lst[k] < time) & (position != k)
            done = where(is_in_set, larger(done, self.est[k]) + self.duration[k], done)
        return done

    @inline
    def due_done(self, time: Lanes) -> tuple[Lanes, Lanes]:
        """The earliest completion of the tasks that are due by each time, and their total duration."""
        done, total = spread(-INFINITY), spread(0)
        for k in range(self.tasks.size):
            is_due = self.lct[k] <= time
            done = where(is_due, larger(done, self.est[k]) + self.duration[k], done)
            total += where(is_due, self.duration[k], 0)
        return done, total

    @inline
    def _put(self, k: int, i: int, est: int, lst: int, duration: int) -> None:
        self.task[k], self.duration[k] = i, duration
        self.est[k], self.lst[k], self.lct[k] = est, lst, lst + duration

    @inline
    def among(self, block: int, mask: Mask) -> int:
        """One bit per lane in which the mask holds, and which has a task."""
        return bits_of(mask & (counting_from(block) < self.tasks.size))
