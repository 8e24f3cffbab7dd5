from collections.abc import Sequence
from random import Random

from solver_core.errors import ModelError
from solver_core.model import terms
from solver_core.model.arithmetic import Linear, Precedence
from solver_core.model.constraint import Constraint
from solver_core.model.expressions import IntVar, Solution
from solver_core.model.model import Model
from solver_core.model.variables import Variable


class Reified(Constraint):
    """`flag` is 1 if the comparison holds, and 0 if not: `Reified(flag, x + 2 <= y)`."""

    kind = "reified"
    deciding_rule = "reified.bounds"
    default_rules = (deciding_rule,)

    def __init__(self, flag: IntVar, comparison: Constraint) -> None:
        if isinstance(comparison, Precedence):
            first, second = terms.variables_of(comparison.variables)
            comparison = Linear((first + comparison.gap - second).merged(), "<=")
        if not isinstance(comparison, Linear):
            raise ModelError(f"only a comparison can be reified, not {comparison!r}")
        self.flag, self.comparison = terms.flag(flag), comparison

    @property
    def variables(self) -> Sequence[Variable]:
        return [self.flag, *self.comparison.variables]

    def holds(self, solution: Solution) -> bool:
        return solution[self.flag] == self.comparison.holds(solution)

    @classmethod
    def example(cls, model: Model, random: Random) -> Constraint:
        example = random.choice([Linear.example, Linear.example, Precedence.example])
        return cls(model.int_var(0, 1), example(model, random))
