from collections.abc import Iterable, Sequence
from random import Random

from solver_core.errors import ModelError
from solver_core.model.constraint import Constraint
from solver_core.model.examples import example_indexes
from solver_core.model.expressions import IntVar, Solution
from solver_core.model.model import Model
from solver_core.model.terms import variables_of


class Inverse(Constraint):
    """Two permutations of 0..n − 1: `forward[i]` is j exactly when `backward[j]` is i."""

    kind = "inverse"
    deciding_rule = "inverse.channel"
    default_rules = (deciding_rule,)

    def __init__(self, forward: Iterable[IntVar], backward: Iterable[IntVar]) -> None:
        self.forward, self.backward = variables_of(forward), variables_of(backward)
        if len(self.forward) != len(self.backward):
            raise ModelError(f"{len(self.forward)} variables cannot be the inverse of {len(self.backward)}")

    @property
    def variables(self) -> Sequence[IntVar]:
        return self.forward + self.backward

    def holds(self, solution: Solution) -> bool:
        forward, backward = ([solution[x] for x in side] for side in (self.forward, self.backward))
        return set(enumerate(forward)) == {(i, j) for j, i in enumerate(backward)}

    @classmethod
    def example(cls, model: Model, random: Random) -> Constraint:
        count = random.randint(1, 4)
        return cls(example_indexes(model, random, count, count), example_indexes(model, random, count, count))
