"""Tasks that share a renewable resource."""

import functools
from collections.abc import Iterable, Sequence
from random import Random

import numpy as np

from solver_core.engine.domains import MAX_VALUE
from solver_core.errors import ModelError
from solver_core.kernels.struct import Ints
from solver_core.model.constraint import Constraint
from solver_core.model.expressions import IntVar, Solution, Task, ids, whole
from solver_core.model.left_shift import LeftShift
from solver_core.model.model import Model
from solver_core.setup import Setup


class Resource(Constraint):
    """At no time do the running tasks demand more than the capacity.

    A task of zero duration or zero demand uses nothing, so it is left out of `tasks` and `demands`.
    `is_plain` says that the tasks are all plain and need no transition times: `columns` then tells all.
    """

    def __init__(self, tasks: Iterable[Task], demands: Iterable[int], capacity: int) -> None:
        tasks, demands = list(tasks), [whole(demand, "a demand") for demand in demands]
        self.capacity = whole(capacity, "a capacity")
        if not all(isinstance(task, Task) for task in tasks):
            raise ModelError("a resource takes tasks made by model.task")
        if len(tasks) != len(demands):
            raise ModelError(f"{len(tasks)} tasks were given {len(demands)} demands")
        if len(set(tasks)) < len(tasks):
            raise ModelError("a task appears twice on one resource")
        if min([self.capacity, *demands]) < 0:
            raise ModelError("demands and capacities cannot be negative")
        used = [i for i, task in enumerate(tasks) if demands[i] and task.longest]
        self.tasks, self.demands = [tasks[i] for i in used], [demands[i] for i in used]
        if max(self.capacity, sum(self.demands), sum(task.longest for task in self.tasks)) > MAX_VALUE:
            raise ModelError("a resource's capacity, total demand or total duration is beyond 2^60")
        self.is_plain = all(task.is_plain for task in self.tasks)

    @property
    def variables(self) -> Sequence[IntVar]:
        if self.is_plain:
            return [task.start for task in self.tasks]
        return [x for task in self.tasks for x in task.variables]

    @functools.cached_property
    def columns(self) -> tuple[Ints, Ints, Ints]:
        """The start variable, duration and demand of each task. Kernels must not write to them."""
        starts, durations = ids(task.start for task in self.tasks), [task.duration for task in self.tasks]
        return starts, np.array(durations, np.int64), np.array(self.demands, np.int64)

    @functools.cached_property
    def farthest(self) -> int:
        """No window reaches further from time 0."""
        return max((max(-task.start.low, task.start.high + task.longest) for task in self.tasks), default=0)

    def holds(self, solution: Solution) -> bool:
        spans = [solution.span(task) or (0, 0) for task in self.tasks]
        return all(
            sum(
                demand
                for demand, (start, end) in zip(self.demands, spans, strict=True)
                if start <= time < end
            )
            <= self.capacity
            for time, _ in spans
        )

    def post_essentials(self, setup: Setup) -> None:
        """Post what every rule needs beside itself when the resource is not plain."""

    def survives_left_shift(self, shift: LeftShift) -> bool:
        return self.is_plain

    def __repr__(self) -> str:
        tasks = [
            (task.start, task.duration, need) if task.is_plain else (task, need)
            for task, need in zip(self.tasks, self.demands, strict=True)
        ]
        return f"{self.kind} of capacity {self.capacity} with (start, duration, demand) = {tasks}"


def example_tasks(
    model: Model, random: Random, origin: int, parallelism: int, flexible: bool = False, gap: int = 0
) -> list[Task]:
    """Up to six tasks, some of zero duration, crowded enough for rules to have work if `gap` apart.

    If flexible, some are optional or have a variable duration.
    """
    sizes = [2, 3, 3, 4, 4] if flexible else [1, 3, 4, 4, 5, 5, 6]
    durations = [random.choice([0, 1, 1, 2, 2, 3, 3, 4, 5]) for _ in range(random.choice(sizes))]
    horizon = max(sum(durations) // parallelism, *durations) + random.randint(0, 4)
    horizon += gap * (len(durations) - 1)
    tasks = []
    for duration in durations:
        start = random.randint(0, horizon - duration)
        release = max(0, start - random.randint(0, 7 + 2 * gap))
        deadline = min(horizon, start + duration + random.randint(0, 7 + 2 * gap))
        varies, optional = (flexible and random.random() < share for share in (0.3, 0.4))
        length = model.int_var(max(0, duration - 1), duration + 1) if varies else duration
        tasks.append(model.task(length, origin + release, origin + deadline, optional=optional))
    return tasks
