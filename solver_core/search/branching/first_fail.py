from solver_core.engine.store import Store
from solver_core.search.base import search
from solver_core.search.branching.variable_order import VariableOrder


@search("first-fail", source="Haralick and Elliott 1980")
class FirstFail(VariableOrder):
    """The variable with the fewest values."""

    def score(self, store: Store, x: int) -> float:
        return store.size(x)
