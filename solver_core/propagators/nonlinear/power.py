from solver_core.engine.store import Store
from solver_core.kernels.struct import kernel
from solver_core.propagators.nonlinear.base import X_MIN, Y_MIN, FunctionRule, X, Y, times
from solver_core.rules import rule


@kernel
def _power(base: int, exponent: int) -> int:
    if abs(base) == 1:
        return base if exponent & 1 else 1
    result = 0 if exponent < 0 else 1
    for _ in range(min(exponent, 64)):
        result = times(result, base)
    return result


@rule("power.bounds", cost="O(1)", decides=True)
class PowerBounds(FunctionRule):
    """Narrows only the result: from the bounds for a positive base, else once the operands are fixed."""

    def propagate(self, store: Store) -> bool:
        x, y, z = self.x, self.y, self.z
        low = _power(store.min(x), store.min(y))
        if store.min(x) > 0 and store.min(y) >= 0:
            high = _power(store.max(x), store.max(y))
            return self.at_least(store, z, low, X_MIN | Y_MIN) and self.at_most(store, z, high, X | Y)
        if not (store.is_fixed(x) and store.is_fixed(y)):
            return True
        store.hint = X | Y
        return (store.min(x) != 0 or store.min(y) >= 0) and self.between(store, z, low, low, X | Y)
