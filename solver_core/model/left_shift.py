"""Whether a model keeps an optimum among the schedules in which no task can start earlier."""

from __future__ import annotations

import graphlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solver_core.model.expressions import IntVar
    from solver_core.model.model import Model


class LeftShift:
    """What is known so far, as the constraints are read in the order they were added.

    A variable is free, like a task's start, or defined from others, like a maximum. It falls if it cannot
    grow when free variables shrink.
    """

    def __init__(self, model: Model) -> None:
        self._durations = {task.start.id: task.duration for task in model.tasks}
        self._defined_falls: dict[int, bool] = {}
        self._predecessors: dict[int, list[int]] = {}

    def is_free(self, x: IntVar) -> bool:
        return x.id not in self._defined_falls

    def falls(self, x: IntVar) -> bool:
        return self._defined_falls.get(x.id, True)

    def define(self, x: IntVar, falls: bool) -> bool:
        self._defined_falls[x.id] = falls
        return True

    def order(self, first: IntVar, second: IntVar, gap: int) -> bool:
        """Note a precedence, and say whether it is an ordinary one: from an end to a start."""
        self._predecessors.setdefault(second.id, []).append(first.id)
        return self.is_free(first) and self.is_free(second) and gap >= self._durations.get(first.id, 0)

    def has_cycle(self) -> bool:
        if all(first < second for second, firsts in self._predecessors.items() for first in firsts):
            return False
        try:
            graphlib.TopologicalSorter(self._predecessors).prepare()
        except graphlib.CycleError:
            return True
        return False


def obstacle_to_left_shift(model: Model) -> str | None:
    """Why shifting tasks left may lose the optimum, or None if it cannot."""
    if not all(task.is_plain for task in model.tasks):
        return "some tasks are optional or have a variable duration"
    shift = LeftShift(model)
    for constraint in model.constraints:
        if not constraint.survives_left_shift(shift):
            return f"a {constraint.kind} constraint may forbid starting a task earlier"
    if shift.has_cycle():
        return "the precedences form a cycle"
    if model.objective is not None and not shift.falls(model.objective):
        return "the objective may worsen when a task starts earlier"
    return None
