"""A store driven step by step from Python."""

from collections.abc import Iterable
from random import Random

from solver_core.engine.domains import INFINITY
from solver_core.engine.store import PAUSED, STABLE
from solver_core.learning import learning_store
from solver_core.model.model import Model
from solver_core.rules import Selection
from solver_core.search.choice import ABOVE, AT_MOST, EQUAL, NOT_EQUAL, take_branch
from solver_core.setup import Setup
from solver_core.testing.naive import Snapshot

Decision = tuple[int, int, int]  # as for `take_branch`: action, variable, value
CALLS_TO_SETTLE = 10**6


def random_decisions(domains: Snapshot, random: Random) -> list[Decision]:
    """Often several at once, as when other constraints narrow variables between two calls."""
    open_variables = [i for i, values in enumerate(domains) if len(values) > 1]
    chosen = random.sample(open_variables, min(len(open_variables), random.choice([1, 1, 2, 3])))
    actions = [EQUAL, NOT_EQUAL, NOT_EQUAL, AT_MOST, ABOVE]
    return [(random.choice(actions), 2 * i, random.choice(sorted(domains[i])[:-1])) for i in chosen]


class Probe:
    """Has just the rules named, even if they cannot decide their constraint."""

    def __init__(self, model: Model, rules: Iterable[str], learning: bool = False) -> None:
        self.setup = Setup(model, Selection(rules, complete=False))
        self.store = learning_store(self.setup) if learning else self.setup.build()
        self.store.is_logging = learning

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
