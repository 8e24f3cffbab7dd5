from solver_core.propagators.cumulative.energy import refuse_energy_overflow
from solver_core.propagators.resource.overload import Overload
from solver_core.propagators.resource.tasks import Tasks
from solver_core.rules import rule, rule_set


@rule("cumulative.overload", cost="O(n log n)", source="Wolf and Schrader 2005")
class CumulativeOverload(Overload):
    """Fails if a set of tasks needs more energy than its window holds."""

    def __init__(self, tasks: Tasks) -> None:
        refuse_energy_overflow(tasks)
        super().__init__(tasks)


rule_set(
    "cumulative.fully-elastic",
    ["cumulative.overload"],
    "Fails if the energies cannot be poured into their windows, which is exactly overload checking.",
)
