from solver_core.engine.queue import Priority
from solver_core.engine.reason import FAILURE, Reason
from solver_core.engine.store import Propagator, Store
from solver_core.propagators.alldifferent.constraint import AllDifferent
from solver_core.propagators.alldifferent.forward_checking import ForwardChecking
from solver_core.propagators.circuit.constraint import Circuit
from solver_core.propagators.values import Pending, Scope, reversible_from
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("circuit.paths", cost="O(n)", source="Pesant, Gendreau, Potvin and Rousseau 1998", decides=True)
class Paths(Propagator):
    """A path of fixed arcs may not close before it holds every node. Forward checking comes with it."""

    priority = Priority.LINEAR

    successors: Scope
    unjoined: Pending
    # Reversible, per node. Each is up to date at the ends of a path.
    start: int
    end: int
    length: int  # in nodes, at the start

    def __init__(self, setup: Setup, circuit: Circuit) -> None:
        count = len(circuit.successors)
        self.successors = Scope.of_indexes(setup, circuit.successors, count)
        self.unjoined = Pending(setup, count)
        self.start, self.end = reversible_from(setup, range(count)), reversible_from(setup, range(count))
        self.length = setup.reversible(count, 1)

    @classmethod
    def post(cls, setup: Setup, circuit: Circuit) -> None:
        if circuit.successors:
            ForwardChecking.post(setup, AllDifferent(circuit.successors))
            propagator = cls(setup, circuit)
            setup.add(propagator, on_fixed=propagator.successors.variables)

    def propagate(self, store: Store) -> bool:
        for position in self.unjoined.positions(store):
            node = self.unjoined.items[position]
            if self.successors.is_fixed(store, node):
                self.unjoined.settle(store, position)
                store.hint = node
                if not self._join(store, node, self.successors.lowest(store, node)):
                    return False
        for position in self.unjoined.positions(store):
            end = self.unjoined.items[position]
            start, store.hint = store.get(self.start + end), end
            if not self._is_whole(store, start) and not self.successors.remove(store, end, start):
                return False
        return True

    def explain(self, reason: Reason) -> bool:
        """The arcs of the path that leads back to the node in the hint."""
        variables, end, node = self.successors.variables, reason.hint, reason.value
        if reason.kind == FAILURE:
            node = reason.min(variables[end])
            reason.equal(variables[end], node)
        for _ in range(len(variables) - 1):
            if node == end or not reason.is_fixed(variables[node]):
                return node == end
            successor = reason.min(variables[node])
            reason.equal(variables[node], successor)
            node = successor
        return False

    def _join(self, store: Store, node: int, successor: int) -> bool:
        start, end = store.get(self.start + node), store.get(self.end + successor)
        if successor == start:
            return self._is_whole(store, start)
        store.set(self.end + start, end)
        store.set(self.start + end, start)
        store.set(self.length + start, store.get(self.length + start) + store.get(self.length + successor))
        return True

    def _is_whole(self, store: Store, start: int) -> bool:
        return store.get(self.length + start) == self.successors.width
