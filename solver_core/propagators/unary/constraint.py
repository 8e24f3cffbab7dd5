from collections.abc import Iterable
from itertools import pairwise
from random import Random

import numpy as np

from solver_core.engine.domains import MAX_VALUE
from solver_core.errors import ModelError
from solver_core.kernels.struct import IntMatrix, ints
from solver_core.model.constraint import Constraint
from solver_core.model.examples import example_origin
from solver_core.model.expressions import Solution, Task, whole
from solver_core.model.model import Model
from solver_core.propagators.resource.constraint import example_tasks
from solver_core.propagators.unary.pairs import Pairs
from solver_core.propagators.unary.transitions import (
    Matrix,
    ResourceWithTransitions,
    checked_matrix,
    without_shortcuts,
)
from solver_core.setup import Setup

NO_TRANSITIONS = np.zeros((1, 1), np.int64)


class Unary(ResourceWithTransitions):
    """No two of the tasks overlap. `transitions[f][g]` must pass from a task of family f to one of g.

    Without `families`, task i has family i. The attributes of these names cover only `tasks`, with their
    families numbered afresh; without transition times they are all of one family.
    """

    kind = "unary"
    default_rules = ("unary.vilim",)
    deciding_rule = "unary.binary"

    def __init__(
        self, tasks: Iterable[Task], transitions: Matrix | None = None, families: Iterable[int] | None = None
    ) -> None:
        tasks = list(tasks)
        super().__init__(tasks, [1] * len(tasks), 1)
        self.transitions, self.families = NO_TRANSITIONS, ints(len(self.tasks))
        if transitions is not None:
            self._set_transitions(tasks, checked_matrix(transitions), families)
        elif families is not None:
            raise ModelError("families need a matrix of transition times")

    def _set_transitions(self, tasks: list[Task], times: IntMatrix, families: Iterable[int] | None) -> None:
        families = [
            whole(family, "a family") for family in (range(len(times)) if families is None else families)
        ]
        if len(families) != len(tasks):
            raise ModelError(f"{len(tasks)} tasks were given {len(families)} families")
        if not all(0 <= family < len(times) for family in families):
            raise ModelError(f"the transition matrix has the families 0 to {len(times) - 1} only")
        family_of = dict(zip(tasks, families, strict=True))
        used, renumbered = np.unique([family_of[task] for task in self.tasks], return_inverse=True)
        if len(self.tasks) > 1 and (times := times[np.ix_(used, used)]).any():
            if len(self.tasks) * int(times.max()) > MAX_VALUE:
                raise ModelError("a resource's total transition time is beyond 2^60")
            self.transitions, self.families, self.is_plain = times, renumbered, False

    def holds(self, solution: Solution) -> bool:
        spans = zip(map(solution.span, self.tasks), self.families.tolist(), strict=True)
        sequence = sorted((*span, family) for span, family in spans if span and span[0] < span[1])
        return all(
            end + int(self.transitions[family, following]) <= start
            for (_, end, family), (start, _, following) in pairwise(sequence)
        )

    def post_essentials(self, setup: Setup) -> None:
        setup.shared((Pairs, self), lambda: Pairs.post(setup, self))

    def __repr__(self) -> str:
        if self.transitions is NO_TRANSITIONS:
            return super().__repr__()
        return f"{super().__repr__()}, families {self.families}, transitions {self.transitions.tolist()}"

    @classmethod
    def example(cls, model: Model, random: Random) -> Constraint:
        origin, gap, flexible = example_origin(random), random.choice([0, 0, 1, 2]), random.random() < 0.35
        tasks = example_tasks(model, random, origin, parallelism=1, flexible=flexible, gap=gap)
        if not gap:
            return cls(tasks)
        count, within = random.randint(2, len(tasks) + 1), random.choice([0, 0, 0, 1])
        times = [
            [within if f == g else random.randint(gap - 1, 2 * gap + 1) for g in range(count)]
            for f in range(count)
        ]
        return cls(tasks, without_shortcuts(times).tolist(), [random.randrange(count) for _ in tasks])
