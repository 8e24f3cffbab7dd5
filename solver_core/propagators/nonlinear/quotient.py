from solver_core.engine.domains import INFINITY
from solver_core.engine.store import Store
from solver_core.kernels.struct import kernel
from solver_core.model.logic.nonlinear import Quotient
from solver_core.propagators.nonlinear.base import FunctionRule, X, Y, Z, divided_up, times
from solver_core.rules import rule


@kernel
def _with_multiple_at_most(low: int, high: int, factor: int, limit: int) -> tuple[int, int]:
    """Of the values from `low` to `high`, those whose multiple is within the limit."""
    if factor > 0:
        return low, min(high, limit // factor)
    if factor < 0:
        return max(low, divided_up(limit, factor)), high
    return low, high if limit >= 0 else low - 1


@rule("quotient.bounds", cost="O(1)", decides=True)
class QuotientBounds(FunctionRule):
    """Narrows all three bounds for positive and for negative divisors, and keeps what either allows."""

    rounds_down: bool

    def __init__(self, quotient: Quotient) -> None:
        super().__init__(quotient)
        self.rounds_down = quotient.rounds_down

    def propagate(self, store: Store) -> bool:
        x_low = y_low = z_low = INFINITY
        x_high = y_high = z_high = -INFINITY
        least_factor, least_extra = self._least_dividend(store.min(self.z))
        most_factor, most_extra = self._least_dividend(store.max(self.z) + 1)
        for side in range(2):  # negating both dividend and divisor leaves the quotient as it is
            x, y = self.x ^ side, self.y ^ side
            low, high = max(1, store.min(y)), store.max(y)
            low, high = _with_multiple_at_most(low, high, least_factor, store.max(x) - least_extra)
            low, high = _with_multiple_at_most(low, high, -most_factor, most_extra - 1 - store.min(x))
            if low > high:
                continue
            z_low = min(z_low, self._divided(store.min(x), low), self._divided(store.min(x), high))
            z_high = max(z_high, self._divided(store.max(x), low), self._divided(store.max(x), high))
            least = min(times(least_factor, low), times(least_factor, high)) + least_extra
            most = max(times(most_factor, low), times(most_factor, high)) + most_extra - 1
            x_low, x_high = min(x_low, -most if side else least), max(x_high, -least if side else most)
            y_low, y_high = min(y_low, -high if side else low), max(y_high, -low if side else high)
        store.hint = X | Y | Z
        # With a constant divisor, which is the usual case, the other two rest only on each other.
        is_plain = store.is_fixed(self.y)
        return (
            y_low <= y_high
            and self.between(store, self.y, y_low, y_high, X | Y | Z)
            and self.between(store, self.z, z_low, z_high, X | Y if is_plain else X | Y | Z)
            and self.between(store, self.x, x_low, x_high, Y | Z if is_plain else X | Y | Z)
        )

    def _least_dividend(self, quotient: int) -> tuple[int, int]:
        """That gives this quotient for a positive divisor: a factor of the divisor, and what to add."""
        return (quotient, 0) if self.rounds_down or quotient > 0 else (quotient - 1, 1)

    def _divided(self, dividend: int, divisor: int) -> int:
        return dividend // divisor if self.rounds_down or dividend >= 0 else divided_up(dividend, divisor)
