from collections.abc import Iterable, Sequence
from random import Random
from typing import Any

from solver_core.errors import ModelError
from solver_core.model.constraint import Constraint
from solver_core.model.examples import example_origin
from solver_core.model.expressions import Expression, IntVar, Solution, Task, whole
from solver_core.model.model import Model
from solver_core.model.terms import variables_of
from solver_core.propagators.resource.constraint import Resource, example_tasks

Amount = IntVar | int


def least(amount: Amount) -> int:
    return amount.low if isinstance(amount, IntVar) else amount


def most(amount: Amount) -> int:
    return amount.high if isinstance(amount, IntVar) else amount


def _amount(given: Any, what: str) -> Amount:
    return variables_of([given])[0] if isinstance(given, Expression) else whole(given, what)


class VariableCumulative(Constraint):
    """What `Cumulative` makes if a demand or the capacity is a variable."""

    kind = "variable-cumulative"
    deciding_rule = "variable-cumulative.profile"
    default_rules = (deciding_rule,)

    def __init__(self, tasks: Iterable[Task], demands: Iterable[Amount], capacity: Amount) -> None:
        tasks, demands = list(tasks), [_amount(demand, "a demand") for demand in demands]
        self.capacity = _amount(capacity, "a capacity")
        if min(map(least, [self.capacity, *demands])) < 0:
            raise ModelError("demands and capacities cannot be negative")
        self.tasks = Resource(tasks, map(most, demands), most(self.capacity)).tasks
        demand_of = dict(zip(tasks, demands, strict=True))
        self.demands = [demand_of[task] for task in self.tasks]

    @property
    def variables(self) -> Sequence[IntVar]:
        amounts = [x for x in (*self.demands, self.capacity) if isinstance(x, IntVar)]
        return [x for task in self.tasks for x in task.variables] + amounts

    def holds(self, solution: Solution) -> bool:
        *demands, capacity = (
            solution[x] if isinstance(x, IntVar) else x for x in (*self.demands, self.capacity)
        )
        return Resource(self.tasks, demands, capacity).holds(solution)

    @classmethod
    def example(cls, model: Model, random: Random) -> Constraint:
        tasks = example_tasks(model, random, example_origin(random), 2, flexible=random.random() < 0.4)[:4]

        def amount(low: int) -> Amount:
            return model.int_var(low, low + random.randint(1, 2)) if random.random() < 0.5 else low + 1

        return cls(tasks, [amount(random.randint(0, 2)) for _ in tasks], amount(random.randint(0, 3)))

    def __repr__(self) -> str:
        return f"capacity {self.capacity} for {list(zip(self.tasks, self.demands, strict=True))}"
