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
