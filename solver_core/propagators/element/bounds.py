import numpy as np

from solver_core.engine.domains import INFINITY
from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import IntMatrix, Ints, ints
from solver_core.model.expressions import ids
from solver_core.propagators.element.constraint import Element
from solver_core.propagators.values import confine, zero
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("element.bounds", cost="O(entries)", source="Van Hentenryck and Carillon 1988", decides=True)
class ElementBounds(Propagator):
    """An index keeps the values whose entry can equal the result, and the result lies among those entries.

    A list is a matrix of one row, and a constant is a variable fixed at zero plus an offset.
    """

    priority = Priority.LINEAR
    idempotent = True

    row: int
    column: int
    result: int
    entries: IntMatrix
    offsets: IntMatrix
    seen_in_call: Ints  # per column, the last call that found a possible entry in it
    calls: int

    def __init__(self, setup: Setup, element: Element) -> None:
        nothing = zero(setup)
        self.row, self.column = ids([nothing, *element.indexes][-2:])
        self.result = element.result.id
        self.entries = np.array([[(nothing if x is None else x).id for x, _ in row] for row in element.rows])
        self.offsets = np.array([[offset for _, offset in row] for row in element.rows])
        self.seen_in_call = ints(len(element.rows[0]))

    @classmethod
    def post(cls, setup: Setup, element: Element) -> None:
        if not any(element.rows):
            setup.fail()
            return
        confine(setup, element.indexes[:-1], len(element.rows))
        confine(setup, element.indexes[-1:], len(element.rows[0]))
        setup.allow_holes(ids(element.indexes))
        watched, entries = ids([element.result, *element.indexes]), ids(element.entry_variables)
        setup.add(cls(setup, element), on_domain=watched, on_bounds=entries)
        setup.posted[-1].idempotent &= not len(entries)  # a narrowed entry may land in a hole of the result

    def propagate(self, store: Store) -> bool:
        self.calls += 1
        low, high = INFINITY, -INFINITY
        row = store.min(self.row)
        while row != INFINITY:
            row_is_possible = False
            column = store.min(self.column)
            while column != INFINITY:
                x, offset = self.entries[row, column], self.offsets[row, column]
                least, most = store.min(x) + offset, store.max(x) + offset
                if store.next_value(self.result, least - 1) <= most:
                    low, high = min(low, least), max(high, most)
                    row_is_possible, self.seen_in_call[column] = True, self.calls
                column = store.next_value(self.column, column)
            if not row_is_possible and not store.remove(self.row, row):
                return False
            row = store.next_value(self.row, row)
        for column in range(store.min(self.column), store.max(self.column) + 1):
            if self.seen_in_call[column] != self.calls and not store.remove(self.column, column):
                return False
        return (
            store.set_min(self.result, low) and store.set_max(self.result, high) and self._narrow_entry(store)
        )

    def _narrow_entry(self, store: Store) -> bool:
        if not (store.is_fixed(self.row) and store.is_fixed(self.column)):
            return True
        row, column = store.min(self.row), store.min(self.column)
        x, offset = self.entries[row, column], self.offsets[row, column]
        return store.set_min(x, store.min(self.result) - offset) and store.set_max(
            x, store.max(self.result) - offset
        )
