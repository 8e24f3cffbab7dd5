import numpy as np

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.queue import Priority
from solver_core.engine.reason import REMOVAL, Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.bits import lowest_one
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import IntMatrix, Ints, ints
from solver_core.model.expressions import ids
from solver_core.propagators.past import is_root_hole, root_max, root_min
from solver_core.propagators.table.constraint import Table
from solver_core.propagators.values import allow_holes_if_narrow
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("table.compact", cost="O(values · rows / 64)", source="Demeulenaere et al. 2016", decides=True)
class CompactTable(Propagator):
    """Keeps the rows that are still possible as a bit set, and the values that occur in them.

    It is arc consistent, except that a very wide variable only has its bounds narrowed.
    """

    priority = Priority.SORTING
    idempotent = True

    variables: Ints
    values: Lists  # per column, those that occur in it, ascending
    rows_with: IntMatrix  # per item of `values`, a bit set of rows
    residue: Ints  # per item of `values`, the word in which it last had a possible row
    possible: int  # the first reversible word
    known_size: int  # per column, the reversible size of its domain when `possible` last took it in
    reachable: Ints  # a bit set of rows; while explaining, those that are yet to be ruled out
    cells: IntMatrix  # per row and column, its item of `values`
    blamed: Ints  # while explaining: per column, at its place in `values`, the lost values that rule out rows
    blamed_count: Ints

    def __init__(self, setup: Setup, table: Table) -> None:
        columns = [
            np.unique(column, return_inverse=True) for column in np.array(list(table.rows), np.int64).T
        ]
        self.variables, self.values = ids(table.columns), Lists([values.tolist() for values, _ in columns])
        cells = np.column_stack([places for _, places in columns]) + np.asarray(self.values.starts)[:-1]
        words, rows = -(-len(cells) // 64), np.arange(len(cells))[:, None]
        rows_with = np.zeros((len(self.values.items), words), np.int64)
        np.bitwise_or.at(rows_with, (cells, rows >> 6), 1 << (rows & 63))
        self.rows_with, self.residue, self.reachable = rows_with, ints(len(rows_with)), ints(words)
        self.cells, self.blamed, self.blamed_count = cells, ints(len(rows_with)), ints(len(columns))
        self.possible, self.known_size = setup.reversible(words, -1), setup.reversible(len(columns))

    @classmethod
    def post(cls, setup: Setup, table: Table) -> None:
        if not table.rows:
            setup.fail()
        elif table.columns:
            allow_holes_if_narrow(setup, table.columns)
            setup.add(cls(setup, table), on_domain=ids(table.columns))

    def propagate(self, store: Store) -> bool:
        for k in range(len(self.variables)):
            size = store.size(self.variables[k])
            if size != store.get(self.known_size + k):
                store.set(self.known_size + k, size)
                self._drop_rows(store, k)
        for k in range(len(self.variables)):  # noqa: SIM110 (a kernel has no generators)
            if not self._filter(store, k):
                return False
        return True

    def _drop_rows(self, store: Store, k: int) -> None:
        for w in range(len(self.reachable)):
            self.reachable[w] = 0
        for item in self.values.span(k):
            if store.contains(self.variables[k], self.values.items[item]):
                for w in range(len(self.reachable)):
                    self.reachable[w] |= self.rows_with[item, w]
        for w in range(len(self.reachable)):
            if store.get(self.possible + w) & ~self.reachable[w]:
                store.set(self.possible + w, store.get(self.possible + w) & self.reachable[w])

    def _filter(self, store: Store, k: int) -> bool:
        x, kept, store.hint = self.variables[k], -INFINITY, k
        for item in self.values.span(k):
            value = self.values.items[item]
            if store.contains(x, value) and self._has_row(store, item):
                if kept == -INFINITY:
                    store.set_min(x, value)
                elif store.first_word[x] != NONE:
                    while store.next_value(x, kept) < value:
                        store.remove(x, store.next_value(x, kept))
                kept = value
        return store.set_max(x, kept)

    def _has_row(self, store: Store, item: int) -> bool:
        w = self.residue[item]
        if store.get(self.possible + w) & self.rows_with[item, w]:
            return True
        for w in range(len(self.reachable)):
            if store.get(self.possible + w) & self.rows_with[item, w]:
                self.residue[item] = w
                return True
        return False

    def explain(self, reason: Reason) -> bool:
        """Every row that contradicts the change has a value that is gone."""
        for w in range(len(self.reachable)):
            self.reachable[w] = 0
        sign = 1 - 2 * (reason.variable & 1)
        for item in self.values.span(reason.hint):
            value = self.values.items[item]
            if value == reason.value if reason.kind == REMOVAL else sign * value < reason.value:
                for w in range(len(self.reachable)):
                    self.reachable[w] |= self.rows_with[item, w]
        for k in range(len(self.variables)):
            self.blamed_count[k] = 0
        for w in range(len(self.reachable)):
            while self.reachable[w]:
                self._blame(reason, 64 * w + lowest_one(self.reachable[w]))
        for k in range(len(self.variables)):
            self._explain_column(reason, k)
        return True

    def _blame(self, reason: Reason, row: int) -> None:
        """Rules out all the rows that share a lost value with this one. A loss at the root costs no fact."""
        for k in range(len(self.variables)):
            x, value = self.variables[k], self.values.items[self.cells[row, k]]
            if not root_min(reason, x) <= value <= root_max(reason, x) or is_root_hole(reason, x, value):
                self._rule_out(self.cells[row, k])
                return
        for k in range(len(self.variables)):
            value = self.values.items[self.cells[row, k]]
            if not reason.contains(self.variables[k], value):
                self.blamed[self.values.starts[k] + self.blamed_count[k]] = value
                self.blamed_count[k] += 1
                self._rule_out(self.cells[row, k])
                return
        raise ValueError("a table was asked to explain the loss of a row that is still possible")

    def _explain_column(self, reason: Reason, k: int) -> None:
        x, first = self.variables[k], self.values.starts[k]
        if self.blamed_count[k] > 1 and reason.is_fixed(x):
            reason.equal(x, reason.min(x))
        else:
            for value in self.blamed[first : first + self.blamed_count[k]]:
                reason.different(x, value)

    def _rule_out(self, item: int) -> None:
        for w in range(len(self.reachable)):
            self.reachable[w] &= ~self.rows_with[item, w]
