"""Neighbourhoods that free some tasks, and keep the others in an order that fits on every resource."""

import numpy as np

from solver_core.engine.store import Store
from solver_core.kernels.random import Random
from solver_core.kernels.struct import Ints, Struct, virtual
from solver_core.search.lns.neighbourhood import Neighbourhood, stretch_start
from solver_core.search.lns.schedule import Schedule
from solver_core.search.progress import Progress


class TaskPicker(Struct):
    @virtual
    def pick(self, schedule: Schedule, random: Random, count: int) -> None:
        """Set up to `count` of the schedule's flags `relaxed`, all of which are clear."""
        raise NotImplementedError


class PartialOrder(Neighbourhood):
    schedule: Schedule
    picker: TaskPicker

    def __init__(self, schedule: Schedule, picker: TaskPicker) -> None:
        super().__init__(schedule.count)
        self.schedule, self.picker = schedule, picker

    def restrict(self, store: Store, progress: Progress, random: Random) -> bool:
        self.schedule.read(progress)
        for i in range(self.size):
            self.schedule.relaxed[i] = False
        self.picker.pick(self.schedule, random, self.freed(self.size))
        return self.schedule.keep_order(store, progress)


class RandomTasks(TaskPicker):
    order: Ints

    def __init__(self, schedule: Schedule) -> None:
        self.order = np.arange(schedule.count)

    def pick(self, schedule: Schedule, random: Random, count: int) -> None:
        random.shuffle(self.order)
        for position in range(count):
            schedule.relaxed[self.order[position]] = True


class TimeWindow(TaskPicker):
    def pick(self, schedule: Schedule, random: Random, count: int) -> None:
        first = stretch_start(random, count, schedule.count)
        for position in range(first, first + count):
            schedule.relaxed[schedule.by_start[position]] = True


class Resources(TaskPicker):
    """Whole resources, then a stretch of one more."""

    order: Ints

    def __init__(self, schedule: Schedule) -> None:
        self.order = np.arange(len(schedule.capacity))

    def pick(self, schedule: Schedule, random: Random, count: int) -> None:
        random.shuffle(self.order)
        for resource in self.order:
            first = schedule.uses.starts[resource]
            size = schedule.uses.starts[resource + 1] - first
            turn = random.below(size)
            for k in range(size):
                use = schedule.uses.items[first + (turn + k) % size]
                if count > 0 and schedule.is_kept(use):
                    schedule.relaxed[schedule.use_task[use]] = True
                    count -= 1
