import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.model.expressions import ids
from solver_core.options import Options
from solver_core.propagators.nested_gcc.constraint import NestedGCC
from solver_core.search.base import Brancher, search
from solver_core.search.branching.smallest import Smallest
from solver_core.search.branching.variable_order import ValueOptions
from solver_core.search.choice import BRANCH, DONE, Choice
from solver_core.setup import Setup


class Demands(Struct):
    """The lower bounds of a nested GCC, shortest prefix first."""

    sequence: Ints
    values: Ints  # those that have a lower bound, ascending
    made: Ints  # how often each of them occurs before the first open variable
    value_of: Ints  # per bound, a position in `values`
    low: Ints

    def __init__(self, constraint: NestedGCC) -> None:
        bounds = sorted((length, value, low) for value, length, low, _ in constraint.bounds if low > 0)
        self.sequence, self.low = ids(constraint.sequence), np.array([low for _, _, low in bounds])
        self.values, self.value_of = np.unique([value for _, value, _ in bounds], return_inverse=True)
        self.made = ints(len(self.values))

    def choose(self, store: Store, choice: Choice) -> int:
        position = self._count_up_to_open(store)
        if position == NONE:
            return DONE
        x = self.sequence[position]
        if position > 0:
            previous = store.min(self.sequence[position - 1])
            if store.contains(x, previous) and self._is_midway(previous):
                return choice.assign(x, previous)
        for k in range(len(self.low)):
            value = self.values[self.value_of[k]]
            if self.made[self.value_of[k]] < self.low[k] and store.contains(x, value):
                return choice.assign(x, value)
        return choice.assign(x, store.min(x))

    def _count_up_to_open(self, store: Store) -> int:
        """Returns the position of the first open variable, or NONE."""
        for k in range(len(self.values)):
            self.made[k] = 0
        for position in range(len(self.sequence)):
            x = self.sequence[position]
            if not store.is_fixed(x):
                return position
            for k in range(len(self.values)):
                self.made[k] += self.values[k] == store.min(x)
        return NONE

    def _is_midway(self, value: int) -> bool:
        """Whether it has met none of its bounds exactly, and has one still to meet."""
        is_wanted = False
        for k in range(len(self.low)):
            if self.values[self.value_of[k]] == value:
                if self.made[self.value_of[k]] == self.low[k]:
                    return False
                is_wanted |= self.made[self.value_of[k]] < self.low[k]
        return is_wanted


@search("earliest-due")
class EarliestDue(Brancher):
    """Goes along each nested GCC, and takes the value whose unmet lower bound is due first.

    It stays with a value until a bound is met, since a small rest is hard to place. Other variables are
    searched as by `smallest`.
    """

    demands: list[Demands]
    rest: Brancher

    def __init__(self, setup: Setup, options: Options) -> None:
        self.demands = [Demands(each) for each in setup.model.constraints if isinstance(each, NestedGCC)]
        for demands in self.demands:
            setup.allow_holes(demands.sequence)
        self.rest = Smallest(setup, ValueOptions())

    def choose(self, store: Store, choice: Choice) -> int:
        for demands in self.demands:
            if demands.choose(store, choice) == BRANCH:
                return BRANCH
        return self.rest.choose(store, choice)
