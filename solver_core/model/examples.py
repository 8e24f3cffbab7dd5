"""Ingredients for `Constraint.example`."""

from __future__ import annotations

from random import Random
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solver_core.model.expressions import IntVar
    from solver_core.model.model import Model

HUGE = 2**55


def example_origin(random: Random) -> int:
    """Where the values of a case lie: often near zero, sometimes huge."""
    return random.choice([0, 0, 0, -7, HUGE, -HUGE])


def example_variable(model: Model, random: Random, origin: int = 0) -> IntVar:
    """Up to seven values near `origin`, with holes half the time."""
    low = origin + random.randint(-3, 2)
    values = range(low, low + random.randint(1, 7))
    if random.random() < 0.5:
        return model.int_var(values[0], values[-1])
    return model.int_var_from(random.sample(values, random.randint(1, len(values))))


def example_indexes(model: Model, random: Random, variables: int, count: int) -> list[IntVar]:
    """Variables with most of the values below `count`, and now and then one outside."""
    chance = dict.fromkeys(range(count), random.choice([0.6, 0.8, 1])) | {-1: 0.1, count: 0.1}
    domains = ([v for v in chance if random.random() < chance[v]] for _ in range(variables))
    return [model.int_var_from(values or [0]) for values in domains]


def example_crowd(model: Model, random: Random, count: int, origin: int) -> list[IntVar]:
    """Variables that compete for barely enough values. Different ones exist more often than not."""
    width, kept = count + random.choice([0, 0, 1, 2]), random.choice([0.5, 0.7, 1])
    crowd = []
    for own in random.sample(range(width), count):
        own = own if random.random() < 0.9 else random.randrange(width)
        low, high = max(0, own - random.randint(0, 3)), min(width - 1, own + random.randint(0, 3))
        values = [v for v in range(low, high + 1) if v == own or random.random() < kept]
        crowd.append(model.int_var_from(origin + v for v in values))
    return crowd
