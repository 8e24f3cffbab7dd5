from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.kernels.bits import lowest_one
from solver_core.kernels.lanes import LANES, lanes
from solver_core.propagators.resource.constraint import Resource
from solver_core.propagators.resource.overload import Overload
from solver_core.propagators.resource.rule import ResourceRule
from solver_core.propagators.resource.tasks import Tasks
from solver_core.propagators.unary.lineup import Lineup, is_small
from solver_core.rules import rule


@rule("unary.overload", cost="O(n log n)", source="Vilím 2004", decides=True)
class UnaryOverload(Overload):
    """Fails if a set of tasks lasts longer than its window."""

    priority = Priority.HEAVY_SORTING  # the rules that narrow usually fail as soon

    @classmethod
    def version_for(cls, resource: Resource) -> type[ResourceRule]:
        return ScannedOverload if is_small(resource) else cls


class ScannedOverload(UnaryOverload):
    line: Lineup

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.line = Lineup(tasks)

    def propagate(self, store: Store) -> bool:
        line = self.line
        for block in range(0, line.read(store), LANES):
            end = lanes(line.lct, block)
            overloaded = line.among(block, line.due_done(end)[0] > end)
            if overloaded:
                store.end = end[lowest_one(overloaded)]
                return False
        return True
