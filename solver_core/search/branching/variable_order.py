"""The base of branchers that differ only in which variable they pick."""

from typing import ClassVar, Literal

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints
from solver_core.model.expressions import ids
from solver_core.options import Options
from solver_core.search.base import Brancher
from solver_core.search.choice import DONE, Choice
from solver_core.setup import Setup


class ValueOptions(Options):
    value: Literal["min", "split"] = "min"  # its minimum, else not; or its lower half, else the upper


class VariableOrder(Brancher):
    """Override `score` to pick the open variable with the lowest, or `select` to pick in another way."""

    options: ClassVar[type[Options]] = ValueOptions

    variables: Ints
    splits: bool
    fixed_prefix: int  # a reversible count of the leading variables known to be fixed

    def __init__(self, setup: Setup, options: ValueOptions) -> None:
        self.variables = ids(setup.model.decisions)
        self.splits = options.value == "split"
        self.fixed_prefix = setup.reversible()

    def choose(self, store: Store, choice: Choice) -> int:
        x = self.select(store)
        if x == NONE:
            return DONE
        if self.splits:
            return choice.split(x, (store.min(x) + store.max(x)) >> 1)
        return choice.assign(x, store.min(x))

    def select(self, store: Store) -> int:
        """An open variable, or NONE."""
        return self.lowest_scoring(store)

    def score(self, store: Store, x: int) -> float:
        raise NotImplementedError

    def first_open(self, store: Store) -> int:
        """The position of the first open variable, or the number of variables."""
        position = store.get(self.fixed_prefix)
        while position < len(self.variables) and store.is_fixed(self.variables[position]):
            position += 1
        store.set(self.fixed_prefix, position)
        return position

    def lowest_scoring(self, store: Store) -> int:
        """Ties go to the first."""
        best, lowest = NONE, INFINITY
        for position in range(self.first_open(store), len(self.variables)):
            x = self.variables[position]
            if not store.is_fixed(x):
                score = self.score(store, x)
                if best == NONE or score < lowest:
                    best, lowest = x, score  # type: ignore[assignment]
        return best
