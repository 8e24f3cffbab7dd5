"""Neighbourhoods that free some variables, and fix the others at their values in the incumbent."""

import numpy as np

from solver_core.engine.store import Store
from solver_core.kernels.random import Random
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, ints
from solver_core.search.choice import EQUAL
from solver_core.search.lns.neighbourhood import Neighbourhood, stretch_start
from solver_core.search.progress import Progress


class Fixing(Neighbourhood):
    variables: Ints
    order: Ints

    def __init__(self, variables: Ints) -> None:
        super().__init__(len(variables))
        self.variables, self.order = variables, np.arange(len(variables))

    def keep(self, store: Store, progress: Progress, position: int) -> None:
        x = self.variables[self.order[position]]
        progress.take_branch(store, EQUAL, x, progress.best_value(x))

    def keep_outside(self, store: Store, progress: Progress, first: int, count: int) -> bool:
        """Free so many from this position of `order` on."""
        for position in range(len(self.order)):
            if not first <= position < first + count:
                self.keep(store, progress, position)
        return count < len(self.order)


class RandomVariables(Fixing):
    def restrict(self, store: Store, progress: Progress, random: Random) -> bool:
        random.shuffle(self.order)
        return self.keep_outside(store, progress, 0, self.freed(len(self.order)))


class Segment(Fixing):
    """Variables that follow each other in the model."""

    def restrict(self, store: Store, progress: Progress, random: Random) -> bool:
        count = self.freed(len(self.order))
        return self.keep_outside(store, progress, stretch_start(random, count, len(self.order)), count)


class ByValue(Fixing):
    """Every variable that holds one of some values (Dejemeppe 2016). The share is that of the values."""

    value: Ints

    def __init__(self, variables: Ints) -> None:
        super().__init__(variables)
        self.value = ints(len(variables))

    def restrict(self, store: Store, progress: Progress, random: Random) -> bool:
        for i in range(len(self.variables)):
            self.value[i] = progress.best_value(self.variables[i])
        sort_by(self.order, self.value)
        values_left = 0
        for position in range(len(self.order)):
            values_left += self._has_new_value(position)
        to_free = min(values_left, max(2, self.freed(values_left)))  # one alone can seldom move
        restricts, is_free = to_free < values_left, False
        for position in range(len(self.order)):
            if self._has_new_value(position):
                is_free = random.below(values_left) < to_free
                values_left, to_free = values_left - 1, to_free - is_free
            if not is_free:
                self.keep(store, progress, position)
        return restricts

    def _has_new_value(self, position: int) -> bool:
        return position == 0 or self.value[self.order[position]] != self.value[self.order[position - 1]]
