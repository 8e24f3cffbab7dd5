import numpy as np

from solver_core.engine.domains import INFINITY
from solver_core.engine.queue import Priority
from solver_core.engine.reason import FAILURE, REMOVAL, Reason
from solver_core.engine.store import Propagator, Store
from solver_core.errors import ModelError
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import IntMatrix, Ints, ints
from solver_core.model.expressions import ids
from solver_core.propagators.past import is_root_hole, root_max, root_min
from solver_core.propagators.regular.constraint import Regular
from solver_core.propagators.values import WIDEST_SPAN, reversible_from
from solver_core.rules import rule
from solver_core.setup import Setup

# A value, to a reason: it was there; it was lost; or it plays no part, being ruled out already.
OPEN, LOST, BLOCKED = range(3)


def _arcs_on_paths(regular: Regular, arcs: IntMatrix) -> list[Ints]:
    """Per position, those that lie on a path under the first bounds."""
    source, value, target = arcs.T
    layers, states = [], np.arange(regular.states) == 0
    for x in regular.sequence:
        layers.append(np.flatnonzero(states[source] & (value >= x.low) & (value <= x.high)))
        states = np.bincount(target[layers[-1]], minlength=regular.states) > 0
    states = np.isin(np.arange(regular.states), list(regular.accepting))
    for position in reversed(range(len(layers))):
        layers[position] = layers[position][states[target[layers[position]]]]
        states = np.bincount(source[layers[position]], minlength=regular.states) > 0
    return layers


