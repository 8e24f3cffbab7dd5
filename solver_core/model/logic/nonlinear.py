"""The constraints behind products, quotients, powers, absolute values and sets of values."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from solver_core.engine.domains import NONE
from solver_core.model.constraint import Constraint
from solver_core.model.examples import HUGE, example_origin, example_variable
from solver_core.model.logic.rows import is_true
from solver_core.model.solution import Solution
from solver_core.model.variables import Variable

Ranges = Sequence[tuple[int, int]]  # a set of values: ascending, with both ends included and gaps between


def ranges_of(values: Iterable[int]) -> Ranges:
    ranges: list[tuple[int, int]] = []
    for value in sorted(set(values)):
        ranges.append((ranges.pop()[0] if ranges and ranges[-1][1] == value - 1 else value, value))
    return tuple(ranges)


@dataclass(eq=False)
class Function(Constraint):
    """z is a function of x and y."""

    x: Variable
    y: Variable
    z: Variable

    def value(self, x: int, y: int) -> int | None:
        """None where it is undefined."""
        raise NotImplementedError

    @property
    def variables(self) -> Sequence[Variable]:
        return self.x, self.y, self.z

    def holds(self, solution: Solution) -> bool:
        return solution[self.z] == self.value(solution[self.x], solution[self.y])

    @classmethod
    def example(cls, model: Any, random: Random) -> Constraint:
        origins = random.choice([(0, 0), (0, 0), (0, 0), (4, 3), (-9, 0), (HUGE, 0), (-HUGE, HUGE)])
        x, y = (example_variable(model, random, origin) for origin in origins)
        example = cls(x, random.choice([y, y, y, y, x]), x)
        near = example.value(random.randint(x.low, x.high), random.randint(example.y.low, example.y.high))
        z = example_variable(model, random, near if near and abs(near) < 8 * HUGE else 0)
        example.z = random.choice([z] * 8 + [x, y])
        return example


class Product(Function):
    """z = x · y."""

    kind = "product"
    deciding_rule = "product.bounds"
    default_rules = (deciding_rule,)

    def value(self, x: int, y: int) -> int:
        return x * y


@dataclass(eq=False)
class Quotient(Function):
    """z = x / y, rounded down or else towards zero. y is not zero."""

    kind = "quotient"
    deciding_rule = "quotient.bounds"
    default_rules = (deciding_rule,)

    rounds_down: bool = False

    def value(self, x: int, y: int) -> int | None:
        if y == 0:
            return None
        return x // y if self.rounds_down or (x < 0) == (y < 0) else -(-x // y)

    @classmethod
    def example(cls, model: Any, random: Random) -> Constraint:
        example = super().example(model, random)
        assert isinstance(example, Quotient)
        example.rounds_down = random.random() < 0.5
        return example


class Power(Function):
    """z = x to the power y. For a negative y, that is 1 / x^−y rounded towards zero."""

    kind = "power"
    deciding_rule = "power.bounds"
    default_rules = (deciding_rule,)

    def value(self, x: int, y: int) -> int | None:
        if abs(x) == 1:
            return x ** (y % 2)
        if y < 0:
            return 0 if x else None
        return x ** min(y, 64)  # by then it is beyond every domain, or zero


@dataclass(eq=False)
class Absolute(Constraint):
    """result = |x|."""

    kind = "abs"
    deciding_rule = "abs.bounds"
    default_rules = (deciding_rule,)

    x: Variable
    result: Variable

    @property
    def variables(self) -> Sequence[Variable]:
        return self.x, self.result

    def holds(self, solution: Solution) -> bool:
        return solution[self.result] == abs(solution[self.x])

    @classmethod
    def example(cls, model: Any, random: Random) -> Constraint:
        origin = example_origin(random)
        x, result = example_variable(model, random, origin), example_variable(model, random, abs(origin))
        return cls(x, random.choice([result] * 9 + [x]))


@dataclass(eq=False)
class Member(Constraint):
    """If the flag has the value `when`, or there is no flag, x lies in one of the ranges."""

    kind = "member"
    deciding_rule = "member.ranges"
    default_rules = (deciding_rule,)

    x: Variable
    ranges: Ranges
    flag: Variable | None = None
    when: int = 1

    @property
    def guard(self) -> int:
        return NONE if self.flag is None else self.flag.id + 1 - self.when

    @property
    def variables(self) -> Sequence[Variable]:
        return [self.x] if self.flag is None else [self.x, self.flag]

    def holds(self, solution: Solution) -> bool:
        value = solution[self.x]
        return not is_true(self.guard, solution) or any(low <= value <= high for low, high in self.ranges)

    @classmethod
    def example(cls, model: Any, random: Random) -> Constraint:
        origin = example_origin(random)
        x, flag = example_variable(model, random, origin), random.choice([None, *[model.int_var(0, 1)] * 3])
        values = random.sample(range(origin - 4, origin + 8), random.randint(0, 8))
        return cls(x, ranges_of(values), flag, random.randint(0, 1))
