import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints, Struct
from solver_core.model.expressions import ids
from solver_core.options import Options
from solver_core.propagators.assignment.constraint import PricedAllDifferent
from solver_core.search.base import Brancher, search
from solver_core.search.branching.smallest import Smallest
from solver_core.search.branching.variable_order import ValueOptions
from solver_core.search.choice import Choice
from solver_core.setup import Setup


class Preferences(Struct):
    """A variable's values from the cheapest up."""

    variable: int
    values: Ints
    costs: Ints

    def __init__(self, variable: int, costs: Ints) -> None:
        self.variable, self.values, self.costs = variable, np.argsort(costs, kind="stable"), np.sort(costs)

    def first_from(self, store: Store, position: int) -> int:
        while not store.contains(self.variable, self.values[position]):
            position += 1
        return position


@search("regret")
class Regret(Brancher):
    """Gives its cheapest value to the variable that would lose most by taking the next.

    The costs are those of MinimumAssignment and ResourceCostAllDifferent. Other variables are searched as by
    `smallest`.
    """

    preferences: list[Preferences]
    rest: Brancher

    def __init__(self, setup: Setup, options: Options) -> None:
        priced = [each for each in setup.model.constraints if isinstance(each, PricedAllDifferent)]
        rows = [row for each in priced for row in zip(ids(each.members), each.costs, strict=True)]
        self.preferences = [Preferences(x, costs) for x, costs in rows]
        setup.allow_holes(x for x, _ in rows)
        self.rest = Smallest(setup, ValueOptions())

    def choose(self, store: Store, choice: Choice) -> int:
        x, value, largest = NONE, 0, -1
        for i in range(len(self.preferences)):
            own = self.preferences[i]
            if not store.is_fixed(own.variable):
                best = own.first_from(store, 0)
                regret = own.costs[own.first_from(store, best + 1)] - own.costs[best]
                if regret > largest:
                    x, value, largest = own.variable, own.values[best], regret
        return self.rest.choose(store, choice) if x == NONE else choice.assign(x, value)