@rule("regular.layers", cost="O(n · transitions)", source="Pesant 2004", decides=True)
class Layers(Propagator):
    """A value stays if it lies on a path from the start to an accepting state. It is arc consistent."""

    priority = Priority.SORTING
    idempotent = True

    variables: Ints
    first_value: int
    source: Ints  # per arc
    value: Ints
    target: Ints
    layers: Lists  # per position, its arcs. Those that are still on a path come first.
    alive_until: int  # per position, a reversible place in `layers`
    known_size: int  # per position, the reversible size of the domain that its arcs agree with
    lost_arcs: Ints  # per position, the last call in which it did
    state_mark: Ints
    value_mark: Ints
    is_plain: bool  # whether no variable has two positions, so that a size says all
    stamp: int
    calls: int
    value_status: Ints  # for the values with the current stamp
    reach: IntMatrix  # per position and state, the last explanation that found a way on to the end

    def __init__(self, setup: Setup, regular: Regular) -> None:
        arcs = np.array(regular.arcs, np.int64).reshape(-1, 3)
        values = arcs[:, 1].tolist() or [0]
        if max(values) - min(values) >= WIDEST_SPAN:
            raise ModelError(f"the values of an automaton may span at most {WIDEST_SPAN:,}")
        self.variables, self.first_value = ids(regular.sequence), min(values)
        self.is_plain = len(set(regular.sequence)) == len(regular.sequence)
        self.source, self.value, self.target = arcs.T
        layers, self.layers = _arcs_on_paths(regular, arcs), Lists([])
        self.layers.starts, self.layers.items = np.cumsum([0, *map(len, layers)]), np.concatenate(layers)
        self.alive_until = reversible_from(setup, self.layers.starts[1:])
        self.known_size, self.lost_arcs = setup.reversible(len(layers)), ints(len(layers))
        self.state_mark, self.value_mark = ints(regular.states), ints(max(values) - min(values) + 1)
        self.value_status, self.reach = ints(0), np.zeros((0, 0), np.int64)

    @classmethod
    def post(cls, setup: Setup, regular: Regular) -> None:
        if regular.sequence:
            propagator = cls(setup, regular)
            setup.allow_holes(propagator.variables)
            setup.add(propagator, on_domain=propagator.variables)
        elif 0 not in regular.accepting:
            setup.fail()

    def propagate(self, store: Store) -> bool:
        """A layer is looked at only if its domain or its neighbour has changed."""
        self.calls += 1
        count = len(self.variables)
        for position in range(count):
            if store.size(self.variables[position]) != store.get(self.known_size + position):
                self._drop_arcs_without_value(store, position)
            if position > 0 and self.lost_arcs[position - 1] == self.calls:
                self._drop_loose_arcs(store, position, position - 1)
        for position in range(count - 1, -1, -1):
            if position < count - 1 and self.lost_arcs[position + 1] == self.calls:
                self._drop_loose_arcs(store, position, position + 1)
            is_new = store.get(self.known_size + position) == 0
            if (is_new or self.lost_arcs[position] == self.calls) and not self._filter(store, position):
                return False
        return True

    def _drop(self, store: Store, position: int, place: int) -> None:
        items, last = self.layers.items, store.get(self.alive_until + position) - 1
        items[place], items[last] = items[last], items[place]
        store.set(self.alive_until + position, last)
        self.lost_arcs[position] = self.calls

    def _alive(self, store: Store, position: int) -> range:
        """Backwards, so that it is safe to drop the current one."""
        return range(store.get(self.alive_until + position) - 1, self.layers.starts[position] - 1, -1)

    def _drop_arcs_without_value(self, store: Store, position: int) -> None:
        x = self.variables[position]
        for place in self._alive(store, position):
            if not store.contains(x, self.value[self.layers.items[place]]):
                self._drop(store, position, place)

    def _drop_loose_arcs(self, store: Store, position: int, neighbour: int) -> None:
        own, other = (self.source, self.target) if neighbour < position else (self.target, self.source)
        self.stamp += 1
        for place in self._alive(store, neighbour):
            self.state_mark[other[self.layers.items[place]]] = self.stamp
        for place in self._alive(store, position):
            if self.state_mark[own[self.layers.items[place]]] != self.stamp:
                self._drop(store, position, place)

    def _filter(self, store: Store, position: int) -> bool:
        x, low, high = self.variables[position], INFINITY, -INFINITY
        self.stamp += 1
        for place in self._alive(store, position):
            value = self.value[self.layers.items[place]]
            self.value_mark[value - self.first_value], low, high = (
                self.stamp,
                min(low, value),
                max(high, value),
            )
        store.hint = position
        store.fuel -= (store.get(self.alive_until + position) - self.layers.starts[position]) >> 4
        if low > high or not (store.set_min(x, low) and store.set_max(x, high)):
            return False
        value = store.min(x)
        while value != INFINITY:
            if self.value_mark[value - self.first_value] != self.stamp and not store.remove(x, value):
                return False
            value = store.next_value(x, value)
        store.set(self.known_size + position, store.size(x) if self.is_plain else -1)
        return True

    def prepare_explanations(self) -> bool:
        self.value_status = ints(len(self.value_mark))
        self.reach = np.zeros((len(self.variables) + 1, len(self.state_mark)), np.int64)
        return super().prepare_explanations()

    def explain(self, reason: Reason) -> bool:
        """The lost values that would open a path against the change (Gange, Stuckey and Szymanek 2011).

        `reach` holds `calls` for a state that leads on to the end, and its negation for one that the start
        reaches unless the reason holds more.
        """
        self.calls += 1
        count, reach = len(self.variables), self.reach
        for arc in self._arcs(count - 1):
            reach[count, self.target[arc]] = self.calls
        for position in range(count - 1, -1, -1):
            self.stamp += 1
            for arc in self._arcs(position):
                leads_on = reach[position + 1, self.target[arc]] == self.calls
                if leads_on and self._status(reason, position, arc) == OPEN:
                    reach[position, self.source[arc]] = self.calls
        if reach[0, 0] == self.calls:
            return False
        reach[0, 0] = -self.calls
        for position in range(count):
            self._block_paths(reason, position)
        return True

    def _block_paths(self, reason: Reason, position: int) -> None:
        self.stamp += 1
        reach, reached = self.reach, -self.calls
        for arc in self._arcs(position):
            is_bridge = reach[position, self.source[arc]] == reached == -reach[position + 1, self.target[arc]]
            if is_bridge and self._status(reason, position, arc) == LOST:
                reason.different(self.variables[position], self.value[arc])
                self.value_status[self.value[arc] - self.first_value] = BLOCKED
        for arc in self._arcs(position):
            is_reached = reach[position, self.source[arc]] == reached
            if is_reached and self._status(reason, position, arc) != BLOCKED:
                reach[position + 1, self.target[arc]] = reached

    def _arcs(self, position: int) -> Ints:
        return self.layers.items[self.layers.starts[position] : self.layers.starts[position + 1]]

    def _status(self, reason: Reason, position: int, arc: int) -> int:
        value = self.value[arc]
        if self.value_mark[value - self.first_value] != self.stamp:
            self.value_mark[value - self.first_value] = self.stamp
            self.value_status[value - self.first_value] = self._find_status(reason, position, value)
        return self.value_status[value - self.first_value]

    def _find_status(self, reason: Reason, position: int, value: int) -> int:
        x = self.variables[position]
        if reason.kind != FAILURE and position == reason.hint:
            signed = -value if reason.variable & 1 else value
            if value != reason.value if reason.kind == REMOVAL else signed >= reason.value:
                return BLOCKED
        if reason.contains(x, value):
            return OPEN
        was_there = root_min(reason, x) <= value <= root_max(reason, x) and not is_root_hole(reason, x, value)
        return LOST if was_there else BLOCKED
