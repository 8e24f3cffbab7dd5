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
    scopes: Lists

    def __init__(self, setup: Setup, options: ValueOptions) -> None:
        super().__init__(setup, options)
        self.scopes = Lists([list(posted.scope) for posted in setup.posted])
        self.weight = ints(len(setup.bounds))
        for constraint in setup.model.constraints:
            self.weight[[x.id >> 1 for x in constraint.variables]] += 1

    def score(self, store: Store, x: int) -> float:
        return store.size(x) / max(1, self.weight[x >> 1])

    def on_failure(self, store: Store, variable: int) -> None:
        if NONE < store.culprit < self.scopes.count():  # searches post propagators later, such as nogoods
            for i in self.scopes.span(store.culprit):
                self.weight[self.scopes.items[i] >> 1] += 1
        elif NONE < store.failed_variable >> 1 < len(self.weight):
            self.weight[store.failed_variable >> 1] += 1
