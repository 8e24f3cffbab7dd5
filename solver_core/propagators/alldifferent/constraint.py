from collections.abc import Iterable, Sequence
from random import Random

from solver_core.model.constraint import Constraint
from solver_core.model.examples import example_crowd, example_origin
from solver_core.model.expressions import Expression, IntVar, Solution
from solver_core.model.model import Model
from solver_core.model.terms import shifted


class AllDifferent(Constraint):
    """No two of the terms are equal. A term is a variable, or a variable plus a constant."""

    kind = "alldifferent"
    deciding_rule = "alldifferent.forward-checking"
    default_rules = (deciding_rule, "alldifferent.bounds")

    def __init__(self, terms: Iterable[Expression]) -> None:
        self.terms = [shifted(term) for term in terms]
        self.offsets = [offset for _, offset in self.terms]

    @property
    def variables(self) -> Sequence[IntVar]:
        return [x for x, _ in self.terms]

    def holds(self, solution: Solution) -> bool:
        return len({solution[x] + offset for x, offset in self.terms}) == len(self.terms)

    @classmethod
    def example(cls, model: Model, random: Random) -> Constraint:
        origin = example_origin(random)
        crowd = example_crowd(model, random, random.randint(1, 7), origin)
        # A distant value puts the crowd across the border between two words.
        outlier = [model.int_var_from([origin - 61, origin])] if random.random() < 0.3 else []
        return cls(x + random.choice([0, 0, 0, 0, 1, -1]) for x in crowd + outlier)
