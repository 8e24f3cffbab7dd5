from solver_core.engine.store import Store
from solver_core.search.base import search
from solver_core.search.branching.variable_order import VariableOrder


@search("smallest")
class Smallest(VariableOrder):
    """The variable with the smallest minimum."""

    def score(self, store: Store, x: int) -> float:
        return store.min(x)
