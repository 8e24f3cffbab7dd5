"""The constraint store: domains, precedences and propagators, brought to a fixed point."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from solver_core.engine.domains import DECISION, NONE, UNCHANGED
from solver_core.engine.inboxes import Inboxes
from solver_core.engine.precedences import Precedences
from solver_core.engine.queue import Priority, Queue
from solver_core.engine.reason import Reason
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import Ints, Struct, inline, ints, link, on_demand, virtual

# What `Store.propagate` returns.
FAILED, STABLE, PAUSED = 0, 1, 2

EVENTS_PER_FUEL = 256
GUARDED = 2**32  # among watchers, GUARDED * (1 + x) + n says to skip the next n unless x can be above 0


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

    @on_demand
    def explain(self, reason: Reason) -> bool:
        """With learning: add to `reason` the facts behind one change or failure, and return True.

        After False, the reason is the domain of every variable of the constraint.
        """
        return False

    def parts(self) -> Sequence[Sequence[int]]:
        """If it holds many constraints, the variables of each. When it fails, `store.hint` says which did."""
        return ()

    @classmethod
    def explains(cls) -> bool:
        return cls.explain is not Propagator.explain

    def prepare_explanations(self) -> bool:
        """Compile `explain`. False if it has none."""
        if self.explains():
            link(self, "explain")
        return self.explains()


@dataclass
class Posted:
    propagator: Propagator
    priority: Priority
    idempotent: bool
    label: str  # the rule that posted it
    on_min: list[int]
    on_hole: list[int]
    on_fixed: list[int]
    origin: Any  # the constraint that it enforces, or None if a search added it
    slots: Sequence[int] = ()  # if it is itemised: per entry of the three lists, the variable's number
    guards: Sequence[int] = ()  # of the first entries of `on_min`

    @property
    def slot_count(self) -> int:
        return max(self.slots) + 1 if self.slots else 0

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
        self.guarded_arcs: list[tuple[int, int, int, int]] = []
        self.auxiliary: list[int] = []  # variables that a solution need not fix
        self.posted: list[Posted] = []
        self.label = ""
        self.origin: Any = None
        self.failed = False

    def watchers(self) -> Lists:
        """As `Store.watchers`."""
        count, first_slot = len(self.bounds), 0
        events: list[int] = []
        items: list[int] = []
        guarded: list[int] = []  # positions in those two
        for index, posted in enumerate(self.posted):
            guarded += range(len(events), len(events) + len(posted.guards))
            events += posted.on_min
            events += [2 * count + x // 2 for x in posted.on_hole]
            events += [3 * count + x // 2 for x in posted.on_fixed]
            items += [~(first_slot + slot) for slot in posted.slots] or [index] * (len(events) - len(items))
            first_slot += posted.slot_count
        rows = np.array([events, items], np.int64)
        order = rows[0].argsort(kind="stable")
        by_event, watching = rows.take(order, axis=1)
        if guarded:
            guards = ints(len(events), NONE)
            guards[guarded] = [guard for posted in self.posted for guard in posted.guards]
            by_event, watching = _with_guards(by_event, watching, guards[order])
        return Lists.by_key(by_event, watching, 4 * count)


def _with_guards(events: Ints, items: Ints, guards: Ints) -> tuple[Ints, Ints]:
    """Adds one test before each run of items that have the same event and guard."""
    runs = np.flatnonzero(np.diff(events, prepend=NONE) | np.diff(guards, prepend=NONE))
    is_guarded = guards[runs] != NONE
    runs, lengths = runs[is_guarded], np.diff(runs, append=len(events))[is_guarded]
    tests = GUARDED * (1 + guards[runs]) + lengths
    return np.insert(events, runs, events[runs]), np.insert(items, runs, tests)


class Store(Precedences):
    """It follows the precedences itself, before any propagator runs.

    `LearningStore` adds the log, reasons and nogoods.
    """

    propagators: list[Propagator]
    idempotent: Ints
    watchers: Lists  # per event, then per variable for its being fixed: propagators, ~slots and guards
    inboxes: Inboxes
    watches_fixing: bool
    queue: Queue
    to_fix: Ints  # the variables that a solution fixes
    fixed_count: int  # reversible: how many of the first of them are known to be fixed
    effort: int  # spent outside propagators, in the units of `Progress.effort`
    is_settling: bool  # whether it paused between two rounds over the precedences
    fuel: int  # propagator calls and nodes left before Python gets a turn
    culprit: int  # the propagator that failed last, or NONE

    def __init__(self, blueprint: Blueprint) -> None:
        views = 2 * len(blueprint.bounds)
        super().__init__(
            blueprint.bounds,
            blueprint.with_holes,
            [*blueprint.state, 0],
            blueprint.arcs,
            blueprint.spare_arcs,
            blueprint.guarded_arcs,
        )
        self.fixed_count = len(blueprint.state)
        self.to_fix = np.arange(0, views, 2)
        if blueprint.auxiliary:
            self.to_fix = np.delete(self.to_fix, np.array(blueprint.auxiliary) >> 1)

        posted = blueprint.posted
        self.propagators = [entry.propagator for entry in posted]
        self.idempotent = np.array([entry.idempotent for entry in posted])
        self.watchers = blueprint.watchers()
        self.inboxes = Inboxes([entry.slot_count for entry in posted])
        self.watches_fixing = any(entry.on_fixed for entry in posted)
        self.queue = Queue([entry.priority for entry in posted])
        for index in range(len(posted)):
            self.queue.add(index)
        self.events[:views], self.changed_by[:views] = np.arange(views), ints(views, NONE)
        self.events_written = views
        self.failed = blueprint.failed or any(low > high for low, high in blueprint.bounds)

    def first_open(self) -> int:
        """The first variable that keeps the domains from being a solution, or NONE."""
        count = self.get(self.fixed_count)
        while count < len(self.to_fix) and self.is_fixed(self.to_fix[count]):
            count += 1
        self.set(self.fixed_count, count)
        return self.to_fix[count] if count < len(self.to_fix) else NONE

    @on_demand
    def learn(self, floor: int) -> bool:
        """After a failure: keep a nogood, and jump back to where it prunes, but not below this level.

        False, with nothing undone, if the failure needs no decision above that level.
        """
        raise NotImplementedError

    @on_demand
    def aim_at(self, variable: int, value: int) -> None:
        """Let searches that follow the activity prefer this value. The variable is not doubled."""
        raise NotImplementedError

    @virtual
    def propagate(self) -> int:
        """FAILED, STABLE, or PAUSED when the fuel ran out; calling again then carries on."""
        self.culprit = NONE
        while not self.failed and self._handle_events():
            if not (self.queue.occupied or self.is_settling):
                return STABLE
            if self.fuel <= 0:
                return PAUSED
            self.fuel -= 1
            index = self.queue.take()
            self.running = index if self.idempotent[index] else NONE
            self.failed_variable, self.cause = NONE, index
            if not self.propagators[index].propagate(self) or self.failed:
                self.failed, self.culprit = True, index
                self._note_failure()
            self.running, self.cause = NONE, DECISION
        while self.events_read < self.events_written:
            self.changed_by[self._next_event()] = UNCHANGED
        if self.culprit != NONE:
            self.inboxes.clear(self.culprit)
        while self.queue.occupied:
            self.inboxes.clear(self.queue.take())
        self.failed, self.is_settling, self.cause = False, False, DECISION
        return FAILED

    def next_change(self) -> int:
        """For a propagator that was added as `itemised`: the number of a changed variable, or NONE."""
        return self.inboxes.take(self.cause)

    def _note_failure(self) -> None:
        pass

    def _next_event(self) -> int:
        self.events_read += 1
        return self.events[(self.events_read - 1) & (len(self.events) - 1)]

    def _handle_events(self) -> bool:
        if not self.is_settling:
            self.rounds = 0
        self.is_settling = False
        while self._apply_nogoods() and self.events_read < self.events_written:
            # Bellman-Ford settles within one round per view, unless a cycle has a positive length.
            self.rounds += 1
            if self.rounds > self.views + 1:
                return False
            count = self.events_written - self.events_read
            for _ in range(count):
                event = self._next_event()
                cause = self.changed_by[event]
                self.changed_by[event] = UNCHANGED
                self._wake(event, cause)
                if not self._apply_nogoods_on(event):
                    return False
                if event < self.views:
                    if self.watches_fixing and self.is_fixed(event):
                        self._wake(len(self.changed_by) + (event >> 1), cause)
                    if not self._follow_arcs(event):
                        return False
            if count >= EVENTS_PER_FUEL:
                self.fuel -= count // EVENTS_PER_FUEL
                if self.fuel <= 0:
                    self.is_settling = True
                    break
        return not self.failed

    def _apply_nogoods(self) -> bool:
        return True

    def _apply_nogoods_on(self, event: int) -> bool:
        return True

    @inline
    def _wake(self, event: int, cause: int) -> None:
        i, end = self.watchers.starts[event], self.watchers.starts[event + 1]
        while i < end:
            watcher, i = self.watchers.items[i], i + 1
            if watcher < 0:
                self.queue.add(self.inboxes.add(~watcher))
            elif watcher >= GUARDED:
                if self.max(watcher // GUARDED - 1) <= 0:
                    i += watcher % GUARDED
            elif watcher != cause:
                self.queue.add(watcher)
