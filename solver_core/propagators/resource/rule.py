"""Base classes that post a rule on a resource."""

from collections.abc import Sequence
from typing import ClassVar

from solver_core.engine.store import Propagator
from solver_core.propagators.resource.constraint import Resource
from solver_core.propagators.resource.stand_ins import post_on_stand_ins
from solver_core.propagators.resource.tasks import Tasks
from solver_core.propagators.resource.theta_tree import ThetaTree
from solver_core.setup import Setup


class ResourceRule(Propagator):
    """A rule written for one direction of time. It is posted again on the mirror image.

    It sees plain tasks only. Others are shown to it as stand-ins, whose durations may change between calls.
    """

    mirrored: ClassVar[bool] = True  # False for a rule that would only repeat itself there
    narrows: ClassVar[str] = ""  # "est" or "lct" if it never moves the other; saves work on optional tasks
    skips_absent: ClassVar[bool] = False  # it looks only at `tasks.members()`, so absent tasks cost nothing

    tasks: Tasks

    def __init__(self, tasks: Tasks) -> None:
        self.tasks = tasks

    @classmethod
    def post(cls, setup: Setup, resource: Resource) -> None:
        version = cls.version_for(resource)
        if not resource.is_plain:
            resource.post_essentials(setup)
            post_on_stand_ins(setup, resource, version, cls._directions_on_stand_ins(resource))
        elif max(resource.demands, default=0) > resource.capacity:
            setup.fail()
        elif sum(resource.demands) > resource.capacity:
            for mirrored in (False, True)[: 1 + cls.mirrored]:
                tasks = _shared_tasks(setup, resource, mirrored)
                setup.add(version(tasks), on_bounds=tasks.variable)

    @classmethod
    def version_for(cls, resource: Resource) -> "type[ResourceRule]":
        """The algorithm that is fastest on this resource, among those with the same fixed point."""
        return cls

    @classmethod
    def _directions_on_stand_ins(cls, resource: Resource) -> Sequence[bool]:
        if cls.narrows and all(task.length is None for task in resource.tasks):
            return [cls.narrows == "lct"]  # the mirror image sees to the other bound
        return (False, True)[: 1 + cls.mirrored]


def _shared_tasks(setup: Setup, resource: Resource, mirrored: bool) -> Tasks:
    """Rules share their tasks, so each finds the orders nearly sorted."""
    return setup.shared((Tasks, resource, mirrored), lambda: Tasks(resource, mirrored))


class ThetaRule(ResourceRule):
    """A rule that works on a Θ-tree."""

    skips_absent = True

    tree: ThetaTree

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.tree = ThetaTree(tasks.count)
