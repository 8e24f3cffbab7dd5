"""A store driven step by step from Python."""

from collections.abc import Iterable

from solver_core.engine.domains import INFINITY
from solver_core.engine.store import PAUSED, STABLE
from solver_core.model.model import Model
from solver_core.rules import Selection
from solver_core.search.choice import take_branch
from solver_core.setup import Setup
from solver_core.testing.naive import Snapshot

Decision = tuple[int, int, int]  # as for `take_branch`: action, variable, value
CALLS_TO_SETTLE = 10**6


class Probe:
    """Has just the rules named, even if they cannot decide their constraint."""

    def __init__(self, model: Model, rules: Iterable[str]) -> None:
        self.setup = Setup(model, Selection(rules, complete=False))
        self.store = self.setup.build()

    def domains(self) -> Snapshot:
        return tuple(frozenset(self._values(x.id)) for x in self.setup.model.variables)

    def push(self, decisions: Iterable[Decision]) -> None:
        self.store.make_room()
        self.store.push()
        for decision in decisions:
            take_branch(self.store, *decision)

    def pop(self) -> None:
        self.store.pop_to(self.store.level - 1)

    def propagate(self) -> Snapshot | None:
        """The fixed point, or None on failure."""
        self.store.fuel = CALLS_TO_SETTLE
        outcome = self.store.propagate()
        if outcome == PAUSED:
            raise AssertionError("propagation does not settle")
        return self.domains() if outcome == STABLE else None

    def _values(self, x: int) -> Iterable[int]:
        value = self.store.min(x)
        while value != INFINITY:
            yield int(value)
            value = self.store.next_value(x, value)
