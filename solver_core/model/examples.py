"""Ingredients for `Constraint.example`."""

from __future__ import annotations

from collections.abc import Iterable
from random import Random
from typing import Protocol, TypeVar

from solver_core.model.variables import Variable

HUGE = 2**55

Made = TypeVar("Made", bound=Variable, covariant=True)


class VariableSource(Protocol[Made]):
    """The part of a `Model` that makes variables."""

    def int_var(self, low: int, high: int) -> Made: ...

    def int_var_from(self, values: Iterable[int]) -> Made: ...


def example_origin(random: Random) -> int:
    """Where the values of a case lie: often near zero, sometimes huge."""
    return random.choice([0, 0, 0, -7, HUGE, -HUGE])


def example_variable(model: VariableSource[Made], random: Random, origin: int = 0) -> Made:
    """Up to seven values near `origin`, with holes half the time."""
    low = origin + random.randint(-3, 2)
    values = range(low, low + random.randint(1, 7))
    if random.random() < 0.5:
        return model.int_var(values[0], values[-1])
    return model.int_var_from(random.sample(values, random.randint(1, len(values))))


def example_indexes(model: VariableSource[Made], random: Random, variables: int, count: int) -> list[Made]:
    """Variables with most of the values below `count`, and now and then one outside."""
    chance = dict.fromkeys(range(count), random.choice([0.6, 0.8, 1])) | {-1: 0.1, count: 0.1}
    domains = ([v for v in chance if random.random() < chance[v]] for _ in range(variables))
    return [model.int_var_from(values or [0]) for values in domains]


def example_crowd(model: VariableSource[Made], random: Random, count: int, origin: int) -> list[Made]:
    """Variables that compete for barely enough values. Different ones exist more often than not."""
    width, kept = count + random.choice([0, 0, 1, 2]), random.choice([0.5, 0.7, 1])
    crowd = []
    for own in random.sample(range(width), count):
        own = own if random.random() < 0.9 else random.randrange(width)
        low, high = max(0, own - random.randint(0, 3)), min(width - 1, own + random.randint(0, 3))
        values = [v for v in range(low, high + 1) if v == own or random.random() < kept]
        crowd.append(model.int_var_from(origin + v for v in values))
    return crowd
