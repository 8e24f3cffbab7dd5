"""Small constraints, held many to an object. A row names its variables by their `id`.

A guard is the `id` of a variable in 0..1, which is true at 1; or that `id` plus one, which is true at 0.
Where a row may have none, NONE stands for a guard that is always true.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from random import Random
from typing import Any, Generic, NamedTuple, TypeVar

from solver_core.engine.domains import NONE
from solver_core.model.constraint import Constraint
from solver_core.model.examples import example_origin, example_variable
from solver_core.model.solution import Solution
from solver_core.model.variables import Variable

Row = TypeVar("Row")


def is_true(guard: int, solution: Solution) -> bool:
    return guard == NONE or solution.values[guard >> 1] != guard & 1


class Rows(Constraint, Generic[Row]):
    """Every row holds."""

    def __init__(self, known: Sequence[Variable], rows: Iterable[Row] = ()) -> None:
        """`known` has the variables of the model."""
        self.known, self.rows = known, list(rows)

    @staticmethod
    def scope_of(row: Row) -> Sequence[int]:
        """Its variables and its guard, which may be NONE."""
        raise NotImplementedError

    @staticmethod
    def row_holds(row: Row, solution: Solution) -> bool:
        raise NotImplementedError

    @classmethod
    def example_row(cls, flags: list[int], pool: list[Variable], origin: int, random: Random) -> Row:
        raise NotImplementedError

    @property
    def variables(self) -> Sequence[Variable]:
        return [self.known[x >> 1] for x in sorted(set(self.mentions()))]

    def mentions(self) -> Iterable[int]:
        return [x & ~1 for row in self.rows for x in self.scope_of(row) if x != NONE]

    def holds(self, solution: Solution) -> bool:
        return all(self.row_holds(row, solution) for row in self.rows)

    @classmethod
    def example(cls, model: Any, random: Random) -> Constraint:
        origin = example_origin(random) // 4
        flags = [model.int_var(0, 1).id + random.randint(0, 1) for _ in range(2)]
        pool = [example_variable(model, random, origin) for _ in range(3)]
        rows = [cls.example_row(flags, pool, origin, random) for _ in range(random.randint(1, 4))]
        return cls(model.variables, rows)

    def __repr__(self) -> str:
        return f"{self.kind} {self.rows[:20]}"


def _example_guard(flags: list[int], random: Random) -> int:
    return NONE if random.random() < 0.25 else random.choice(flags) ^ random.randint(0, 1)


class _GuardRows(Rows[Sequence[int]]):
    @staticmethod
    def scope_of(row: Sequence[int]) -> Sequence[int]:
        return row


class Clauses(_GuardRows):
    """In each row, some guard is true."""

    kind = "clauses"
    deciding_rule = "clauses.watched"
    default_rules = (deciding_rule,)

    @staticmethod
    def row_holds(row: Sequence[int], solution: Solution) -> bool:
        return any(is_true(guard, solution) for guard in row)

    @classmethod
    def example(cls, model: Any, random: Random) -> Constraint:
        flags = [model.int_var(0, int(random.random() < 0.9)).id for _ in range(7)]
        sizes = random.choices([0, 1, 2, 3, 4, 6], [0.1, 1, 10, 15, 10, 5], k=random.randint(1, 12))
        rows = [[random.choice(flags) + random.randint(0, 1) for _ in range(size)] for size in sizes]
        return cls(model.variables, rows)


class Parities(_GuardRows):
    """In each row, an odd number of guards is true. It has one or more, on different variables."""

    kind = "parities"
    deciding_rule = "parities.last-variable"
    default_rules = (deciding_rule,)

    @staticmethod
    def row_holds(row: Sequence[int], solution: Solution) -> bool:
        return sum(is_true(guard, solution) for guard in row) % 2 == 1

    @classmethod
    def example(cls, model: Any, random: Random) -> Constraint:
        flags = [model.int_var(0, 1).id for _ in range(6)]
        rows = [random.sample(flags, random.randint(1, 5)) for _ in range(random.randint(1, 3))]
        return cls(model.variables, [[x + random.randint(0, 1) for x in row] for row in rows])


class Sum(NamedTuple):
    """Each variable occurs once, and no weight is zero."""

    guard: int
    weights: Sequence[int]
    variables: Sequence[int]
    constant: int

    def total(self, solution: Solution) -> int:
        return sum(a * solution.values[x >> 1] for a, x in zip(self.weights, self.variables, strict=True))


class _SumRows(Rows[Sum]):
    @staticmethod
    def scope_of(row: Sum) -> Sequence[int]:
        return (row.guard, *row.variables)

    @classmethod
    def example_row(cls, flags: list[int], pool: list[Variable], origin: int, random: Random) -> Sum:
        origins = {x.id: origin for x in pool} | {flags[0] & ~1: 0}
        variables = random.sample(sorted(origins), random.randint(1, 4))
        weights = random.choices([-3, -2, -1, -1, -1, 1, 1, 1, 2], k=len(variables))
        middle = sum(a * origins[x] for a, x in zip(weights, variables, strict=True))
        return Sum(_example_guard(flags, random), weights, variables, middle + random.randint(-3, 4))


class Sums(_SumRows):
    """In each row, if the guard is true, the weighted sum is at most the constant."""

    kind = "sums"
    deciding_rule = "sums.bounds"
    default_rules = (deciding_rule,)

    @staticmethod
    def row_holds(row: Sum, solution: Solution) -> bool:
        return not is_true(row.guard, solution) or row.total(solution) <= row.constant


class Disequalities(_SumRows):
    """In each row, if the guard is true, the weighted sum differs from the constant."""

    kind = "disequalities"
    deciding_rule = "disequalities.last-variable"
    default_rules = (deciding_rule,)

    @staticmethod
    def row_holds(row: Sum, solution: Solution) -> bool:
        return not is_true(row.guard, solution) or row.total(solution) != row.constant


class Equality(NamedTuple):
    guard: int
    x: int
    y: int  # another variable
    offset: int


class Equalities(Rows[Equality]):
    """In each row, if the guard is true, x = y + offset."""

    kind = "equalities"
    deciding_rule = "equalities.domain"
    default_rules = (deciding_rule,)

    @staticmethod
    def scope_of(row: Equality) -> Sequence[int]:
        return row[:3]

    @staticmethod
    def row_holds(row: Equality, solution: Solution) -> bool:
        x, y = solution.values[row.x >> 1], solution.values[row.y >> 1]
        return not is_true(row.guard, solution) or x == y + row.offset

    @classmethod
    def example_row(cls, flags: list[int], pool: list[Variable], origin: int, random: Random) -> Equality:
        x, y = random.sample(pool, 2)
        return Equality(_example_guard(flags, random), x.id, y.id, random.randint(-2, 2))


class Indicator(NamedTuple):
    x: int
    value: int
    forces: int  # a guard under which x has the value, or NONE for no such guard
    forbids: int  # likewise, one under which it has not


class Indicators(Rows[Indicator]):
    """In each row, one guard gives a variable a value, and another takes that value away."""

    kind = "indicators"
    deciding_rule = "indicators.domain"
    default_rules = (deciding_rule,)

    @staticmethod
    def scope_of(row: Indicator) -> Sequence[int]:
        return row.x, row.forces, row.forbids

    @staticmethod
    def row_holds(row: Indicator, solution: Solution) -> bool:
        broken = row.forbids if solution.values[row.x >> 1] == row.value else row.forces
        return broken == NONE or not is_true(broken, solution)

    @classmethod
    def example_row(cls, flags: list[int], pool: list[Variable], origin: int, random: Random) -> Indicator:
        x, guard = random.choice(pool[:2]), random.choice(flags)
        forces, forbids = random.choice([(guard, guard ^ 1), (guard, NONE), (NONE, guard)])
        return Indicator(x.id, random.randint(x.low - 1, x.high), forces, forbids)
