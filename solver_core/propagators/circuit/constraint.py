from collections.abc import Iterable, Sequence
from random import Random

from solver_core.model.constraint import Constraint
from solver_core.model.examples import example_indexes
from solver_core.model.expressions import IntVar, Solution
from solver_core.model.model import Model
from solver_core.model.terms import variables_of


class Circuit(Constraint):
    """Going from each i to `successors[i]` visits all of 0..n − 1 in one tour."""

    kind = "circuit"
    deciding_rule = "circuit.paths"
    default_rules = (deciding_rule,)

    def __init__(self, successors: Iterable[IntVar]) -> None:
        self.successors = variables_of(successors)

    @property
    def variables(self) -> Sequence[IntVar]:
        return self.successors

    def holds(self, solution: Solution) -> bool:
        unvisited, node = {i: solution[x] for i, x in enumerate(self.successors)}, 0
        while node in unvisited:
            node = unvisited.pop(node)
        return node == 0 and not unvisited

    @classmethod
    def example(cls, model: Model, random: Random) -> Constraint:
        count = random.randint(1, 6)
        return cls(example_indexes(model, random, count, count))
