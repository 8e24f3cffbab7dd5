from solver_core.engine.domains import NONE
from solver_core.engine.store import Store
from solver_core.search.base import search
from solver_core.search.branching.variable_order import VariableOrder


@search("static")
class Static(VariableOrder):
    """The first open variable, in the order of the model."""

    def select(self, store: Store) -> int:
        position = self.first_open(store)
        return self.variables[position] if position < len(self.variables) else NONE
