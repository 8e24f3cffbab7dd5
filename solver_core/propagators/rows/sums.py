from collections.abc import Sequence

import numpy as np

from solver_core.engine.domains import NONE, negated
from solver_core.engine.reason import Reason
from solver_core.engine.store import Store
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import Ints, ints
from solver_core.model.logic.rows import Sum, Sums
from solver_core.propagators.rows.base import STEPS_PER_CALL, RowRule, add_guard, is_false, is_true, refute
from solver_core.propagators.values import reversible_from, zero
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("sums.bounds", cost="O(1) per change, O(n) to prune", decides=True)
class SumBounds(RowRule):
    """Each term must fit in the slack that the others leave, which is kept up to date.

    Variables are negated so that every weight is positive. The store follows rows of one or two unit terms.
    """

    guard: Ints  # per row
    limit: Ints
    slack: int  # per row, a reversible integer
    terms: Lists  # per row, its variables, by falling `reach`
    weight: Ints  # per term
    low: Ints
    reach: Ints  # the most slack that it can use up
    watched: Ints
    counted: int  # per watched variable, the reversible minimum that the slacks take into account
    uses: Lists  # per watched variable, its rows
    use_weight: Ints  # per item of `uses`; zero for a guard
    tight: Ints  # the rows to revise in this call
    tight_in_call: Ints  # per row
    calls: int

    def __init__(self, setup: Setup, rows: Sequence[Sum]) -> None:
        super().__init__([Sums.scope_of(row) for row in rows])
        minima = (np.array(setup.bounds, np.int64) * (1, -1)).ravel()
        self.terms = Lists([row.variables for row in rows])
        starts, signed = np.asarray(self.terms.starts), np.asarray(Lists([row.weights for row in rows]).items)
        row_of = np.repeat(np.arange(len(rows)), np.diff(starts))
        views, weights = np.asarray(self.terms.items) + (signed < 0), np.abs(signed)
        reach = weights * (-minima[views ^ 1] - minima[views])
        order = np.lexsort((-reach, row_of))
        views, weights = views[order], weights[order]
        self.terms.items, self.weight, self.low, self.reach = views, weights, minima[views], reach[order]
        guards, limits = np.array([row.guard for row in rows]), np.array([row.constant for row in rows])
        self.guard, self.limit = guards, limits
        self.slack = reversible_from(setup, limits - np.add.reduceat(weights * minima[views], starts[:-1]))

        guarded = np.flatnonzero(guards != NONE)
        users = np.append(views, guards[guarded])
        order = np.argsort(users, kind="stable")
        watched, first_uses = np.unique(users[order], return_index=True)
        self.watched, self.counted, self.uses = watched, reversible_from(setup, minima[watched]), Lists([])
        self.uses.starts, self.uses.items = (
            np.append(first_uses, len(users)),
            np.append(row_of, guarded)[order],
        )
        self.use_weight = np.append(weights, ints(len(guarded)))[order]
        self.tight, self.tight_in_call = ints(len(rows)), ints(len(rows))

    @classmethod
    def post(cls, setup: Setup, constraint: Sums) -> None:
        rows = []
        for row in constraint.rows:
            if len(row.weights) > 2 or abs(row.weights[0]) != abs(row.weights[-1]):
                rows.append(row)
                continue
            views = [x + (weight < 0) for weight, x in zip(row.weights, row.variables, strict=True)]
            later = negated(views[1]) if len(views) == 2 else zero(setup).id
            gap = -(row.constant // abs(row.weights[0]))
            if row.guard == NONE:
                setup.add_precedence(views[0], later, gap)
            else:
                setup.add_precedence_if(row.guard, views[0], later, gap)
        if rows:
            propagator = cls(setup, rows)
            setup.add(propagator, on_min=propagator.watched, itemised=True)

    def propagate(self, store: Store) -> bool:
        self.calls += 1
        count, steps, change = 0, 0, store.next_change()
        while change != NONE:
            low = store.min(self.watched[change])
            rise = low - store.get(self.counted + change)
            store.set(self.counted + change, low)
            steps += 1 + self.uses.starts[change + 1] - self.uses.starts[change]
            for use in self.uses.span(change):
                row = self.uses.items[use]
                if is_false(store, self.guard[row]):
                    continue
                slack = store.get(self.slack + row) - self.use_weight[use] * rise
                store.set(self.slack + row, slack)
                if slack < self.reach[self.terms.starts[row]] and self.tight_in_call[row] != self.calls:
                    self.tight[count], self.tight_in_call[row] = row, self.calls
                    count += 1
            change = store.next_change()
        store.fuel -= steps >> STEPS_PER_CALL
        for k in range(count):  # noqa: SIM110 (a kernel has no generators)
            if not self._revise(store, self.tight[k]):
                return False
        return True

    def explain(self, reason: Reason) -> bool:
        """`begin` is the term that was narrowed. What there is to spare weakens the smallest terms first."""
        row, narrowed = reason.hint, reason.begin
        spare = -self.limit[row] - 1
        for term in self.terms.span(row):
            low = 1 - reason.value if term == narrowed else reason.min(self.terms.items[term])
            spare += self.weight[term] * low
        for term in range(self.terms.starts[row + 1] - 1, self.terms.starts[row] - 1, -1):
            x = self.terms.items[term]
            low = self.low[term] if term == narrowed else reason.min(x)
            if low > self.low[term]:
                given_up = min(low - self.low[term], spare // self.weight[term]) if spare > 0 else 0
                spare -= given_up * self.weight[term]
                if low - given_up > self.low[term]:
                    reason.at_least(x, low - given_up)
        if narrowed != NONE:
            add_guard(reason, self.guard[row])
        return True

    def _revise(self, store: Store, row: int) -> bool:
        """The slack may be out of date, which only makes it prune less until the next call."""
        slack = store.get(self.slack + row)
        store.hint, store.begin = row, NONE
        if slack < 0:
            return refute(store, self.guard[row])
        if is_true(store, self.guard[row]):
            term, end = self.terms.starts[row], self.terms.starts[row + 1]
            while term < end and self.reach[term] > slack:
                x, weight = self.terms.items[term], self.weight[term]
                if weight * (store.max(x) - store.min(x)) > slack:
                    store.begin = term
                    store.set_max(x, store.min(x) + (slack if weight == 1 else slack // weight))
                term += 1
            store.fuel -= (term - self.terms.starts[row]) >> (STEPS_PER_CALL + 1)
        return True
