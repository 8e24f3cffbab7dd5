"""Collects variables, reversible state, precedences and propagators, from which a `Store` is made."""

from collections.abc import Iterable

import numpy as np

from solver_core.engine.domains import MAX_VALUE, negated
from solver_core.engine.queue import Priority
from solver_core.engine.store import Blueprint, Posted, Propagator, Store
from solver_core.errors import ModelError

MAX_WIDTH_WITH_HOLES = 10**7


def _plain(variables: Iterable[int]) -> list[int]:
    return variables.tolist() if isinstance(variables, np.ndarray) else list(variables)


def _refuse_overflow(gap: int) -> None:
    if abs(gap) > 2 * MAX_VALUE:
        raise ModelError(f"the gap {gap} is too large for 64-bit arithmetic")


class StoreBuilder(Blueprint):
    def add(
        self,
        propagator: Propagator,
        *,
        on_min: Iterable[int] = (),
        on_bounds: Iterable[int] = (),
        on_domain: Iterable[int] = (),
        on_fixed: Iterable[int] = (),
        on_bounds_if: Iterable[tuple[int, int]] = (),
        priority: Priority | None = None,
        itemised: bool = False,
    ) -> None:
        """Run `propagator` at the root, and whenever one of these variables changes in that way.

        If `itemised`, it must take every change from `store.next_change`, or fail. That numbers the variables
        from 0 in the order of these arguments, and also reports the propagator's own changes.

        `on_bounds_if` has pairs of a guard and a variable. That wakes it only while the guard can be above 0.
        """
        on_min, on_domain, on_fixed = _plain(on_min), _plain(on_domain), _plain(on_fixed)
        on_bounds = _plain(on_bounds) + on_domain
        posted = Posted(
            propagator,
            propagator.priority if priority is None else priority,
            propagator.idempotent,
            self.label,
            on_min + on_bounds + [x ^ 1 for x in on_bounds],
            on_domain,
            on_fixed,
            self.origin,
        )
        if guarded := [(guard, view) for guard, x in on_bounds_if for view in (x, x ^ 1)]:
            if itemised:
                raise ValueError("an itemised propagator cannot have guards")
            posted.guards, posted.idempotent = [guard for guard, _ in guarded], False
            posted.on_min = [x for _, x in guarded] + posted.on_min
        if itemised:
            both = len(on_min) + len(on_bounds)
            posted.slots = [
                *range(both),
                *range(len(on_min), both),
                *range(both - len(on_domain), both + len(on_fixed)),
            ]
            posted.idempotent = False
        # With one variable in two places, narrowing one place changes what was read at the other.
        if posted.idempotent and len(posted.scope) < len(on_min) + len(on_bounds) + len(on_fixed):
            posted.idempotent = False
        self.posted.append(posted)

    def reversible(self, count: int = 1, value: int = 0) -> int:
        """The first of `count` consecutive reversible integers, for `store.get` and `store.set`."""
        self.state += [value] * count
        return len(self.state) - count

    def allow_holes(self, variables: Iterable[int]) -> None:
        for x in _plain(variables):
            low, high = self.bounds[x // 2]
            if high - low >= MAX_WIDTH_WITH_HOLES:
                raise ModelError(f"a domain with holes spans at most {MAX_WIDTH_WITH_HOLES:,} values")
            if low <= high:
                self.with_holes.setdefault(x & ~1, None)

    def add_precedence(self, x: int, y: int, gap: int) -> None:
        """Require y ≥ x + gap."""
        _refuse_overflow(gap)
        self.arcs += (x, y, gap), (negated(y), negated(x), gap)

    def add_precedence_if(self, guard: int, x: int, y: int, gap: int) -> None:
        """Require y ≥ x + gap if `guard`, a variable in 0..1, is 1; or, if it is given negated, is 0."""
        _refuse_overflow(gap)
        self.guarded_arcs.append((x, y, gap, guard))

    def reserve_precedences(self, count: int) -> None:
        """Make room for a search to have this many of its own at once."""
        self.spare_arcs += 2 * count

    def fail(self) -> None:
        """Say that the model has no solution."""
        self.failed = True

    def build(self) -> Store:
        return Store(self)
