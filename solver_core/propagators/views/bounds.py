import numpy as np

from solver_core.engine.domains import negated
from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import Ints, Struct
from solver_core.model.expressions import ids
from solver_core.propagators.views.constraint import ViewSum
from solver_core.propagators.views.view import View
from solver_core.rules import rule
from solver_core.setup import Setup


class RisingView(Struct):
    """A view with the bounds of a variable. If the view falls, `variable` is the negated one."""

    variable: int
    first: int  # the variable's value at the start of the table
    table: Ints
    scale: int
    offset: int

    def __init__(self, view: View) -> None:
        x = view.variable
        self.scale, self.offset = view.scale, view.offset
        if x.low >= x.high or view.at(x.low) <= view.at(x.high):
            self.variable, self.first, self.table = x.id, x.low, np.array(view.table)
        else:
            self.variable, self.first, self.table = negated(x.id), -x.high, np.array(view.table[::-1])
            self.scale *= 1 if view.table else -1

    def min(self, store: Store) -> int:
        return self._at(store.min(self.variable))

    def max(self, store: Store) -> int:
        return self._at(store.max(self.variable))

    def set_min(self, store: Store, value: int) -> bool:
        return value <= self.min(store) or store.set_min(self.variable, self._first_above(store, value - 1))

    def set_max(self, store: Store, value: int) -> bool:
        return value >= self.max(store) or store.set_max(self.variable, self._first_above(store, value) - 1)

    def _at(self, value: int) -> int:
        return self.scale * (self.table[value - self.first] if len(self.table) else value) + self.offset

    def _first_above(self, store: Store, limit: int) -> int:
        """Bisection, not an inverse function, since rounding makes neighbouring values equal."""
        low, high = store.min(self.variable), store.max(self.variable) + 1
        while low < high:
            middle = (low + high) >> 1
            low, high = (low, middle) if self._at(middle) > limit else (middle + 1, high)
        return low


@rule("views.bounds", cost="O(n log d)", source="Dejemeppe 2016", decides=True)
class ViewBounds(Propagator):
    """Each view must lie within what the bounds of the others leave for it."""

    priority = Priority.LINEAR

    views: list[RisingView]

    def __init__(self, constraint: ViewSum) -> None:
        self.views = [RisingView(view) for view in constraint.views]

    @classmethod
    def post(cls, setup: Setup, constraint: ViewSum) -> None:
        setup.add(cls(constraint), on_bounds=ids(constraint.variables))

    def propagate(self, store: Store) -> bool:
        lowest = highest = 0
        for view in self.views:
            lowest, highest = lowest + view.min(store), highest + view.max(store)
        for view in self.views:
            low, high = view.max(store) - highest, view.min(store) - lowest
            if not (view.set_min(store, low) and view.set_max(store, high)):
                return False
        return True
