"""A genetic algorithm on task lists (Hartmann 1998), with justification (Valls et al. 2005)."""

import numpy as np

from solver_core.engine.domains import NONE
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, ints
from solver_core.search.local.base import NetworkSearch
from solver_core.search.local.graph import Graph, Links
from solver_core.search.local.serial import SerialScheme
from solver_core.search.local.task_list import shift_along, turn_round

FIRST_POPULATION, LARGEST_POPULATION = 32, 512
PATIENCE = 40  # generations without a better member
SHIFTS = 2  # mutations per child
FINGERPRINT_MASK = 2**56 - 1


class Genetic(NetworkSearch):
    """For any resources. Each step breeds one list. A population that stalls gives way to a larger one."""

    scheme: SerialScheme
    before: Links
    after: Links
    backward: Links  # the precedences in the mirror image, where a task's end is its start
    zeros: Ints
    tail: Ints
    lists: Ints  # the members, one after another
    makespan: Ints
    fingerprint: Ints
    members: int
    population: int
    record: int  # this population's best makespan
    stalls_at: int
    child: Ints
    starts: Ints
    key: Ints

    def __init__(self, graph: Graph, seed: int) -> None:
        super().__init__(graph, seed)
        resources = [
            (each.capacity, {task.start.id >> 1: n for task, n in zip(each.tasks, each.demands, strict=True)})
            for each in graph.network.resources
        ]
        self.scheme = SerialScheme(graph.durations, resources)
        self.before, self.after = Links(graph.before), Links(graph.after)
        length = graph.durations
        self.backward = Links(
            [[(w, gap - length[v] + length[w]) for w, gap in links] for v, links in enumerate(graph.after)]
        )
        self.tail, self.population = np.array(graph.tails), FIRST_POPULATION
        self.lists = ints(LARGEST_POPULATION * self.count)
        self.makespan, self.fingerprint = ints(LARGEST_POPULATION), ints(LARGEST_POPULATION)
        self.zeros, self.child, self.starts, self.key = (ints(self.count) for _ in range(4))

    def own_rules(self) -> tuple[str, ...]:
        return ("local.genetic",)

    def step_effort(self) -> int:
        return 2 * self.count + self.scheme.take_effort()

    def take_given(self) -> None:
        self._list_by(self.given)
        self._admit()

    def step(self) -> None:
        if self.members == self.population and self.steps >= self.stalls_at:
            self.members, self.population = 0, min(2 * self.population, LARGEST_POPULATION)
        if self.members < self.population:
            self._draw()
        else:
            self._cross(self._parent(), self._parent())
            for _ in range(SHIFTS):
                shift_along(self.child, self.before, self.after, self.random)
        self._admit()

    def _list_by(self, key: Ints) -> None:
        for k in range(self.count):
            self.child[k] = self.topological[k]
        sort_by(self.child, key)

    def _draw(self) -> None:
        """Long tails first, with noise."""
        longest = 0
        for v in range(self.count):
            longest = max(longest, self.tail[v])
        for v in self.topological:
            self.key[v] = int(longest * (self.random.below(1000) / 2000)) - self.tail[v]
            for k in self.before.span(v):
                self.key[v] = max(self.key[v], self.key[self.before.node[k]])
        self._list_by(self.key)

    def _parent(self) -> int:
        one, other = self.random.below(self.members), self.random.below(self.members)
        return one if self.makespan[one] <= self.makespan[other] else other

    def _cross(self, mother: int, father: int) -> None:
        """The mother's list, with a middle stretch taken in the father's order."""
        one, other = self.random.below(self.count), self.random.below(self.count)
        is_taken, size = self.key, 0
        for v in range(self.count):
            is_taken[v] = False
        for parent, end in ((mother, min(one, other)), (father, max(one, other)), (mother, self.count)):
            for v in self.lists[parent * self.count : (parent + 1) * self.count]:
                if size < end and not is_taken[v]:
                    self.child[size], is_taken[v] = v, True
                    size += 1

    def _justify(self) -> None:
        """Schedule the child, push every task to the end, and then back to the beginning."""
        self.scheme.schedule(self.child, self.before, self.release, self.starts)
        turn_round(self.child, self.starts, self.duration, self.key)
        self.scheme.schedule(self.child, self.backward, self.zeros, self.starts)
        turn_round(self.child, self.starts, self.duration, self.key)
        self.scheme.schedule(self.child, self.before, self.release, self.starts)
        sort_by(self.child, self.starts)

    def _admit(self) -> None:
        self._justify()
        self.offer(self.starts)
        makespan, fingerprint = self.starts[self.sink], 0
        for v in range(self.count):
            fingerprint = (31 * fingerprint + self.starts[v]) & FINGERPRINT_MASK
        if self.members == 0 or makespan < self.record:
            self.record, self.stalls_at = makespan, self.steps + PATIENCE * self.population
        member = self._place_for(makespan, fingerprint)
        if member != NONE:
            self.makespan[member], self.fingerprint[member] = makespan, fingerprint
            for k in range(self.count):
                self.lists[member * self.count + k] = self.child[k]

    def _place_for(self, makespan: int, fingerprint: int) -> int:
        """A free place; else that of a worst member, unless the child is worse or a twin."""
        if self.members < self.population:
            self.members += 1
            return self.members - 1
        worst = self.random.below(self.members)
        for member in range(self.members):
            if self.fingerprint[member] == fingerprint:
                return NONE
            if self.makespan[member] > self.makespan[worst]:
                worst = member
        return worst if makespan <= self.makespan[worst] else NONE
