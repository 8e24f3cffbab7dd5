"""What constraints say about starting tasks earlier."""

from __future__ import annotations

import graphlib
from collections.abc import Mapping

from solver_core.model.variables import Variable


class LeftShift:
    """What is known so far, as the constraints are read in the order they were added.

    A variable is free, like a task's start, or defined from others, like a maximum. It falls if it cannot
    grow when free variables shrink.
    """

    def __init__(self, durations: Mapping[int, int]) -> None:
        self._durations = durations  # of the tasks, by the id of their start
        self._defined_falls: dict[int, bool] = {}
        self._predecessors: dict[int, list[int]] = {}

    def is_free(self, x: Variable) -> bool:
        return x.id not in self._defined_falls

    def falls(self, x: Variable) -> bool:
        return self._defined_falls.get(x.id, True)

    def define(self, x: Variable, falls: bool) -> bool:
        self._defined_falls[x.id] = falls
        return True

    def order(self, first: Variable, second: Variable, gap: int) -> bool:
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
