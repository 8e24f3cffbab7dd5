"""What each rule costs, split by whether it pruned (Van Cauwelaert 2018, section 3.3).

Propagators are wrapped only here, so other runs pay nothing. Importing this module imports numba.
"""

from collections import defaultdict
from typing import Any

from solver_core.engine.domains import NONE
from solver_core.engine.reason import Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.clock import nanoseconds
from solver_core.kernels.struct import Struct, kernel, virtual
from solver_core.replay.replaying import ReplayingSolver
from solver_core.rules import RULES
from solver_core.search.base import Search, SearchSpec
from solver_core.solver import Solver

CALIBRATION_READINGS = 200
COUNTS, TIMES = (
    ("useful_calls", "fruitless_calls", "reasons"),
    ("useful_time", "fruitless_time", "reason_time"),
)


@kernel
def _changes(store: Store) -> int:
    return store.events_written + store.get(store.arc_count)


class Tracked(Propagator):
    """A call is useful if it narrows a domain, adds a precedence or fails."""

    inner: Propagator
    size: int  # the variables that it watches
    useful_calls: int
    fruitless_calls: int
    useful_nanoseconds: int
    fruitless_nanoseconds: int
    inner_explains: bool
    reasons: int
    reason_literals: int
    reason_nanoseconds: int

    def __init__(self, inner: Propagator, size: int) -> None:
        self.inner, self.size = inner, size

    def prepare_explanations(self) -> bool:
        self.inner_explains = self.inner.prepare_explanations()
        return super().prepare_explanations()

    def explain(self, reason: Reason) -> bool:
        count, began = reason.count, nanoseconds()
        is_explained = self.inner_explains and self.inner.explain(reason)
        if not is_explained and reason.scope != NONE:
            reason.count, is_explained = count, True
            reason.whole_scope()
        self.reason_nanoseconds += nanoseconds() - began
        self.reasons += 1
        self.reason_literals += reason.count - count
        return is_explained

    def propagate(self, store: Store) -> bool:
        changes, began = _changes(store), nanoseconds()
        consistent = self.inner.propagate(store)
        spent = nanoseconds() - began
        if consistent and not store.failed and _changes(store) == changes:
            self.fruitless_calls += 1
            self.fruitless_nanoseconds += spent
        else:
            self.useful_calls += 1
            self.useful_nanoseconds += spent
        return consistent


class Calibration(Struct):
    @virtual
    def nanoseconds_per_reading(self) -> float:
        began = now = nanoseconds()
        for _ in range(CALIBRATION_READINGS):
            now = nanoseconds()
        return (now - began) / CALIBRATION_READINGS


class TrackedSolver(Solver):
    """Explores the same tree as an untracked solver, but more slowly."""

    def tracking(self, seconds: float) -> dict[str, dict[str, Any]]:
        """Per rule, its calls, and its share of this pass applied to the `seconds` of an untracked one.

        Subtracting times of different passes would leave mostly noise when one rule takes nearly all.
        """
        reading = min(Calibration().nanoseconds_per_reading() for _ in range(5))
        found = {name: _totals(group, reading) for name, group in self._tracked.items()}
        if self._setup.learns:
            found = {name: found[name] | _reasons(group, reading) for name, group in self._tracked.items()}
        calls = sum(each.get(key, 0) for each in found.values() for key in COUNTS)
        in_rules = sum(each.get(key, 0) for each in found.values() for key in TIMES)
        scale = seconds / max(self._elapsed - 2 * reading * calls, in_rules, 1)
        for name, each in found.items():
            each |= {key: each[key] * scale for key in TIMES if key in each}
            each["cost"] = getattr(RULES[name], "cost", "") if name in RULES else ""
        return found

    def _make_search(self, spec: SearchSpec) -> Search:
        search = super()._make_search(spec)
        self._tracked: dict[str, list[Tracked]] = defaultdict(list)
        self._elapsed = self._slice_began = 0
        for posted in self._setup.posted:
            posted.propagator = Tracked(posted.propagator, len(posted.scope))
            self._tracked[posted.label or "search"].append(posted.propagator)
        return search

    def _make_room(self) -> None:
        super()._make_room()
        self._slice_began = nanoseconds()

    def _advance(self, seconds: float) -> int:
        status = super()._advance(seconds)
        self._elapsed += nanoseconds() - self._slice_began
        return status


class TrackedReplayingSolver(TrackedSolver, ReplayingSolver):
    pass


def _totals(group: list[Tracked], reading: float) -> dict[str, Any]:
    """Times are in nanoseconds, less one reading of the clock per call. The size is weighted by time."""
    useful, fruitless = sum(each.useful_calls for each in group), sum(each.fruitless_calls for each in group)
    weights = [1 + each.useful_nanoseconds + each.fruitless_nanoseconds for each in group]
    size = sum(weight * each.size for weight, each in zip(weights, group, strict=True)) / sum(weights)
    return {
        "useful_calls": useful,
        "fruitless_calls": fruitless,
        "useful_time": max(0, sum(each.useful_nanoseconds for each in group) - reading * useful),
        "fruitless_time": max(0, sum(each.fruitless_nanoseconds for each in group) - reading * fruitless),
        "size": round(size, 1),
    }


def _reasons(group: list[Tracked], reading: float) -> dict[str, Any]:
    count = sum(each.reasons for each in group)
    return {
        "reasons": count,
        "reason_length": round(sum(each.reason_literals for each in group) / max(1, count), 1),
        "reason_time": max(0, sum(each.reason_nanoseconds for each in group) - reading * count),
    }
