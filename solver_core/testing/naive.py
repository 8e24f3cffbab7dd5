"""Domains as plain sets, on which a rule can be written straight from its definition."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from solver_core.model.expressions import IntVar
from solver_core.propagators.resource.constraint import Resource

Snapshot = tuple[frozenset[int], ...]  # the values of each variable of a model


class Wipeout(Exception):
    """Raised by an oracle that finds there is no solution."""


class NaiveDomains:
    def __init__(self, snapshot: Snapshot, with_holes: Collection[int]) -> None:
        self._values, self._with_holes = list(snapshot), with_holes

    def snapshot(self) -> Snapshot:
        return tuple(self._values)

    def values(self, x: IntVar) -> frozenset[int]:
        return self._values[x.id // 2]

    def min(self, x: IntVar) -> int:
        return min(self.values(x))

    def max(self, x: IntVar) -> int:
        return max(self.values(x))

    def keep(self, x: IntVar, values: Iterable[int]) -> None:
        """As in the store, a variable that cannot have holes only has its bounds narrowed."""
        kept = self.values(x).intersection(values)
        if not kept:
            raise Wipeout
        self._values[x.id // 2] = (
            kept if x.id in self._with_holes else frozenset(range(min(kept), max(kept) + 1))
        )

    def set_min(self, x: IntVar, low: int) -> None:
        self.keep(x, (value for value in self.values(x) if value >= low))

    def set_max(self, x: IntVar, high: int) -> None:
        self.keep(x, (value for value in self.values(x) if value <= high))


Oracle = Callable[[Any, NaiveDomains], None]  # applies a rule once to a constraint


def fixed_point(oracles: Sequence[Oracle], constraint: Any, domains: NaiveDomains) -> Snapshot | None:
    before = None
    try:
        while before != domains.snapshot():
            before = domains.snapshot()
            for oracle in oracles:
                oracle(constraint, domains)
    except Wipeout:
        return None
    return before


@dataclass(eq=False)
class Window:
    """A task for a resource oracle, which narrows it by assigning `est` or `lct`."""

    est: int
    lct: int
    duration: int
    demand: int

    @property
    def ect(self) -> int:
        return self.est + self.duration

    @property
    def lst(self) -> int:
        return self.lct - self.duration

    @property
    def energy(self) -> int:
        return self.duration * self.demand

    def mirror(self) -> None:
        self.est, self.lct = -self.lct, -self.est


def resource_oracle(rule: Callable[[list[Window], int], None]) -> Oracle:
    """An oracle from a rule on (windows, capacity), written for one direction of time."""

    def oracle(resource: Resource, domains: NaiveDomains) -> None:
        if any(demand > resource.capacity for demand in resource.demands):
            raise Wipeout
        windows = [
            Window(domains.min(task.start), domains.max(task.start) + task.duration, task.duration, demand)
            for task, demand in zip(resource.tasks, resource.demands, strict=True)
        ]
        for _ in ("forward", "backward"):
            rule(windows, resource.capacity)
            for window in windows:
                window.mirror()
        for task, window in zip(resource.tasks, windows, strict=True):
            domains.set_min(task.start, window.est)
            domains.set_max(task.start, window.lst)

    return oracle
