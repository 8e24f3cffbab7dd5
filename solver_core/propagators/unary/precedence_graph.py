from collections import defaultdict
from itertools import permutations

import numpy as np

from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.bits import lowest_one, only_bit
from solver_core.kernels.struct import IntMatrix, Ints
from solver_core.model.arithmetic import Precedence
from solver_core.model.model import Model
from solver_core.propagators.resource.activities import REGULAR, UNUSED
from solver_core.propagators.unary.constraint import Unary
from solver_core.propagators.unary.orders import Orders, shared_orders
from solver_core.rules import rule
from solver_core.setup import Setup


def _largest_gaps(model: Model) -> dict[int, dict[int, int]]:
    """For each variable, those that a precedence puts at some distance after it."""
    gaps: dict[int, dict[int, int]] = defaultdict(dict)
    for each in model.constraints:
        if isinstance(each, Precedence):
            after = gaps[each.first.id]
            after[each.second.id] = max(each.gap, after.get(each.second.id, each.gap))
    return gaps


@rule(
    "unary.precedence-graph",
    cost="O(n²), and n³/64 for the closure",
    source="Barták and Čepek 2010",
    decides=True,
    time_tables=True,
    implies=["unary.binary"],
)
class PrecedenceGraph(Propagator):
    """Keeps which tasks precede which, closed under transitivity, and a transition between each such pair.

    Edges come from the time windows, the model's precedences, and the decisions of the `bartak` search.
    """

    priority = Priority.QUADRATIC

    orders: Orders
    stated: Ints  # the order variables of the model's precedences
    successors: IntMatrix  # a bit set per task

    def __init__(self, setup: Setup, unary: Unary) -> None:
        self.orders, count = shared_orders(setup, unary), len(unary.tasks)
        self.successors = np.zeros((count, -(-count // 64)), np.int64)
        gaps, stated = setup.shared(_largest_gaps, lambda: _largest_gaps(setup.model)), []
        for (i, first), (j, second) in permutations(enumerate(unary.tasks), 2):
            end, offset = first.anchored_end
            if gaps[end.id].get(second.start.id, offset - 1) >= offset:
                stated.append(self.orders.order[i, j])
        self.stated = np.array(stated)

    @classmethod
    def post(cls, setup: Setup, unary: Unary) -> None:
        if len(unary.tasks) > 1:
            if not unary.is_plain:
                unary.post_essentials(setup)
            graph = cls(setup, unary)
            setup.add(graph, on_bounds=[*graph.orders.tasks.watched, *graph.orders.variables])

    def propagate(self, store: Store) -> bool:
        tasks, successors = self.orders.tasks, self.successors
        for x in self.stated:
            store.set_min(x, 0)
        tasks.read(store)
        self._read_edges(store)
        for middle in range(tasks.count):
            if tasks.status[middle] == REGULAR:  # a path through an optional task may not exist
                for i in range(tasks.count):
                    if successors[i, middle >> 6] & only_bit(middle):
                        for word in range(successors.shape[1]):
                            successors[i, word] |= successors[middle, word]
        for i in range(tasks.count):
            for word in range(successors.shape[1]):
                self._write_edges(store, i, word)
        return True

    def _read_edges(self, store: Store) -> None:
        status = self.orders.tasks.status
        for i in range(len(status)):
            for word in range(self.successors.shape[1]):
                self.successors[i, word] = 0
            for j in range(len(status)):
                if i != j and max(status[i], status[j]) != UNUSED and store.min(self.orders.order[i, j]) >= 0:
                    self.successors[i, j >> 6] |= only_bit(j)

    def _write_edges(self, store: Store, i: int, word: int) -> None:
        bits = self.successors[i, word]
        while bits:
            j = 64 * word + lowest_one(bits)
            bits &= ~only_bit(j)
            if i == j:
                self.orders.tasks.exclude(store, i)
            else:
                store.set_min(self.orders.order[i, j], 0)
