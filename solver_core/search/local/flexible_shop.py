"""Operations whose options each need one machine."""

import numpy as np

from solver_core.kernels.struct import Ints
from solver_core.model.constraint import Constraint
from solver_core.model.model import Model
from solver_core.propagators.unary.constraint import NO_TRANSITIONS, Unary
from solver_core.search.local.operations import Operations
from solver_core.search.network import BeyondNetwork

MOST_GROUPS = 64  # sets of machines whose load is bounded


class FlexibleShop(Operations):
    machines: int
    machine: Ints  # per option
    predecessor: Ints  # one of those before it, or `count`; one more entry leads from `count` to itself
    successor: Ints
    has_forks: bool  # whether some operation has several of either
    final: Ints  # the operations that nothing must follow

    def __init__(self, model: Model) -> None:
        self._machine_of: dict[int, int] = {}
        super().__init__(model)
        if len(self._machine_of) < len(self.options):
            raise BeyondNetwork("an option is on no machine")
        self.machine = np.array([self._machine_of[option] for option in range(len(self.options))])
        self.predecessor, self.successor = (
            np.array([links[0] if links else self.count for links in (*side, [])])
            for side in (self.predecessors, self.successors)
        )
        self.has_forks = any(len(links) > 1 for links in (*self.predecessors, *self.successors))
        self.final = np.array([v for v, links in enumerate(self.successors) if not links])

    def take_resource(self, constraint: Constraint) -> bool:
        if type(constraint) is not Unary or constraint.transitions is not NO_TRANSITIONS:
            return False
        for task in constraint.tasks:
            if task not in self.position or self.position[task] in self._machine_of:
                return False
            self._machine_of[self.position[task]] = self.machines
        self.machines += 1
        return True

    def load_bound(self) -> int:
        """A set of machines must get through all the operations that can run nowhere else."""
        heads, tails, shortest = self.heads, self.tails, self.shortest.tolist()
        options = np.split(np.asarray(self.machine), self.first_option[1:-1])
        sets = [sum(1 << machine for machine in set(each.tolist())) for each in options]
        bound = super().load_bound()
        unions = {*sorted(set(sets), key=int.bit_count)[:MOST_GROUPS], *_connected(sets)}
        for group in unions:
            members = [k for k, own in enumerate(sets) if own & ~group == 0]
            work, idle = (
                sum(shortest[k] for k in members),
                [sorted(times[k] for k in members) for times in (heads, tails)],
            )
            # Each machine that is used waits for a first operation, and has a last one with a tail.
            most = min(group.bit_count(), len(members))
            waits = np.cumsum(np.add(idle[0][:most], idle[1][:most], dtype=object))
            bound = max(bound, min(-(-(work + wait) // used) for used, wait in enumerate(waits, 1)))
        return bound


def _connected(sets: list[int]) -> list[int]:
    """The unions of the sets that overlap."""
    unions: list[int] = []
    for each in set(sets):
        touched = [union for union in unions if union & each]
        unions = [union for union in unions if not union & each] + [each | sum(touched)]
    return unions
