"""What each rule costs, split by whether it pruned (Van Cauwelaert 2018, section 3.3).

Propagators are wrapped only here, so other runs pay nothing. Importing this module imports numba.
"""

from collections import Counter, defaultdict
from typing import Any

from solver_core.engine.domains import NONE
from solver_core.engine.reason import Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import kernel
from solver_core.replay.overheads import Clock, Overheads, overheads_of
from solver_core.replay.replaying import ReplayingSolver
from solver_core.rules import RULES
from solver_core.search.base import Search, SearchSpec
from solver_core.solver import Solver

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
    clock: Clock
    size: int  # the variables that it watches
    useful_calls: int
    fruitless_calls: int
    useful_nanoseconds: int
    fruitless_nanoseconds: int
    inner_explains: bool
    reasons: int
    reason_literals: int
    reason_nanoseconds: int

    def __init__(self, inner: Propagator, size: int, clock: Clock) -> None:
        self.inner, self.size, self.clock = inner, size, clock

    def prepare_explanations(self) -> bool:
        self.inner_explains = self.inner.prepare_explanations()
        return super().prepare_explanations()

    def explain(self, reason: Reason) -> bool:
        count, began = reason.count, self.clock.read()
        is_explained = self.inner_explains and self.inner.explain(reason)
        if not is_explained and reason.scope != NONE:
            reason.count, is_explained = count, True
            reason.whole_scope()
        self.reason_nanoseconds += self.clock.read() - began
        self.reasons += 1
        self.reason_literals += reason.count - count
        return is_explained

    def propagate(self, store: Store) -> bool:
        changes, began = _changes(store), self.clock.read()
        consistent = self.inner.propagate(store)
        spent = self.clock.read() - began
        if consistent and not store.failed and _changes(store) == changes:
            self.fruitless_calls += 1
            self.fruitless_nanoseconds += spent
        else:
            self.useful_calls += 1
            self.useful_nanoseconds += spent
        return consistent


class TrackedSolver(Solver):
    """Explores the same tree as an untracked solver, but more slowly."""

    def tracking(self, seconds: float) -> dict[str, dict[str, Any]]:
        """Per rule, its calls, and its share of this pass applied to the `seconds` of an untracked one.

        Subtracting times of different passes would leave mostly noise when one rule takes nearly all.
        """
        costs, watched = overheads_of(self._store), Counter[str]()
        reading, events_per_view = costs.reading, self._store.events_written / max(1, self._store.views)
        for posted in self._setup.posted:
            watched[posted.label or "search"] += len(posted.on_min)
        found = {
            name: _totals(group, costs, watched[name] * events_per_view)
            for name, group in self._tracked.items()
        }
        if self._setup.learns:
            found = {name: found[name] | _reasons(group, reading) for name, group in self._tracked.items()}
        calls = sum(each.get(key, 0) for each in found.values() for key in COUNTS)
        in_rules = sum(each.get(key, 0) for each in found.values() for key in TIMES)
        scale = seconds / max(1e9 * self._time - 2 * reading * calls, in_rules, 1)
        for name, each in found.items():
            each |= {key: each[key] * scale for key in TIMES if key in each}
            each["cost"] = getattr(RULES[name], "cost", "") if name in RULES else ""
        return found

    def _make_search(self, spec: SearchSpec) -> Search:
        search = super()._make_search(spec)
        self._tracked: dict[str, list[Tracked]] = defaultdict(list)
        clock = Clock()
        for posted in self._setup.posted:
            posted.propagator = Tracked(posted.propagator, len(posted.scope), clock)
            self._tracked[posted.label or "search"].append(posted.propagator)
        return search


class TrackedReplayingSolver(TrackedSolver, ReplayingSolver):
    pass


def _totals(group: list[Tracked], costs: Overheads, wakes: float) -> dict[str, Any]:
    """Times are in nanoseconds. The size is weighted by time.

    Each call loses a reading of the clock, and gains what the store spends on waking and calling the rule.
    """
    useful, fruitless = sum(each.useful_calls for each in group), sum(each.fruitless_calls for each in group)
    extra = costs.call + costs.wake * wakes / max(1, useful + fruitless) - costs.reading
    weights = [1 + each.useful_nanoseconds + each.fruitless_nanoseconds for each in group]
    size = sum(weight * each.size for weight, each in zip(weights, group, strict=True)) / sum(weights)
    return {
        "useful_calls": useful,
        "fruitless_calls": fruitless,
        "useful_time": max(0, sum(each.useful_nanoseconds for each in group) + extra * useful),
        "fruitless_time": max(0, sum(each.fruitless_nanoseconds for each in group) + extra * fruitless),
        "size": round(size, 1),
    }


def _reasons(group: list[Tracked], reading: float) -> dict[str, Any]:
    count = sum(each.reasons for each in group)
    return {
        "reasons": count,
        "reason_length": round(sum(each.reason_literals for each in group) / max(1, count), 1),
        "reason_time": max(0, sum(each.reason_nanoseconds for each in group) - reading * count),
    }
