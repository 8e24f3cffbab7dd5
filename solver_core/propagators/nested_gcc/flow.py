import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.model.expressions import ids
from solver_core.propagators.nested_gcc.constraint import NestedGCC
from solver_core.propagators.nested_gcc.tightening import Staircases
from solver_core.rules import rule
from solver_core.setup import Setup


class Network(Struct):
    """Each variable sends a unit into the line of one value, at its own position. The lines end in a sink.

    Node `row · n + i` is position i on the line of the value in that row; the variables are row `rows`, and
    the sink comes after them. The arc that leaves a position carries that value's count up to there.
    """

    variables: Ints
    values: Ints
    sink: int
    low: Ints  # per position on a line
    high: Ints
    flow: Ints
    chosen: Ints  # per variable, a row. Backtracking only brings values back, so it is not reversible.

    def __init__(self, constraint: NestedGCC, staircases: Staircases) -> None:
        self.variables, self.values = ids(constraint.sequence), np.array(staircases.values)
        self.low, self.high = staircases.low[:, 1:].ravel(), staircases.high[:, 1:].ravel()
        count = len(self.variables)
        self.sink, self.flow, self.chosen = len(self.low) + count, ints(len(self.low)), ints(count)
        self.flow[:count] = np.arange(1, count + 1)

    def choose(self, i: int, row: int) -> None:
        count = len(self.variables)
        for position in range(i, count):
            self.flow[self.chosen[i] * count + position] -= 1
            self.flow[row * count + position] += 1
        self.chosen[i] = row

    def can_take(self, store: Store, i: int, row: int) -> bool:
        return store.contains(self.variables[i], self.values[row])

    def onward(self, node: int) -> int:
        return self.sink if (node + 1) % len(self.variables) == 0 else node + 1

    def degree(self, node: int) -> int:
        return 3 if node < len(self.flow) else len(self.values)

    def neighbour(self, store: Store, node: int, k: int) -> int:
        """Where the k-th arc of the residual graph leads, or NONE."""
        count = len(self.variables)
        if node == self.sink:
            end = (k + 1) * count - 1
            return end if self.flow[end] > self.low[end] else NONE
        row, i = divmod(node, count)
        if row == len(self.values):
            return k * count + i if k != self.chosen[i] and self.can_take(store, i, k) else NONE
        if k == 0:
            return self.onward(node) if self.flow[node] < self.high[node] else NONE
        if k == 1:
            return node - 1 if i > 0 and self.flow[node - 1] > self.low[node - 1] else NONE
        return len(self.flow) + i if self.chosen[i] == row else NONE


@rule(
    "nested-gcc.flow",
    cost="O(n d), and as much per unit of flow repaired",
    source="Zanarini and Pesant 2007; Dejemeppe 2016",
    decides=True,
    implies=["nested-gcc.decomposition", "nested-gcc.tightened", "nested-gcc.forward-checking"],
)
class Flow(Propagator):
    """Arc consistency: a value stays if it carries flow, or lies on a cycle of the residual graph."""

    priority = Priority.CUBIC
    idempotent = True

    network: Network
    pending: Ints  # the queue of one search, and the stack of the other
    parent: Ints
    next_arc: Ints
    number: Ints  # in order of discovery
    low_link: Ints
    component: Ints

    def __init__(self, network: Network) -> None:
        self.network, nodes = network, network.sink + 1
        self.pending, self.parent, self.next_arc = (ints(nodes) for _ in range(3))
        self.number, self.low_link, self.component = (ints(nodes) for _ in range(3))

    @classmethod
    def post(cls, setup: Setup, constraint: NestedGCC) -> None:
        staircases = Staircases(constraint)
        if not staircases.is_consistent():
            setup.fail()
        elif staircases.values:
            setup.allow_holes(ids(constraint.sequence))
            setup.add(cls(Network(constraint, staircases)), on_domain=ids(constraint.sequence))

    def propagate(self, store: Store) -> bool:
        if not self._repair(store):
            return False
        self._find_components(store)
        network, count = self.network, len(self.network.variables)
        for i in range(count):
            own = self.component[len(network.flow) + i]
            for row in range(len(network.values)):
                if row != network.chosen[i] and self.component[row * count + i] != own:
                    store.remove(network.variables[i], network.values[row])
        return True

    def _repair(self, store: Store) -> bool:
        """A cycle mends one unit on one arc, and makes no other arc worse."""
        network = self.network
        for i in range(len(network.variables)):
            if not network.can_take(store, i, network.chosen[i]):
                row = 0
                while not network.can_take(store, i, row):
                    row += 1
                network.choose(i, row)
        for node in range(len(network.flow)):
            while not network.low[node] <= network.flow[node] <= network.high[node]:
                source, target = node, network.onward(node)
                if network.flow[node] < network.low[node]:
                    source, target = target, source
                if not self._reroute(store, source, target):
                    return False
        return True

    def _reroute(self, store: Store, source: int, target: int) -> bool:
        network = self.network
        for node in range(len(self.parent)):
            self.parent[node] = NONE
        self.pending[0], self.parent[source], head, tail = source, source, 0, 1
        while self.parent[target] == NONE:
            if head == tail:
                return False
            node, head = self.pending[head], head + 1
            for k in range(network.degree(node)):
                other = network.neighbour(store, node, k)
                if other != NONE and self.parent[other] == NONE:
                    self.parent[other], self.pending[tail], tail = node, other, tail + 1
        while target != source:
            if len(network.flow) <= self.parent[target] < network.sink:
                network.choose(self.parent[target] - len(network.flow), target // len(network.variables))
            target = self.parent[target]
        return True

    def _find_components(self, store: Store) -> None:
        """Tarjan's algorithm, from each variable."""
        network, discovered, stacked = self.network, 0, 0
        for node in range(len(self.number)):
            self.number[node] = self.component[node] = NONE
        for root in range(len(network.flow), network.sink):
            node, self.parent[root] = root if self.number[root] == NONE else NONE, NONE
            while node != NONE:
                if self.number[node] == NONE:
                    self.number[node] = self.low_link[node] = discovered
                    self.next_arc[node], self.pending[stacked] = 0, node
                    discovered, stacked = discovered + 1, stacked + 1
                if self.next_arc[node] < network.degree(node):
                    other = network.neighbour(store, node, self.next_arc[node])
                    if other != NONE and self.number[other] == NONE:
                        self.parent[other], node = node, other  # this arc is read again on the way back
                        continue
                    if other != NONE and self.component[other] == NONE:
                        self.low_link[node] = min(self.low_link[node], self.low_link[other])
                    self.next_arc[node] += 1
                    continue
                while self.low_link[node] == self.number[node] and self.component[node] == NONE:
                    stacked -= 1
                    self.component[self.pending[stacked]] = node
                node = self.parent[node]
