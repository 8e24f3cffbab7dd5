"""Domains as plain sets, on which a rule can be written straight from its definition."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from solver_core.model.constraint import Constraint
from solver_core.model.expressions import IntVar, Solution, Task

Snapshot = tuple[frozenset[int], ...]  # the values of each variable of a model


class Wipeout(Exception):
    """Raised by an oracle that finds there is no solution."""


class NaiveDomains:
    def __init__(self, snapshot: Snapshot, with_holes: Collection[int]) -> None:
        self._values, self._with_holes = list(snapshot), with_holes
        self.conditional: dict[
            tuple[Task, int], tuple[int, int]
        ] = {}  # a variable's bounds if a task is used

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


def fixed_point(oracles: Sequence[tuple[Oracle, Any]], domains: NaiveDomains) -> Snapshot | None:
    """Each oracle comes with its constraint."""
    before = None
    try:
        while before != (before := (domains.snapshot(), dict(domains.conditional))):
            for oracle, constraint in oracles:
                oracle(constraint, domains)
    except Wipeout:
        return None
    return domains.snapshot()


def keep_supported_bounds(constraint: Constraint, domains: NaiveDomains) -> None:
    """An oracle for any constraint on a few variables: each bound is part of a solution within the bounds."""
    variables = list(dict.fromkeys(constraint.variables))
    values, solutions = [0] * len(domains.snapshot()), []
    for combination in product(*(range(domains.min(x), domains.max(x) + 1) for x in variables)):
        for x, value in zip(variables, combination, strict=True):
            values[x.id // 2] = value
        if constraint.holds(Solution(values)):
            solutions.append(combination)
    if not solutions:
        raise Wipeout
    for x, supported in zip(variables, zip(*solutions, strict=True), strict=True):
        domains.keep(x, range(min(supported), max(supported) + 1))


@dataclass(frozen=True)
class Floor:
    """Wraps the oracle of a rule that is not monotone, or that may do more: it must find nothing left."""

    oracle: Oracle

    def __call__(self, constraint: Any, domains: NaiveDomains) -> None:
        self.oracle(constraint, domains)
