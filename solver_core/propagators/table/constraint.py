from collections.abc import Iterable, Sequence
from random import Random

from solver_core.errors import ModelError
from solver_core.model.constraint import Constraint
from solver_core.model.examples import example_origin, example_variable
from solver_core.model.expressions import IntVar, Solution
from solver_core.model.model import Model
from solver_core.model.terms import constants, variables_of


class Table(Constraint):
    """The variables take the values of one of the rows."""

    kind = "table"
    deciding_rule = "table.compact"
    default_rules = (deciding_rule,)

    def __init__(self, variables: Iterable[IntVar], rows: Iterable[Iterable[int]]) -> None:
        self.columns = variables_of(variables)
        self.rows = dict.fromkeys(tuple(constants(row, "a table's value")) for row in rows)  # an ordered set
        for row in self.rows:
            if len(row) != len(self.columns):
                raise ModelError(f"a table on {len(self.columns)} variables has a row of {len(row)} values")

    @property
    def variables(self) -> Sequence[IntVar]:
        return self.columns

    def holds(self, solution: Solution) -> bool:
        return tuple(solution[x] for x in self.columns) in self.rows

    @classmethod
    def example(cls, model: Model, random: Random) -> Constraint:
        origin = example_origin(random)
        columns = [example_variable(model, random, origin) for _ in range(random.randint(1, 3))]
        count = random.choice([0, 3, 10, 30, 200])
        return cls(columns, [[random.randint(x.low - 1, x.high + 1) for x in columns] for _ in range(count)])
