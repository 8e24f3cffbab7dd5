import numpy as np

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.queue import Priority
from solver_core.engine.reason import BOUND, Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import IntMatrix
from solver_core.model.logic.nonlinear import Member
from solver_core.propagators.rows.base import add_guard, allow_holes_below, is_false, is_true, refute
from solver_core.propagators.values import WIDEST_WITH_HOLES
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("member.ranges", cost="O(ranges)", decides=True)
class MemberRanges(Propagator):
    """Keeps a variable out of the gaps between ranges; a very wide one, only with its bounds."""

    priority = Priority.CONSTANT

    x: int
    guard: int
    lows: IntMatrix  # of the ranges, for x and for −x. A last range lies beyond every value.
    highs: IntMatrix
    is_done: int  # reversible

    def __init__(self, setup: Setup, member: Member) -> None:
        self.x, self.guard, self.is_done = member.x.id, member.guard, setup.reversible()
        mirrored, beyond = [(-high, -low) for low, high in reversed(member.ranges)], (INFINITY // 2,) * 2
        self.lows, self.highs = np.array([[*member.ranges, beyond], [*mirrored, beyond]]).transpose(2, 0, 1)

    @classmethod
    def post(cls, setup: Setup, member: Member) -> None:
        allow_holes_below(setup, [member.x.id], WIDEST_WITH_HOLES)
        guards = [] if member.flag is None else [member.guard]
        setup.add(cls(setup, member), on_min=guards, on_domain=[member.x.id])

    def propagate(self, store: Store) -> bool:
        if store.get(self.is_done) or is_false(store, self.guard):
            return True
        if is_true(store, self.guard):
            return self._enforce(store)
        value = store.min(self.x)
        while value != INFINITY:
            low = self.lows[0, self._range_from(0, value)]
            if low <= value:
                return True
            value = store.next_value(self.x, low - 1)
        store.hint = NONE
        return refute(store, self.guard)

    def explain(self, reason: Reason) -> bool:
        """The hint is the side whose minimum rose."""
        if reason.hint == NONE:
            self._add_gap(reason, 0)
            self._add_gap(reason, 1)
            for k in range(self._range_from(0, reason.min(self.x)), self.lows.shape[1] - 1):
                if self.lows[0, k] <= reason.max(self.x):
                    reason.holes_between(self.x, self.lows[0, k], self.highs[0, k])
            return True
        if reason.kind == BOUND:
            self._add_gap(reason, reason.hint)
        add_guard(reason, self.guard)
        return True

    def _add_gap(self, reason: Reason, side: int) -> None:
        """The weakest bound that rules out as much of the ranges."""
        x = self.x ^ side
        k = self._range_from(side, reason.min(x))
        if self.lows[side, k] < reason.min(x):
            reason.at_least(x, reason.min(x))
        elif k > 0:
            reason.at_least(x, self.highs[side, k - 1] + 1)

    def _enforce(self, store: Store) -> bool:
        for side in range(2):
            x, store.hint = self.x ^ side, side
            if not store.set_min(x, self.lows[side, self._range_from(side, store.min(x))]):
                return False
        if store.can_have_holes(self.x):
            store.set(self.is_done, 1)
            for k in range(self.lows.shape[1]):
                value = store.next_value(self.x, self.highs[0, k - 1]) if k else store.min(self.x)
                while value < self.lows[0, k]:
                    if not store.remove(self.x, value):
                        return False
                    value = store.next_value(self.x, value)
        return True

    def _range_from(self, side: int, value: int) -> int:
        """The first that ends no earlier."""
        first, last = 0, self.highs.shape[1] - 1
        while first < last:
            middle = (first + last) >> 1
            if self.highs[side, middle] < value:
                first = middle + 1
            else:
                last = middle
        return first
