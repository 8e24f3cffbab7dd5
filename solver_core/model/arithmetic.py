"""The constraints that comparisons, their connectives, `Model.maximum` and `Model.minimum` stand for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Any, Literal

from solver_core.errors import ModelError
from solver_core.model.constraint import Constraint
from solver_core.model.examples import VariableSource, example_origin, example_variable
from solver_core.model.left_shift import LeftShift
from solver_core.model.solution import Solution
from solver_core.model.variables import Computed, Variable, WeightedSum, variables_in

Relation = Literal["<=", "==", "!="]


class Condition(Constraint):
    """A comparison, or comparisons joined by `&`, `|`, `~` and `implies`. A variable in 0..1 is one too."""

    def __or__(self, other: Any) -> Condition:
        parts = self, as_condition(other)
        return Either(
            [each for part in parts for each in (part.options if isinstance(part, Either) else [part])]
        )

    def __and__(self, other: Any) -> Condition:
        return ~(~self | ~as_condition(other))

    __ror__, __rand__ = __or__, __and__

    def __invert__(self) -> Condition:
        return self.inner if isinstance(self, Not) else Not(self)

    def implies(self, other: Any) -> Condition:
        """If this holds, so does the other."""
        return ~self | other


def as_condition(item: Any) -> Condition:
    if isinstance(item, Condition):
        return item
    if isinstance(item, bool):
        return Not(Either([])) if item else Either([])
    if isinstance(item, Variable) and item.low >= 0 and item.high <= 1:
        return item >= 1  # type: ignore[operator,return-value]
    raise ModelError(
        f"expected a comparison or a variable within 0..1, not {item!r:.80}; "
        "a comparison beside & or | needs brackets"
    )


class Formula(Condition):
    """A condition that no rule enforces as it stands. `Model.add` breaks it down."""


@dataclass(eq=False)
class Either(Formula):
    options: Sequence[Condition]

    @property
    def variables(self) -> Sequence[Variable]:
        return [x for each in self.options for x in each.variables]

    def holds(self, solution: Solution) -> bool:
        return any(each.holds(solution) for each in self.options)


@dataclass(eq=False)
class Not(Formula):
    inner: Condition

    @property
    def variables(self) -> Sequence[Variable]:
        return self.inner.variables

    def holds(self, solution: Solution) -> bool:
        return not self.inner.holds(solution)


@dataclass(eq=False)
class Comparison(Formula):
    """As `Linear`, with terms that are computed. It is false if it divides by zero."""

    expression: WeightedSum
    relation: Relation

    @property
    def variables(self) -> Sequence[Variable]:
        return variables_in(self.expression)

    def holds(self, solution: Solution) -> bool:
        try:
            return Linear(self.expression, self.relation).holds(solution)
        except ZeroDivisionError:
            return False


@dataclass(eq=False)
class Precedence(Condition):
    """first + gap ≤ second."""

    kind = "precedence"
    deciding_rule = "precedence.bounds"
    default_rules = (deciding_rule,)

    first: Variable
    second: Variable
    gap: int

    @property
    def variables(self) -> Sequence[Variable]:
        return self.first, self.second

    def holds(self, solution: Solution) -> bool:
        return solution[self.first] + self.gap <= solution[self.second]

    @classmethod
    def example(cls, model: VariableSource[Any], random: Random) -> Constraint:
        origin = example_origin(random)
        pool = [example_variable(model, random, origin) for _ in range(3)]
        return cls(random.choice(pool), random.choice(pool), random.randint(-3, 4))

    def survives_left_shift(self, shift: LeftShift) -> bool:
        return shift.order(self.first, self.second, self.gap)


@dataclass(eq=False)
class Linear(Condition):
    """`expression` stands in `relation` to zero."""

    kind = "linear"
    deciding_rule = "linear.bounds"
    default_rules = (deciding_rule,)

    expression: WeightedSum
    relation: Relation
    defines: Variable | None = None  # a variable made only to equal the rest of the expression

    @property
    def variables(self) -> Sequence[Variable]:
        return [x for _, x in self.expression.terms]

    def holds(self, solution: Solution) -> bool:
        value = solution[self.expression]
        return {"<=": value <= 0, "==": value == 0, "!=": value != 0}[self.relation]

    @classmethod
    def example(cls, model: VariableSource[Any], random: Random) -> Constraint:
        origin = example_origin(random)
        pool = [example_variable(model, random, origin) for _ in range(4)]
        if random.random() < 0.15:
            x, y, z = (random.choice([1, -1]) * (each - origin) for each in pool[:3])
            return x + y + z == random.randint(-4, 4)
        terms = [random.randint(-3, 3) * (random.choice(pool) - origin) for _ in range(random.randint(1, 4))]
        total = sum(terms[1:], terms[0]) + random.randint(-6, 6)
        return cls(total.merged(), random.choice(["<=", "==", "!="]))

    def survives_left_shift(self, shift: LeftShift) -> bool:
        terms = [(a, x) for a, x in self.expression.terms if x is not self.defines]
        falls = all(a > 0 and shift.falls(x) for a, x in terms)
        if self.defines is not None:
            return shift.define(self.defines, falls)
        return self.relation == "<=" and (falls or (len(terms) == 1 and shift.is_free(terms[0][1])))


def compare(difference: WeightedSum, relation: Relation) -> Condition:
    if any(isinstance(x, Computed) for _, x in difference.terms):
        return Comparison(difference, relation)
    difference = difference.merged()
    by_sign = dict(difference.terms)
    if relation == "<=" and len(difference.terms) == 2 and by_sign.keys() == {1, -1}:
        return Precedence(by_sign[1], by_sign[-1], difference.constant)
    return Linear(difference, relation)


@dataclass(eq=False)
class Extreme(Constraint):
    """`result` is made to equal one `x + offset` of the terms."""

    result: Variable
    terms: Sequence[tuple[Variable, int]]

    @property
    def variables(self) -> Sequence[Variable]:
        return [self.result, *(x for x, _ in self.terms)]

    @classmethod
    def example(cls, model: VariableSource[Any], random: Random) -> Constraint:
        origin = example_origin(random)
        result, *pool = (example_variable(model, random, origin) for _ in range(4))
        return cls(
            result, [(random.choice(pool), random.randint(-2, 2)) for _ in range(random.randint(1, 4))]
        )


class Maximum(Extreme):
    """`result` is made to equal the largest `x + offset` of the terms."""

    kind = "max"
    deciding_rule = "max.bounds"
    default_rules = (deciding_rule,)

    def holds(self, solution: Solution) -> bool:
        return solution[self.result] == max(solution[x] + offset for x, offset in self.terms)

    def survives_left_shift(self, shift: LeftShift) -> bool:
        return shift.define(self.result, all(shift.falls(x) for x, _ in self.terms))


class Minimum(Extreme):
    """`result` is made to equal the smallest `x + offset` of the terms."""

    kind = "min"
    deciding_rule = "min.bounds"
    default_rules = (deciding_rule,)

    def holds(self, solution: Solution) -> bool:
        return solution[self.result] == min(solution[x] + offset for x, offset in self.terms)
