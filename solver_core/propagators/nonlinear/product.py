import math

from solver_core.engine.domains import INFINITY
from solver_core.engine.store import Store
from solver_core.kernels.struct import kernel
from solver_core.propagators.nonlinear.base import (
    SIGNS,
    X_MAX,
    X_MIN,
    Y_MAX,
    Y_MIN,
    Z_MAX,
    Z_MIN,
    FunctionRule,
    X,
    Y,
    Z,
    divided_up,
    times,
)
from solver_core.rules import rule


@kernel
def _root(square: int) -> int:
    """Rounded down."""
    root = int(math.sqrt(square)) + 1
    while root * root > square:
        root -= 1
    return root


@rule("product.bounds", cost="O(1)", decides=True)
class ProductBounds(FunctionRule):
    """The product lies among those of the bounds, and a factor among their quotients."""

    def propagate(self, store: Store) -> bool:
        x, y = self.x, self.y
        if store.min(x) >= 0 and store.min(y) >= 0:
            return self._without_negatives(store)
        a, b = times(store.min(x), store.min(y)), times(store.min(x), store.max(y))
        c, d = times(store.max(x), store.min(y)), times(store.max(x), store.max(y))
        return (
            self.between(store, self.z, min(a, b, c, d), max(a, b, c, d), X | Y)
            and self._narrow_factor(store, x, y, Y | Z)
            and self._narrow_factor(store, y, x, X | Z)
        )

    def _without_negatives(self, store: Store) -> bool:
        """Here each bound rests on two others, which makes for better reasons."""
        x, y, z = self.x, self.y, self.z
        if not (
            self.at_least(store, z, times(store.min(x), store.min(y)), X_MIN | Y_MIN)
            and self.at_most(store, z, times(store.max(x), store.max(y)), X_MAX | Y_MAX | SIGNS)
        ):
            return False
        low, high = store.min(z), store.max(z)
        if x == y:
            least = _root(low - 1) + 1 if low > 0 else 0
            return self.at_least(store, x, least, Z_MIN | SIGNS) and self.at_most(
                store, x, _root(high), Z_MAX
            )
        if low > 0 and not (
            self.at_least(store, x, divided_up(low, store.max(y)), Z_MIN | Y_MAX | SIGNS)
            and self.at_least(store, y, divided_up(low, store.max(x)), Z_MIN | X_MAX | SIGNS)
        ):
            return False
        return (store.min(y) == 0 or self.at_most(store, x, high // store.min(y), Z_MAX | Y_MIN)) and (
            store.min(x) == 0 or self.at_most(store, y, high // store.min(x), Z_MAX | X_MIN)
        )

    def _narrow_factor(self, store: Store, factor: int, other: int, grounds: int) -> bool:
        if store.min(other) <= 0 <= store.max(other) and store.min(self.z) <= 0 <= store.max(self.z):
            return True
        low, high = INFINITY, -INFINITY
        for side in range(2):  # negating both the other and the product leaves the factor as it is
            least, most, z = max(1, store.min(other ^ side)), store.max(other ^ side), self.z ^ side
            if least <= most:
                low = min(low, divided_up(store.min(z), least), divided_up(store.min(z), most))
                high = max(high, store.max(z) // least, store.max(z) // most)
        store.hint = grounds
        return low <= high and self.between(store, factor, low, high, grounds)
