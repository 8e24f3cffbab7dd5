"""Counts solutions by some of their variables."""

from collections.abc import Sequence

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.model.variables import Variable, ids
from solver_core.setup import Setup


class Projection(Struct):
    """The shown variables are fixed first. The tree below them is then searched for one solution only."""

    shown: Ints
    is_shown: Ints  # per variable of the model
    fixed_count: int  # reversible: how many of the first of them are known to be fixed
    level: int  # from which the current path has them all fixed, or INFINITY

    def __init__(self, setup: Setup, shown: Sequence[Variable]) -> None:
        self.shown, self.is_shown = ids(shown), ints(len(setup.model.variables))
        self.is_shown[self.shown >> 1] = 1
        self.fixed_count, self.level = setup.reversible(), INFINITY

    def due_before(self, store: Store, x: int) -> int:
        """Called before each branch: a variable to branch on in place of x, or NONE."""
        count = store.get(self.fixed_count)
        while count < len(self.shown) and store.is_fixed(self.shown[count]):
            count += 1
        store.set(self.fixed_count, count)
        if count == len(self.shown):
            self.level = min(self.level, store.level)
            return NONE
        self.level = INFINITY
        return NONE if x >> 1 < len(self.is_shown) and self.is_shown[x >> 1] else self.shown[count]
