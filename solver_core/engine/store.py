"""The constraint store: domains, precedences and propagators, brought to a fixed point."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from solver_core.engine.domains import NONE, UNCHANGED, Domains, negated
from solver_core.engine.queue import Priority, Queue
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import Ints, Struct, ints, virtual

# What `Store.propagate` returns.
FAILED, STABLE, PAUSED = 0, 1, 2


class Propagator(Struct):
    """A filtering rule at work on one constraint. `__init__` runs in Python; `propagate` is compiled."""

    priority: ClassVar[Priority] = Priority.SORTING
    idempotent: ClassVar[bool] = False  # if so, its own changes do not wake it

    @classmethod
    def post(cls, setup: Any, constraint: Any) -> None:
        """Create what enforces `constraint`, and hand it to `setup.add`."""
        raise NotImplementedError(f"{cls.__name__} does not say how it is posted")

    @virtual
    def propagate(self, store: Store) -> bool:
        """Narrow domains; return False if there is no solution. A refused narrowing fails by itself."""
        raise NotImplementedError


@dataclass
class Posted:
    propagator: Propagator
    priority: Priority
    idempotent: bool
    label: str  # the rule that posted it
    on_min: list[int]
    on_hole: list[int]
    on_fixed: list[int]

    @property
    def scope(self) -> set[int]:
        return {x & ~1 for x in (*self.on_min, *self.on_hole, *self.on_fixed)}


class Blueprint:
    """All that a store is made from."""

    def __init__(self, bounds: Sequence[tuple[int, int]]) -> None:
        self.bounds = list(bounds)
        self.with_holes: dict[int, Collection[int] | None] = {}
        self.state: list[int] = []
        self.arcs: list[tuple[int, int, int]] = []
        self.spare_arcs = 0
        self.posted: list[Posted] = []
        self.label = ""
        self.failed = False

    def watchers(self) -> list[list[int]]:
        """The propagators to wake, in the order of `Store.watchers`."""
        count = len(self.bounds)
        lists: list[list[int]] = [[] for _ in range(4 * count)]
        for index, posted in enumerate(self.posted):
            for x in posted.on_min:
                lists[x].append(index)
            for x in posted.on_hole:
                lists[2 * count + x // 2].append(index)
            for x in posted.on_fixed:
                lists[3 * count + x // 2].append(index)
        return lists


class Store(Domains):
    """Precedences are arcs that the store follows itself, before any propagator runs.

    An arc from x to y means y ≥ x + gap. Arcs are reversible, so a search may add its own.
    """

    propagators: list[Propagator]
    idempotent: Ints
    watchers: Lists  # per event, then per variable for its being fixed
    watches_fixing: bool
    queue: Queue
    arc_count: int  # a reversible integer, followed by one per view: its latest arc, or NONE
    arc_before: Ints  # the previous arc from the same view
    arc_target: Ints
    arc_gap: Ints
    fuel: int  # propagator calls and nodes left before Python gets a turn
    culprit: int  # the propagator that failed last, or NONE

    def __init__(self, blueprint: Blueprint) -> None:
        arcs, views = blueprint.arcs, 2 * len(blueprint.bounds)
        latest, before = [NONE] * views, []
        for arc, (source, _, _) in enumerate(arcs):
            before.append(latest[source])
            latest[source] = arc
        super().__init__(blueprint.bounds, blueprint.with_holes, [*blueprint.state, len(arcs), *latest])
        self.arc_count = len(blueprint.state)
        spare = [0] * blueprint.spare_arcs
        self.arc_before = np.array(before + spare)
        self.arc_target = np.array([target for _, target, _ in arcs] + spare)
        self.arc_gap = np.array([gap for _, _, gap in arcs] + spare)

        posted = blueprint.posted
        self.propagators = [entry.propagator for entry in posted]
        self.idempotent = np.array([entry.idempotent for entry in posted])
        self.watchers = Lists(blueprint.watchers())
        self.watches_fixing = any(entry.on_fixed for entry in posted)
        self.queue = Queue([entry.priority for entry in posted])
        for index in range(len(posted)):
            self.queue.add(index)
        self.events[:views], self.changed_by[:views] = np.arange(views), ints(views, NONE)
        self.events_written = views
        self.failed = blueprint.failed or any(low > high for low, high in blueprint.bounds)

    def add_precedence(self, x: int, y: int, gap: int) -> None:
        """Require y ≥ x + gap until backtracking. Room is set aside by `Setup.reserve_precedences`."""
        self._add_arc(x, y, gap)
        self._add_arc(negated(y), negated(x), gap)

    @virtual
    def propagate(self) -> int:
        """FAILED, STABLE, or PAUSED when the fuel ran out; calling again then carries on."""
        self.culprit = NONE
        while not self.failed and self._handle_events():
            if not self.queue.occupied:
                return STABLE
            if self.fuel <= 0:
                return PAUSED
            self.fuel -= 1
            index = self.queue.take()
            self.running = index if self.idempotent[index] else NONE
            self.failed_variable = NONE
            if not self.propagators[index].propagate(self) or self.failed:
                self.failed, self.culprit = True, index
            self.running = NONE
        while self.events_read < self.events_written:
            self.changed_by[self._next_event()] = UNCHANGED
        self.queue.clear()
        self.failed = False
        return FAILED

    def _add_arc(self, source: int, target: int, gap: int) -> None:
        arc, latest = self.get(self.arc_count), self.arc_count + 1 + source
        if arc == len(self.arc_target):
            raise IndexError("more precedences were added than reserved")
        self.arc_before[arc], self.arc_target[arc], self.arc_gap[arc] = self.get(latest), target, gap
        self.set(latest, arc)
        self.set(self.arc_count, arc + 1)
        self.set_min(target, self.min(source) + gap)

    def _next_event(self) -> int:
        self.events_read += 1
        return self.events[(self.events_read - 1) & (len(self.events) - 1)]

    def _handle_events(self) -> bool:
        self.rounds = 0
        while self.events_read < self.events_written:
            # Bellman-Ford settles within one round per view, unless a cycle has a positive length.
            self.rounds += 1
            if self.rounds > self.views + 1:
                return False
            for _ in range(self.events_written - self.events_read):
                event = self._next_event()
                cause = self.changed_by[event]
                self.changed_by[event] = UNCHANGED
                self._wake(event, cause)
                if event < self.views:
                    if self.watches_fixing and self.is_fixed(event):
                        self._wake(len(self.changed_by) + (event >> 1), cause)
                    if not self._follow_arcs(event):
                        return False
        return True

    def _wake(self, event: int, cause: int) -> None:
        for i in self.watchers.span(event):
            if self.watchers.items[i] != cause:
                self.queue.add(self.watchers.items[i])

    def _follow_arcs(self, x: int) -> bool:
        arc, earliest = self.get(self.arc_count + 1 + x), self.min(x)
        while arc != NONE:
            if not self.set_min(self.arc_target[arc], earliest + self.arc_gap[arc]):
                return False
            arc = self.arc_before[arc]
        return True
