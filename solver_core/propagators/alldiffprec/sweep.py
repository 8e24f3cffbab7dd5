"""Bounds consistency by one sweep per variable."""

import numpy as np

from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, ints
from solver_core.propagators.alldiffprec.constraint import AllDiffPrec
from solver_core.propagators.alldiffprec.decomposition import OnGraph
from solver_core.propagators.alldiffprec.free_values import FreeValues
from solver_core.propagators.values import value_span
from solver_core.rules import rule
from solver_core.setup import Setup

BOUNDS_CONSISTENT = [
    f"alldiffprec.{name}" for name in ("decomposition", "intervals", "greedy-bc", "bessiere", "recounting")
]


def bounds_rules_but(name: str) -> list[str]:
    return [other for other in BOUNDS_CONSISTENT if other != name]


class Sweep(OnGraph):
    """Lowers the maximum of each variable in turn, the target; then does the same on the mirror image.

    The others come by ascending maximum. One that does not follow the target takes the lowest value it can.
    The successors seen so far need the highest free values, and the target must lie below those.
    """

    origin: Ints  # per side, the value numbered 0; there is room below for every variable
    low: Ints
    high: Ints
    by_high: Ints
    free: FreeValues

    def __init__(self, setup: Setup, constraint: AllDiffPrec) -> None:
        super().__init__(setup, constraint)
        count, span = len(constraint.members), value_span(setup, constraint.members)
        self.origin = np.array([span[0], -span[-1]]) - count - 1
        self.low, self.high, self.by_high = ints(count), ints(count), np.tile(np.arange(count), 2)
        self.free = FreeValues(len(span) + count + 3, count)

    def propagate(self, store: Store) -> bool:
        variables, count = self.graph.variables, len(self.low)
        for side in range(2):
            for i in range(count):
                self.low[i] = store.min(variables[i] ^ side) - self.origin[side]
                self.high[i] = store.max(variables[i] ^ side) - self.origin[side]
            order = self.by_high[side * count : (side + 1) * count]
            sort_by(order, self.high)
            for target in range(count):
                if self.low[target] < self.high[target]:
                    highest = self.highest_value(store, target, side, order)
                    self.free.release_all()
                    if not store.set_max(variables[target] ^ side, highest + self.origin[side]):
                        return False
        return True

    def highest_value(self, store: Store, target: int, side: int, order: Ints) -> int:
        """0, which is below every domain, if the others do not fit."""
        raise NotImplementedError


@rule(
    "alldiffprec.bessiere",
    cost="O(n (n + d))",
    source="Bessiere, Narodytska, Quimper and Walsh 2011, as corrected by Godet 2021",
    decides=True,
    implies=bounds_rules_but("alldiffprec.bessiere"),
)
class Bessiere(Sweep):
    """Bounds consistency, by a sweep that keeps a pointer just below the values that successors need.

    The pointer steps back if any one of Algorithm 4.5's three tests holds; the thesis prints "all".
    """

    priority = Priority.QUADRATIC

    def highest_value(self, store: Store, target: int, side: int, order: Ints) -> int:
        free, highest, has_successor = self.free, self.high[target], False
        pointer = reached = self.high[order[0]]
        for j in order:
            if has_successor:
                for _ in range(self.high[j] - reached):
                    pointer = free.above[pointer]
            else:
                pointer = self.high[j] if self.high[j] > reached else free.below[reached + 1]
            reached = self.high[j]
            if self.graph.leads(store, target, j, side):
                pointer, has_successor = free.below[pointer], True
            elif j != target:
                value = free.take_from(self.low[j])
                if value > reached:
                    return 0
                if value >= pointer:
                    pointer = free.below[pointer]
            if has_successor:
                highest = min(highest, pointer)
        return highest


@rule(
    "alldiffprec.recounting",
    cost="O(n³)",
    source="Godet 2021",
    decides=True,
    implies=bounds_rules_but("alldiffprec.recounting"),
)
class Recounting(Sweep):
    """Bounds consistency, by a sweep that counts off the successors' values afresh at each step.

    This is Algorithm 4.6, with the increment that its inner loop lacks.
    """

    priority = Priority.CUBIC

    def highest_value(self, store: Store, target: int, side: int, order: Ints) -> int:
        highest, successors = self.high[target], 0
        for j in order:
            if self.graph.leads(store, target, j, side):
                successors += 1
            elif j != target and self.free.take_from(self.low[j]) > self.high[j]:
                return 0
            if successors:
                value = self.high[j] + 1
                for _ in range(successors + 1):
                    value = self.free.below[value]
                highest = min(highest, value)
        return highest
