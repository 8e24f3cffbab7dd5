"""Ways to choose the tasks that are set free."""

import numpy as np

from solver_core.engine.random import Random
from solver_core.engine.struct import Ints, Struct, ints, virtual
from solver_core.search.lns.schedule import Schedule


class Neighbourhood(Struct):
    share: float  # of the tasks that it relaxes
    relaxed: Ints  # a flag per task

    def __init__(self, schedule: Schedule, share: float) -> None:
        self.share, self.relaxed = share, ints(schedule.count)

    @virtual
    def relax(self, schedule: Schedule, random: Random, count: int) -> None:
        """Set up to `count` flags, all of which are clear."""
        raise NotImplementedError


class RandomTasks(Neighbourhood):
    order: Ints

    def __init__(self, schedule: Schedule, share: float) -> None:
        super().__init__(schedule, share)
        self.order = np.arange(schedule.count)

    def relax(self, schedule: Schedule, random: Random, count: int) -> None:
        random.shuffle(self.order)
        for position in range(count):
            self.relaxed[self.order[position]] = True


class TimeWindow(Neighbourhood):
    def relax(self, schedule: Schedule, random: Random, count: int) -> None:
        # Drawn by its middle, so that the first and last tasks get their turn.
        first = min(max(0, random.below(schedule.count) - count // 2), schedule.count - count)
        for position in range(first, first + count):
            self.relaxed[schedule.by_start[position]] = True


class Resources(Neighbourhood):
    """Whole resources, then a stretch of one more."""

    order: Ints

    def __init__(self, schedule: Schedule, share: float) -> None:
        super().__init__(schedule, share)
        self.order = np.arange(len(schedule.capacity))

    def relax(self, schedule: Schedule, random: Random, count: int) -> None:
        random.shuffle(self.order)
        for resource in self.order:
            first = schedule.uses.starts[resource]
            size = schedule.uses.starts[resource + 1] - first
            turn = random.below(size)
            for k in range(size):
                task = schedule.use_task[schedule.uses.items[first + (turn + k) % size]]
                if count > 0 and not self.relaxed[task]:
                    self.relaxed[task] = True
                    count -= 1


NEIGHBOURHOODS = {"random": RandomTasks, "time-window": TimeWindow, "resource": Resources}
