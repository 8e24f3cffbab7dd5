"""Base classes that post a rule on a resource."""

from typing import ClassVar

from solver_core.engine.store import Propagator
from solver_core.propagators.resource.constraint import Resource
from solver_core.propagators.resource.tasks import Tasks
from solver_core.propagators.resource.theta_tree import ThetaTree
from solver_core.setup import Setup


class ResourceRule(Propagator):
    """A rule written for one direction of time. It is posted again on the mirror image."""

    mirrored: ClassVar[bool] = True  # False for a rule that would only repeat itself there

    tasks: Tasks

    def __init__(self, tasks: Tasks) -> None:
        self.tasks = tasks

    @classmethod
    def post(cls, setup: Setup, resource: Resource) -> None:
        if max(resource.demands, default=0) > resource.capacity:
            setup.fail()
        elif sum(resource.demands) > resource.capacity:
            for mirrored in (False, True)[: 1 + cls.mirrored]:
                tasks = _shared_tasks(setup, resource, mirrored)
                setup.add(cls(tasks), on_bounds=tasks.variable)


def _shared_tasks(setup: Setup, resource: Resource, mirrored: bool) -> Tasks:
    """Rules share their tasks, so each finds the orders nearly sorted."""
    return setup.shared((Tasks, resource, mirrored), lambda: Tasks(resource, mirrored))


class ThetaRule(ResourceRule):
    """A rule that works on a Θ-tree."""

    tree: ThetaTree

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.tree = ThetaTree(tasks.count)
