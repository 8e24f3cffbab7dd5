from collections.abc import Iterable
from random import Random

from solver_core.model.constraint import Constraint
from solver_core.model.examples import example_origin
from solver_core.model.expressions import Task
from solver_core.model.model import Model
from solver_core.propagators.resource.constraint import Resource, example_tasks


class Unary(Resource):
    """No two of the tasks overlap."""

    kind = "unary"
    default_rules = ("unary.vilim",)
    deciding_rule = "unary.binary"

    def __init__(self, tasks: Iterable[Task]) -> None:
        tasks = list(tasks)
        super().__init__(tasks, [1] * len(tasks), 1)

    @classmethod
    def example(cls, model: Model, random: Random) -> Constraint:
        return cls(example_tasks(model, random, example_origin(random), parallelism=1))
