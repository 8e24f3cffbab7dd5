import numpy as np

from solver_core.engine.domains import INFINITY, negated
from solver_core.engine.queue import Priority
from solver_core.engine.reason import Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import IntMatrix, Ints, ints
from solver_core.model.expressions import ids
from solver_core.propagators.element.constraint import Element
from solver_core.propagators.past import root_min
from solver_core.propagators.values import confine, zero
from solver_core.rules import rule
from solver_core.setup import Setup

# What a change narrows. One variable may play several of these parts.
ROW, COLUMN, RESULT, ENTRY = range(4)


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
        store.hint = ROW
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
        store.hint = COLUMN
        for column in range(store.min(self.column), store.max(self.column) + 1):
            if self.seen_in_call[column] != self.calls and not store.remove(self.column, column):
                return False
        store.hint = RESULT
        return (
            store.set_min(self.result, low) and store.set_max(self.result, high) and self._narrow_entry(store)
        )

    def _narrow_entry(self, store: Store) -> bool:
        if not (store.is_fixed(self.row) and store.is_fixed(self.column)):
            return True
        store.hint = ENTRY
        row, column = store.min(self.row), store.min(self.column)
        x, offset = self.entries[row, column], self.offsets[row, column]
        return store.set_min(x, store.min(self.result) - offset) and store.set_max(
            x, store.max(self.result) - offset
        )

    def explain(self, reason: Reason) -> bool:
        """Each entry that would contradict the change is out of an index's reach, or cannot be the result."""
        first_row, last_row = self._span(reason, self.row, ROW, self.entries.shape[0])
        first_column, last_column = self._span(reason, self.column, COLUMN, self.entries.shape[1])
        side = reason.variable & 1
        sign = 1 - 2 * side
        if reason.hint == ENTRY:
            reason.at_least(self.result ^ side, reason.value + sign * self.offsets[first_row, first_column])
            return True
        self.calls += 1  # it now marks the columns that the reason has ruled out
        for row in range(first_row, last_row + 1):
            has_row = reason.hint == ROW or reason.contains(self.row, row)
            for column in range(first_column, last_column + 1):
                x, offset = self.entries[row, column], self.offsets[row, column]
                needed = reason.value - sign * offset
                if reason.hint == RESULT and root_min(reason, x ^ side) >= needed:
                    continue
                if not has_row:
                    reason.different(self.row, row)
                    break
                if reason.hint != COLUMN and not reason.contains(self.column, column):
                    if self.seen_in_call[column] != self.calls:
                        self.seen_in_call[column] = self.calls
                        reason.different(self.column, column)
                elif reason.hint == RESULT and reason.min(x ^ side) >= needed:
                    reason.at_least(x ^ side, needed)
                else:
                    self._explain_mismatch(reason, x, offset)
        return True

    def _span(self, reason: Reason, index: int, part: int, count: int) -> tuple[int, int]:
        """The first and last value of an index that the reason must cover."""
        if reason.hint == part:
            return reason.value, reason.value
        if not reason.is_fixed(index):
            return 0, count - 1
        reason.equal(index, reason.min(index))
        return reason.min(index), reason.min(index)

    def _explain_mismatch(self, reason: Reason, x: int, offset: int) -> None:
        least, most = reason.min(x) + offset, reason.max(x) + offset
        if least == most and root_min(reason, x) == -root_min(reason, negated(x)):
            reason.different(self.result, least)
        elif most < reason.min(self.result):
            reason.at_most(x, most - offset)
            reason.at_least(self.result, most + 1)
        elif least > reason.max(self.result):
            reason.at_least(x, least - offset)
            reason.at_most(self.result, least - 1)
        else:
            reason.at_least(x, least - offset)
            reason.at_most(x, most - offset)
            reason.holes_between(self.result, least, most)
