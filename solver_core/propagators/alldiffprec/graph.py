"""The precedences among the variables, transitively closed, and their link with the flags of `before`."""

import numpy as np

from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.bits import only_bit
from solver_core.kernels.struct import Ints, Struct
from solver_core.model.expressions import ids
from solver_core.propagators.alldiffprec.constraint import AllDiffPrec
from solver_core.propagators.values import Pending, reversible_from
from solver_core.setup import Setup


class Graph(Struct):
    """Each variable has a reversible bit set of its successors."""

    variables: Ints
    words: int
    successors: int

    def __init__(self, setup: Setup, constraint: AllDiffPrec) -> None:
        count = len(constraint.members)
        self.variables, self.words = ids(constraint.members), -(-count // 64)
        bits = np.pad(constraint.closure, ((0, 0), (0, 64 * self.words - count)))
        self.successors = reversible_from(setup, np.packbits(bits, bitorder="little").view(np.int64))

    def precedes(self, store: Store, i: int, j: int) -> bool:
        return store.get(self.successors + i * self.words + (j >> 6)) & only_bit(j) != 0

    def leads(self, store: Store, i: int, j: int, side: int) -> bool:
        """`precedes` on side 0. On side 1, the variables are negated and the arcs reversed."""
        return self.precedes(store, j, i) if side else self.precedes(store, i, j)

    def add(self, store: Store, i: int, j: int) -> bool:
        """False if the arc closes a cycle."""
        if self.precedes(store, i, j):
            return True
        if self.precedes(store, j, i):
            return False
        for k in range(len(self.variables)):
            if (k == i or self.precedes(store, k, i)) and not self.precedes(store, k, j):
                for w in range(self.words):
                    gained = store.get(self.successors + j * self.words + w) | (
                        only_bit(j) if w == j >> 6 else 0
                    )
                    cell = self.successors + k * self.words + w
                    store.set(cell, store.get(cell) | gained)
        if store.max(self.variables[i]) >= store.min(self.variables[j]):
            store.add_precedence(self.variables[i], self.variables[j], 1)
        return True


class Flags(Propagator):
    """A fixed flag is an arc of the graph. A flag is fixed once the graph or the bounds order its pair."""

    priority = Priority.LINEAR

    graph: Graph
    flags: Ints
    first: Ints
    second: Ints
    outside_graph: Pending

    def __init__(self, setup: Setup, constraint: AllDiffPrec, graph: Graph) -> None:
        self.graph, self.flags = graph, ids(constraint.before.values())
        self.first, self.second = np.array(list(constraint.before)).T
        self.outside_graph = Pending(setup, len(self.flags))

    def propagate(self, store: Store) -> bool:
        for position in self.outside_graph.positions(store):
            pair = self.outside_graph.items[position]
            flag, i, j = self.flags[pair], self.first[pair], self.second[pair]
            if store.is_fixed(flag):
                self.outside_graph.settle(store, position)
                if store.min(flag) == 0:
                    i, j = j, i
                if not self.graph.add(store, i, j):
                    return False
        for position in self.outside_graph.positions(store):
            pair = self.outside_graph.items[position]
            if self._is_below(store, self.first[pair], self.second[pair]):
                store.fix(self.flags[pair], 1)
            elif self._is_below(store, self.second[pair], self.first[pair]):
                store.fix(self.flags[pair], 0)
        return True

    def _is_below(self, store: Store, i: int, j: int) -> bool:
        variables = self.graph.variables
        return store.max(variables[i]) <= store.min(variables[j]) or self.graph.precedes(store, i, j)


def post_graph(setup: Setup, constraint: AllDiffPrec) -> Graph:
    """Enforce the precedences, fixed or variable: once, however many rules ask."""

    def post() -> Graph:
        graph, closure = Graph(setup, constraint), constraint.closure
        if closure.diagonal().any():
            setup.fail()
        implied = closure.astype(np.float32) @ closure.astype(np.float32) > 0
        for i, j in np.argwhere(closure & ~implied):
            setup.add_precedence(constraint.members[i].id, constraint.members[j].id, 1)
        if constraint.before:
            setup.reserve_precedences(len(constraint.before))
            flags = Flags(setup, constraint, graph)
            setup.add(flags, on_fixed=flags.flags, on_bounds=graph.variables)
        return graph

    return setup.shared((Graph, constraint), post)
