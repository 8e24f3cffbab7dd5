"""What the rules that multiply demands by times have in common."""

from solver_core.engine.domains import MAX_VALUE
from solver_core.engine.queue import Priority
from solver_core.errors import ModelError
from solver_core.propagators.resource.rule import ResourceRule
from solver_core.propagators.resource.tasks import Tasks


def refuse_energy_overflow(tasks: Tasks) -> None:
    if tasks.capacity * max(tasks.farthest, sum(tasks.duration.tolist())) > MAX_VALUE:
        raise ModelError(
            f"the capacity {tasks.capacity} times the horizon or the total duration is beyond 2^60: "
            "use smaller units, or only cumulative.time-table"
        )


class EnergyRule(ResourceRule):
    """A rule that multiplies demands by times."""

    priority = Priority.QUADRATIC

    def __init__(self, tasks: Tasks) -> None:
        refuse_energy_overflow(tasks)
        super().__init__(tasks)
