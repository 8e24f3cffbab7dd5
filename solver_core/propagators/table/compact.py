import numpy as np

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.queue import Priority
from solver_core.engine.reason import REMOVAL, Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.bits import only_bit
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

    def __init__(self, setup: Setup, table: Table) -> None:
        columns = list(zip(*table.rows, strict=True))
        self.variables, self.values = ids(table.columns), Lists([sorted(set(column)) for column in columns])
        words = -(-len(table.rows) // 64)
        rows_with = np.zeros((len(self.values.items), words), np.int64)
        for k, column in enumerate(columns):
            item_of = {self.values.items[item]: item for item in self.values.span(k)}
            for row, value in enumerate(column):
                rows_with[item_of[value], row >> 6] |= only_bit(row)
        self.rows_with, self.residue, self.reachable = rows_with, ints(len(rows_with)), ints(words)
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
            x = self.variables[k]
            low, high = root_min(reason, x), root_max(reason, x)
            for item in self.values.span(k):
                value = self.values.items[item]
                if value < low or value > high or (self._is_needed(item) and is_root_hole(reason, x, value)):
                    self._rule_out(item)
        for k in range(len(self.variables)):
            self._explain_column(reason, k)
        return True

    def _explain_column(self, reason: Reason, k: int) -> None:
        x, count = self.variables[k], reason.count
        for item in self.values.span(k):
            if self._is_needed(item) and not reason.contains(x, self.values.items[item]):
                reason.different(x, self.values.items[item])
                self._rule_out(item)
        if reason.count > count + 1 and reason.is_fixed(x):
            reason.count = count
            reason.equal(x, reason.min(x))

    def _is_needed(self, item: int) -> bool:
        shared = 0
        for w in range(len(self.reachable)):
            shared |= self.reachable[w] & self.rows_with[item, w]
        return shared != 0

    def _rule_out(self, item: int) -> None:
        for w in range(len(self.reachable)):
            self.reachable[w] &= ~self.rows_with[item, w]
