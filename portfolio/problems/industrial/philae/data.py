import graphlib
from itertools import pairwise

from pydantic import Field

from portfolio.problems.industrial.planning.records import (
    Count,
    Name,
    Named,
    Plan,
    Positive,
    Record,
    positions,
)
from solver_core.errors import ModelError

MOST_STEPS, MOST_TASKS, MOST_EXPERIMENTS, MOST_SUPPLIES = 100_000, 2000, 100, 100


class Window(Record):
    """The orbiter is visible in [start, end)."""

    start: Count
    end: Count


class Supply(Named):
    """A battery, a converter or a line. Its load includes that of the supplies that it feeds."""

    limit: Count
    fed_by: Name | None = None


class Experiment(Named):
    supply: Name
    memory: Count


class Activity(Named):
    experiment: Name
    duration: Positive
    power: Count
    rate: Count = 0  # data per step
    release: Count = 0
    deadline: Count | None = None
    after: tuple[Name, ...] = ()


class Mission(Plan):
    """Time is in steps, from 0."""

    horizon: int = Field(strict=True, ge=1, le=MOST_STEPS)
    channel: Count  # data per step, from all the experiments to the mass memory
    mass_memory: Count
    downlink: Count  # data per step, from the mass memory to the orbiter
    visibility: tuple[Window, ...]
    supplies: tuple[Supply, ...] = Field(min_length=1, max_length=MOST_SUPPLIES)
    experiments: tuple[Experiment, ...] = Field(min_length=1, max_length=MOST_EXPERIMENTS)  # by priority
    tasks: tuple[Activity, ...] = Field(min_length=1, max_length=MOST_TASKS)

    def deadline_of(self, task: Activity) -> int:
        return self.horizon if task.deadline is None else min(task.deadline, self.horizon)

    def validate_references(self) -> None:
        self._validate_windows()
        self.require_known("experiments", "supply", positions(self.supplies))
        self.require_known("tasks", "experiment", positions(self.experiments))
        self.require_known("tasks", "after", positions(self.tasks))
        for position, supply in enumerate(self.supplies):
            if supply.fed_by not in (None, *positions(self.supplies[:position])):
                message = f"fed_by must name a supply listed above this one, not {supply.fed_by!r}"
                raise ModelError(message, ("supplies", position, "fed_by"))
        for position, task in enumerate(self.tasks):
            if task.release + task.duration > self.deadline_of(task):
                message = f"{task.name} does not fit from step {task.release} to {self.deadline_of(task)}"
                raise ModelError(message, ("tasks", position))
        try:
            graphlib.TopologicalSorter({task.name: task.after for task in self.tasks}).prepare()
        except graphlib.CycleError as error:
            cycle = error.args[1]
            where = "tasks", max(map(positions(self.tasks).__getitem__, cycle)), "after"
            raise ModelError(f"the precedences form a cycle: {' -> '.join(cycle):.500}", where) from None

    def _validate_windows(self) -> None:
        for position, window in enumerate(self.visibility):
            if window.end <= window.start:
                raise ModelError("a window must end after it starts", ("visibility", position))
        for position, (earlier, later) in enumerate(pairwise(self.visibility), 1):
            if later.start < earlier.end:
                raise ModelError("this window starts before the one above ends", ("visibility", position))
