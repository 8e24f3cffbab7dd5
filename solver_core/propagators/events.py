"""Changes to a level at variable times, as reservoirs and smoothness have them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from solver_core.engine.domains import MAX_VALUE
from solver_core.engine.store import Store
from solver_core.errors import ModelError
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.model.examples import example_origin, example_variable
from solver_core.model.expressions import Expression, IntVar, Solution, ids
from solver_core.model.model import Model
from solver_core.model.terms import constant, shifted_or_constant
from solver_core.propagators.values import zero
from solver_core.setup import Setup

Change = tuple[Expression | int, int]  # a time and an amount, as users write them


class Event(NamedTuple):
    """At the time `variable + offset`, the level changes by `amount`."""

    variable: IntVar | None
    offset: int
    amount: int


def events_of(changes: Iterable[Change]) -> list[Event]:
    events = []
    for change in changes:
        if not isinstance(change, Sequence) or len(change) != 2:
            raise ModelError(f"expected a time and an amount, not {change!r}")
        events.append(Event(*shifted_or_constant(change[0], "a time"), constant(change[1], "an amount")))
    if sum(abs(event.amount) for event in events) > MAX_VALUE:
        raise ModelError("the amounts add up to more than 2^60, and could overflow")
    return [event for event in events if event.amount]


def variables_in(events: Iterable[Event]) -> list[IntVar]:
    return [event.variable for event in events if event.variable is not None]


def net_changes(events: Iterable[Event], solution: Solution) -> list[int]:
    """In order of time."""
    changes = Counter[int]()
    for x, offset, amount in events:
        changes[offset + (0 if x is None else solution[x])] += amount
    return [changes[time] for time in sorted(changes)]


def example_changes(model: Model, random: Random) -> list[Change]:
    origin = example_origin(random)
    times: list[Expression | int] = [example_variable(model, random, origin) for _ in range(3)]
    times += [random.choice(times) + random.randint(0, 2), origin + random.randint(-1, 2)]
    return [(time, random.randint(-3, 3)) for time in random.sample(times, random.randint(0, 5))]


class Events(Struct):
    """A snapshot of the times, taken by `read`."""

    count: int
    variable: Ints
    offset: Ints
    amount: Ints
    earliest: Ints
    latest: Ints

    def __init__(self, setup: Setup, events: Sequence[Event], sign: int = 1) -> None:
        self.count = len(events)
        self.variable = ids(zero(setup) if event.variable is None else event.variable for event in events)
        self.offset = np.array([event.offset for event in events])
        self.amount = np.array([sign * event.amount for event in events])
        self.earliest, self.latest = ints(self.count), ints(self.count)

    def read(self, store: Store) -> None:
        for i in range(self.count):
            self.earliest[i] = store.min(self.variable[i]) + self.offset[i]
            self.latest[i] = store.max(self.variable[i]) + self.offset[i]

    def set_earliest(self, store: Store, i: int, time: int) -> bool:
        return store.set_min(self.variable[i], time - self.offset[i])

    def set_latest(self, store: Store, i: int, time: int) -> bool:
        return store.set_max(self.variable[i], time - self.offset[i])
