"""What a model is written in: variables, linear expressions and tasks, with their operators."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from solver_core.errors import ModelError
from solver_core.model.arithmetic import Condition, Precedence, as_condition, compare
from solver_core.model.solution import Solution
from solver_core.model.variables import Computed, Variable, ids, whole

__all__ = ["Expression", "IntVar", "Solution", "Task", "as_expression", "ids", "whole"]


class Expression:
    """A sum of variables times whole numbers, plus a constant. Comparing two gives a constraint.

    `x * y`, `x // y`, `x % y` and `abs(x)` are expressions too. As in Python, `//` rounds down, and `%` has
    the sign of the divisor. A comparison that divides by zero is false.
    """

    __array_ufunc__ = None  # so that a numpy integer on the left defers to us

    def __init__(self, terms: Iterable[tuple[int, IntVar]] = (), constant: int = 0) -> None:
        self.terms, self.constant = tuple(terms), constant

    def merged(self) -> Expression:
        """The same sum, with each variable once and no zero coefficient."""
        totals: dict[IntVar, int] = {}
        for coefficient, x in self.terms:
            totals[x] = totals.get(x, 0) + coefficient
        return Expression(((total, x) for x, total in totals.items() if total), self.constant)

    def bounds(self) -> tuple[int, int]:
        ends = [sorted((coefficient * x.low, coefficient * x.high)) for coefficient, x in self.terms]
        return self.constant + sum(low for low, _ in ends), self.constant + sum(high for _, high in ends)

    def __add__(self, other: Expression | int) -> Expression:
        other = as_expression(other)
        return Expression(self.terms + other.terms, self.constant + other.constant)

    def __mul__(self, factor: Expression | int) -> Expression:
        if isinstance(factor, Expression):
            if factor.terms:
                return Operation("*", self, factor) if self.terms else factor * self.constant
            factor = factor.constant
        factor = whole(factor, "a coefficient")
        return Expression(((factor * a, x) for a, x in self.terms), factor * self.constant)

    __radd__, __rmul__ = __add__, __mul__

    def __floordiv__(self, divisor: Expression | int) -> Expression:
        return Operation("//", self, as_expression(divisor))

    def __rfloordiv__(self, dividend: int) -> Expression:
        return as_expression(dividend) // self

    def __mod__(self, divisor: Expression | int) -> Expression:
        return Operation("%", self, as_expression(divisor))

    def __rmod__(self, dividend: int) -> Expression:
        return as_expression(dividend) % self

    def __abs__(self) -> Expression:
        return Operation("abs", self)

    def __neg__(self) -> Expression:
        return self * -1

    def __sub__(self, other: Expression | int) -> Expression:
        return self + -as_expression(other)

    def __rsub__(self, other: int) -> Expression:
        return -self + other

    def __le__(self, other: Expression | int) -> Condition:
        return compare(self - other, "<=")

    def __ge__(self, other: Expression | int) -> Condition:
        return compare(-self + other, "<=")

    def __lt__(self, other: Expression | int) -> Condition:
        return self + 1 <= other

    def __gt__(self, other: Expression | int) -> Condition:
        return self - 1 >= other

    def __eq__(self, other: Expression | int) -> Condition:  # type: ignore[override]
        return compare(self - other, "==")

    def __ne__(self, other: Expression | int) -> Condition:  # type: ignore[override]
        return compare(self - other, "!=")

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return " + ".join([*(f"{a}*{x.name}" for a, x in self.terms), str(self.constant)])


def as_expression(value: Expression | int) -> Expression:
    return value if isinstance(value, Expression) else Expression((), whole(value, "a constant"))


class Operation(Expression, Computed):
    def __init__(self, operator: Literal["*", "//", "%", "abs"], *operands: Expression) -> None:
        super().__init__([(1, self)])  # type: ignore[list-item]
        self.operator, self.operands = operator, operands
        self.name = f"({f' {operator} '.join(f'({each!r:.80})' for each in operands)})"
        (low, high), (least, most) = operands[0].bounds(), operands[-1].bounds()
        if operator == "abs":
            self.name, ends = f"abs{self.name[1:-1]}", [max(0, low, -high), max(-low, high)]
        elif operator == "*":
            ends = [a * b for a in (low, high) for b in (least, most)]
        elif least == most == 0:
            raise ModelError(f"{self.name} divides by zero")
        elif operator == "%":
            ends = [min(0, least + 1), max(0, most - 1)]
        else:  # `Lowering` divides by 1 in place of 0
            divisors = [b or 1 for b in (least, -1, 0, 1, most) if least <= b <= most]
            ends = [a // b for a in (low, high) for b in divisors]
        self.low, self.high = min(ends, default=0), max(ends, default=0)

    def apply(self, *values: int) -> int:
        x, y = values[0], values[-1]
        if self.operator in ("*", "abs"):
            return x * y if self.operator == "*" else abs(x)
        return x // y if self.operator == "//" else x % y


class IntVar(Expression, Variable):
    """Made by `Model.int_var`. `id` is the number by which kernels know it."""

    def __init__(self, id: int, low: int, high: int, values: frozenset[int] | None, name: str) -> None:
        Variable.__init__(self, id, low, high, values, name)
        self.terms, self.constant = ((1, self),), 0

    def __or__(self, other: Condition | IntVar) -> Condition:
        return as_condition(self) | other

    def __and__(self, other: Condition | IntVar) -> Condition:
        return as_condition(self) & other

    __ror__, __rand__ = __or__, __and__

    def __invert__(self) -> Condition:
        return ~as_condition(self)

    def implies(self, other: Condition | IntVar) -> Condition:
        """For a variable in 0..1: if it is 1, the other holds."""
        return as_condition(self).implies(other)

    def __repr__(self) -> str:
        return self.name


@dataclass(eq=False, slots=True)
class Task:
    """Made by `Model.task`. It occupies [start, end), unless it is absent.

    The start of an absent task is still a variable: constraints written on it hold either way.
    """

    start: IntVar
    duration: int  # the shortest, if it has a `length`
    presence: IntVar | None = None  # of an optional task: 1 if it takes place, else 0
    length: IntVar | None = None  # a variable duration
    finish: IntVar | None = None  # start + length

    @property
    def is_plain(self) -> bool:
        """Whether it certainly takes place, and lasts exactly `duration`."""
        return self.presence is None and self.length is None

    @property
    def longest(self) -> int:
        return self.duration if self.length is None else self.length.high

    @property
    def end(self) -> Expression:
        return self.start + self.duration if self.finish is None else self.finish

    @property
    def anchored_end(self) -> tuple[IntVar, int]:
        """The end as a variable and an offset."""
        return (self.start, self.duration) if self.finish is None else (self.finish, 0)

    @property
    def variables(self) -> list[IntVar]:
        return [x for x in (self.start, self.presence, self.length, self.finish) if x is not None]

    def before(self, other: Task, delay: int = 0) -> Condition:
        """The constraint `self.end + delay <= other.start`, waived if either task is absent."""
        (end, offset), delay = self.anchored_end, whole(delay, "a delay")
        if self.presence is None and other.presence is None:
            return Precedence(end, other.start, offset + delay)
        lateness = self.end + delay - other.start
        absences = sum(1 - task.presence for task in (self, other) if task.presence is not None)
        return lateness <= max(0, lateness.bounds()[1]) * absences
