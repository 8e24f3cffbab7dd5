from collections.abc import Iterable, Sequence
from random import Random
from typing import NamedTuple

from solver_core.errors import ModelError
from solver_core.model.constraint import Constraint
from solver_core.model.examples import example_indexes
from solver_core.model.expressions import IntVar, Solution
from solver_core.model.model import Model
from solver_core.model.terms import constants, variables_of


class PrefixBound(NamedTuple):
    value: int
    length: int
    low: int
    high: int


class NestedGCC(Constraint):
    """For each (value, length, low, high), `low` to `high` of the first `length` variables take the value."""

    kind = "nested-gcc"
    deciding_rule = "nested-gcc.decomposition"
    default_rules = ("nested-gcc.forward-checking",)

    def __init__(self, variables: Iterable[IntVar], bounds: Iterable[Sequence[int]]) -> None:
        self.sequence, self.bounds = variables_of(variables), []
        for bound in bounds:
            numbers = constants(bound, "a part of a bound")
            if len(numbers) != 4 or not 0 <= numbers[1] <= len(self.sequence):
                raise ModelError(
                    f"expected (value, length up to {len(self.sequence)}, low, high), not {bound}"
                )
            self.bounds.append(PrefixBound(*numbers))

    @property
    def variables(self) -> Sequence[IntVar]:
        return self.sequence

    def holds(self, solution: Solution) -> bool:
        values = [solution[x] for x in self.sequence]
        return all(low <= values[:length].count(value) <= high for value, length, low, high in self.bounds)

    @classmethod
    def example(cls, model: Model, random: Random) -> Constraint:
        sequence, bounds = example_indexes(model, random, random.randint(1, 7), random.randint(2, 3)), []
        hidden = [random.choice(sorted(x.values or ())) for x in sequence]
        for _ in range(random.randint(0, 7)):
            value, length = random.choice([*hidden, *hidden, 1, 5]), random.randint(0, len(sequence))
            count = hidden[:length].count(value) + random.choice([0] * 12 + [-1, 1])
            bounds.append((value, length, count - random.choice([0, 1, 9]), count + random.choice([0, 1, 9])))
        return cls(sequence, bounds)
