from collections.abc import Iterable
from random import Random

from solver_core.model.constraint import Constraint
from solver_core.model.examples import example_origin
from solver_core.model.expressions import Expression, Task
from solver_core.model.model import Model
from solver_core.propagators.resource.constraint import Resource, example_tasks
from solver_core.propagators.variable_cumulative.constraint import Amount, VariableCumulative


class Cumulative(Resource):
    """The running tasks never demand more than the capacity. Demands and capacity may be variables."""

    kind = "cumulative"
    deciding_rule = "cumulative.time-table"
    default_rules = (deciding_rule,)

    def __init__(self, tasks: Iterable[Task], demands: Iterable[Amount], capacity: Amount) -> None:
        demands = list(demands)
        if any(isinstance(amount, Expression) for amount in (*demands, capacity)):
            # It becomes another kind, so that nothing written for constant demands can mistake it for one.
            self.__class__ = VariableCumulative  # type: ignore[assignment]
            VariableCumulative.__init__(self, tasks, demands, capacity)  # type: ignore[arg-type]
        else:
            super().__init__(tasks, demands, capacity)  # type: ignore[arg-type]

    @classmethod
    def example(cls, model: Model, random: Random) -> Constraint:
        origin, capacity = example_origin(random), random.choice([0, 1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 6])
        tasks = example_tasks(model, random, origin, random.choice([1, 2]), flexible=random.random() < 0.3)
        demands = [random.randint(min(1, capacity), capacity) for _ in tasks]
        if random.random() < 0.3:
            demands[0] = random.choice([0, 0, capacity + 1])
        scale = random.choice([1, 1, 2**40]) if origin == 0 else 1
        return cls(tasks, [scale * demand for demand in demands], scale * capacity)
