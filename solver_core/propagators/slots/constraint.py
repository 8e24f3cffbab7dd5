from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from solver_core.model.constraint import Constraint
from solver_core.model.examples import example_origin, example_variable
from solver_core.model.expressions import IntVar, Solution
from solver_core.model.model import Model


@dataclass(eq=False)
class Slots(Constraint):
    """The times whose flag is 1 all differ. Flags are 0 or 1, and several machines may share the times.

    It says the same as a `Unary` of optional unit tasks, but its rule is incremental and makes holes.
    """

    kind = "slots"
    deciding_rule = "slots.forward-checking"
    default_rules = (deciding_rule,)

    times: Sequence[IntVar]
    flags: Sequence[IntVar]

    @property
    def variables(self) -> Sequence[IntVar]:
        return [*self.times, *self.flags]

    def holds(self, solution: Solution) -> bool:
        taken = [solution[time] for time, flag in zip(self.times, self.flags, strict=True) if solution[flag]]
        return len(set(taken)) == len(taken)

    @classmethod
    def example(cls, model: Model, random: Random) -> Constraint:
        origin = example_origin(random)
        times = [example_variable(model, random, origin) for _ in range(random.randint(1, 4))]
        return cls(times, [model.int_var(random.randint(0, 1), 1) for _ in times])
