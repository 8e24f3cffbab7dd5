from typing import Any

import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.store import Store
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import Ints, ints
from solver_core.search.base import search
from solver_core.search.branching.variable_order import ValueOptions, VariableOrder
from solver_core.setup import Setup


@search("dom-wdeg", source="Boussemart, Hemery, Lecoutre and Sais 2004")
class DomWdeg(VariableOrder):
    """The variable with the fewest values per failure of its constraints.

    Weights are kept per variable, so a constraint still counts once its other variables are fixed. A failed
    precedence is charged to the variable that it emptied.
    """

    weight: Ints
    scopes: Lists  # per propagator, and then per part of those that hold many constraints
    first_part: Ints  # per propagator, or NONE

    def __init__(self, setup: Setup, options: ValueOptions) -> None:
        super().__init__(setup, options)
        scopes: list[Any] = [list(posted.scope) for posted in setup.posted]
        self.first_part = ints(len(scopes), NONE)
        for index, posted in enumerate(setup.posted):
            if parts := posted.propagator.parts():
                self.first_part[index] = len(scopes)
                scopes += parts
        self.scopes = Lists(scopes)
        mentions = [x for constraint in setup.model.constraints for x in constraint.mentions()]
        self.weight = np.bincount(np.array(mentions, np.int64) >> 1, minlength=len(setup.bounds))

    def score(self, store: Store, x: int) -> float:
        return store.size(x) / max(1, self.weight[x >> 1])

    def on_failure(self, store: Store, variable: int) -> None:
        if NONE < store.culprit < len(self.first_part):  # searches post propagators later, such as nogoods
            first = self.first_part[store.culprit]
            for i in self.scopes.span(store.culprit if first == NONE else first + store.hint):
                self.weight[self.scopes.items[i] >> 1] += 1
        elif NONE < store.failed_variable >> 1 < len(self.weight):
            self.weight[store.failed_variable >> 1] += 1
