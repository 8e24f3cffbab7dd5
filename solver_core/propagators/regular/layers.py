import numpy as np

from solver_core.engine.domains import INFINITY
from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.errors import ModelError
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import IntMatrix, Ints
from solver_core.model.expressions import ids
from solver_core.propagators.regular.constraint import Regular
from solver_core.propagators.values import WIDEST_SPAN
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("regular.layers", cost="O(n · transitions)", source="Pesant 2004", decides=True)
class Layers(Propagator):
    """A value stays if it lies on a path from the start to an accepting state. It is arc consistent."""

    priority = Priority.SORTING
    idempotent = True

    variables: Ints
    first_value: int
    arcs_with: Lists  # per value from the first
    source: Ints
    target: Ints
    accepting: Ints
    # Per position and state: `stamp` if the start reaches it, and `stamp` + 1 if it also leads on to the end.
    mark: IntMatrix
    stamp: int

    def __init__(self, regular: Regular) -> None:
        values = [value for _, value, _ in regular.arcs] or [0]
        if max(values) - min(values) >= WIDEST_SPAN:
            raise ModelError(f"the values of an automaton may span at most {WIDEST_SPAN:,}")
        self.variables, self.first_value = ids(regular.sequence), min(values)
        arcs_with: list[list[int]] = [[] for _ in range(min(values), max(values) + 1)]
        for arc, (_, value, _) in enumerate(regular.arcs):
            arcs_with[value - self.first_value].append(arc)
        self.arcs_with, self.accepting = Lists(arcs_with), np.array(sorted(regular.accepting))
        self.source = np.array([source for source, _, _ in regular.arcs])
        self.target = np.array([target for _, _, target in regular.arcs])
        self.mark = np.zeros((len(self.variables) + 1, regular.states), np.int64)

    @classmethod
    def post(cls, setup: Setup, regular: Regular) -> None:
        propagator = cls(regular)
        setup.allow_holes(propagator.variables)
        setup.add(propagator, on_domain=propagator.variables)

    def propagate(self, store: Store) -> bool:
        self.stamp += 2
        self.mark[0, 0], end, is_accepted = self.stamp, len(self.variables), False
        for position in range(end):
            if not self._go_forward(store, position):
                return False
        for state in self.accepting:
            if self.mark[end, state] == self.stamp:
                self.mark[end, state], is_accepted = self.stamp + 1, True
        for position in range(end - 1, -1, -1):
            if not (is_accepted and self._go_back(store, position)):
                return False
        return is_accepted

    def _go_forward(self, store: Store, position: int) -> bool:
        x, last_value = self.variables[position], self.first_value + self.arcs_with.count() - 1
        if not (store.set_min(x, self.first_value) and store.set_max(x, last_value)):
            return False
        value = store.min(x)
        while value != INFINITY:
            for k in self.arcs_with.span(value - self.first_value):
                arc = self.arcs_with.items[k]
                if self.mark[position, self.source[arc]] == self.stamp:
                    self.mark[position + 1, self.target[arc]] = self.stamp
            value = store.next_value(x, value)
        return True

    def _go_back(self, store: Store, position: int) -> bool:
        x, mark, stamp = self.variables[position], self.mark, self.stamp
        value = store.min(x)
        while value != INFINITY:
            is_supported = False
            for k in self.arcs_with.span(value - self.first_value):
                arc = self.arcs_with.items[k]
                if mark[position + 1, self.target[arc]] > stamp and mark[position, self.source[arc]] >= stamp:
                    mark[position, self.source[arc]], is_supported = stamp + 1, True
            if not is_supported and not store.remove(x, value):
                return False
            value = store.next_value(x, value)
        return True
