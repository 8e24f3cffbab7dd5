import functools
import itertools
from collections.abc import Iterable, Mapping, Sequence
from random import Random

import numpy as np
from numpy.typing import NDArray

from solver_core.errors import ModelError
from solver_core.model.constraint import Constraint
from solver_core.model.examples import example_crowd, example_origin
from solver_core.model.expressions import IntVar, Solution, whole
from solver_core.model.model import Model
from solver_core.model.terms import flag, variables_of

Pair = tuple[int, int]


class AllDiffPrec(Constraint):
    """The variables differ, and for each pair (i, j) of `precedences`, the i-th is below the j-th.

    `before` generalises it to precedences that are variables: `before[i, j]` is 1 if the i-th is below the
    j-th, and 0 if it is above. It need not have every pair.
    """

    kind = "alldiffprec"
    deciding_rule = "alldiffprec.decomposition"
    default_rules = ("alldiffprec.bessiere",)

    def __init__(
        self,
        variables: Iterable[IntVar],
        precedences: Iterable[Pair] = (),
        before: Mapping[Pair, IntVar] | None = None,
    ) -> None:
        self.members = variables_of(variables)
        self.precedences = [self._pair(pair) for pair in precedences]
        self.before = {self._pair(pair): flag(x) for pair, x in (before or {}).items()}

    def _pair(self, pair: Pair) -> Pair:
        i, j = (whole(position, "a position") for position in pair)
        if i == j or not (0 <= i < len(self.members) and 0 <= j < len(self.members)):
            raise ModelError(
                f"a precedence needs two different positions below {len(self.members)}, not {pair}"
            )
        return i, j

    @property
    def variables(self) -> Sequence[IntVar]:
        return [*self.members, *self.before.values()]

    @functools.cached_property
    def closure(self) -> NDArray[np.bool_]:
        """Entry (i, j) tells whether a chain of the fixed precedences leads from i to j."""
        leads = np.zeros((len(self.members),) * 2, bool)
        for pair in self.precedences:
            leads[pair] = True
        for k in range(len(leads)):
            leads[leads[:, k]] |= leads[k]
        return leads

    def holds(self, solution: Solution) -> bool:
        values = [solution[x] for x in self.members]
        return (
            len(set(values)) == len(values)
            and all(values[i] < values[j] for i, j in self.precedences)
            and all(solution[x] == (values[i] < values[j]) for (i, j), x in self.before.items())
        )

    @classmethod
    def example(cls, model: Model, random: Random) -> Constraint:
        members = example_crowd(model, random, random.randint(2, 6), example_origin(random))
        pairs = list(itertools.permutations(range(len(members)), 2))
        middle = [(x.low + x.high, i) for i, x in enumerate(members)]
        chance = random.choice([0.15, 0.4])
        precedences = [
            (i, j) for i, j in pairs if random.random() < (chance if middle[i] < middle[j] else 0.01)
        ]
        undecided = random.sample(pairs, min(len(pairs), random.choice([0, 0, 2, 4])))
        return cls(members, precedences, {pair: model.int_var(0, 1) for pair in undecided})
