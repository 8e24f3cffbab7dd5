from solver_core.engine.domains import NONE
from solver_core.engine.reason import Reason
from solver_core.engine.store import Store
from solver_core.propagators.linear.bounds import NEGATED, PLAIN, Sum
from solver_core.propagators.reified.constraint import Reified
from solver_core.propagators.values import allow_holes_if_narrow
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("reified.bounds", cost="O(n)", decides=True)
class ReifiedInequality(Sum):
    """Fixes the flag once the bounds decide the comparison, and enforces what a fixed flag says.

    An equation with one open variable also looks at that variable's holes.
    """

    flag: int

    @classmethod
    def post(cls, setup: Setup, reified: Reified) -> None:
        if reified.comparison.relation != "<=":
            ReifiedEquation.post(setup, reified)
            return
        propagator = cls(reified.comparison.expression)
        propagator.flag = reified.flag.id
        setup.add(propagator, on_bounds=[propagator.flag, *propagator.variables.tolist()])

    def propagate(self, store: Store) -> bool:
        if store.min(self.flag) == 1:
            return self.at_most(store, PLAIN, 0)
        if store.max(self.flag) == 0:
            return self.at_most(store, NEGATED, -1)
        if self.lowest(store, PLAIN) > 0:
            return store.fix(self.flag, 0)
        return self.lowest(store, NEGATED) < 0 or store.fix(self.flag, 1)

    def explain(self, reason: Reason) -> bool:
        if reason.min(self.flag) == 1:
            reason.at_least(self.flag, 1)
            return self.explain_at_most(reason, PLAIN, 0)
        if reason.max(self.flag) == 0:
            reason.at_most(self.flag, 0)
            return self.explain_at_most(reason, NEGATED, -1)
        if reason.variable == self.flag:
            return self.explain_excess(reason, NEGATED, -1, NONE)
        return self.explain_excess(reason, PLAIN, 0, NONE)


class ReifiedEquation(Sum):
    idempotent = False

    flag: int
    when_equal: int  # the flag's value

    @classmethod
    def post(cls, setup: Setup, reified: Reified) -> None:
        propagator = cls(reified.comparison.expression)
        propagator.flag, propagator.when_equal = reified.flag.id, reified.comparison.relation == "=="
        allow_holes_if_narrow(setup, reified.comparison.variables)
        setup.add(propagator, on_bounds=[propagator.flag], on_domain=propagator.variables)

    def propagate(self, store: Store) -> bool:
        if store.is_fixed(self.flag):
            if store.min(self.flag) == self.when_equal:
                return self.at_most(store, PLAIN, 0) and self.at_most(store, NEGATED, 0)
            return self.not_zero(store)
        low, high = self.lowest(store, PLAIN), -self.lowest(store, NEGATED)
        if low > 0 or high < 0 or self._falls_in_a_hole(store, -low):
            return store.fix(self.flag, 1 - self.when_equal)
        return low < high or store.fix(self.flag, self.when_equal)

    def explain(self, reason: Reason) -> bool:
        if reason.is_fixed(self.flag):
            is_true = reason.min(self.flag)
            reason.at_least(self.flag ^ (1 - is_true), is_true)
            return self.explain_zero(reason) if is_true == self.when_equal else self.explain_not_zero(reason)
        if (reason.variable == self.flag) == (self.when_equal == 1):
            self.explain_values(reason, NONE)
            return True
        if len(self.variables) == 1:  # x ≠ value is weaker than any bound
            return self._explain_hole(reason)
        return (
            self.explain_excess(reason, PLAIN, 0, NONE)
            or self.explain_excess(reason, NEGATED, 0, NONE)
            or self._explain_hole(reason)
        )

    def _explain_hole(self, reason: Reason) -> bool:
        last, missing = 0, -self.constant
        for i in range(len(self.variables)):
            if not reason.is_fixed(self.variables[i]):
                last = i
        for i in range(len(self.variables)):
            if i != last:
                missing -= self.weights[i] * reason.min(self.variables[i])
        self.explain_values(reason, self.variables[last])
        if missing % self.weights[last] == 0:
            reason.different(self.variables[last], missing // self.weights[last])
        return True

    def _falls_in_a_hole(self, store: Store, missing: int) -> bool:
        """Whether a single variable is open, and cannot add exactly this much to the lowest sum."""
        last = NONE
        for i in range(len(self.variables)):
            if not store.is_fixed(self.variables[i]):
                if last != NONE:
                    return False
                last = i
        if last == NONE:
            return False
        x, weight = self.variables[last], self.weights[last]
        return missing % weight != 0 or not store.contains(x, store.min(x) + missing // weight)
