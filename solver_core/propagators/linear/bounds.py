import numpy as np

from solver_core.engine.domains import INFINITY, NONE, negated
from solver_core.engine.queue import Priority
from solver_core.engine.reason import BOUND, REMOVAL, Reason
from solver_core.engine.store import Propagator, Store
from solver_core.errors import ModelError
from solver_core.kernels.struct import Ints
from solver_core.model.arithmetic import Linear
from solver_core.model.variables import WeightedSum
from solver_core.propagators.past import root_min
from solver_core.propagators.values import allow_holes_if_narrow
from solver_core.rules import rule
from solver_core.setup import Setup

PLAIN, NEGATED = 0, 1  # the side of a sum: itself, or its negation


class Sum(Propagator):
    """Σ weight · variable + constant, with variables negated so that every weight is positive."""

    priority = Priority.LINEAR
    idempotent = True

    variables: Ints
    weights: Ints
    constant: int

    def __init__(self, expression: WeightedSum) -> None:
        terms = expression.terms
        if abs(expression.constant) + sum(abs(a) * max(1, -x.low, x.high) for a, x in terms) >= INFINITY:
            raise ModelError(f"the sum {expression!r:.80} could overflow 64-bit arithmetic")
        self.variables = np.array([x.id if a > 0 else negated(x.id) for a, x in terms])
        self.weights = np.array([abs(a) for a, _ in terms])
        self.constant = expression.constant

    def lowest(self, store: Store, side: int) -> int:
        total = -self.constant if side == NEGATED else self.constant
        for i in range(len(self.variables)):
            total += self.weights[i] * store.min(self.variables[i] ^ side)
        return total

    def at_most(self, store: Store, side: int, limit: int) -> bool:
        slack = limit - self.lowest(store, side)
        if slack < 0:
            return False
        for i in range(len(self.variables)):
            x = self.variables[i] ^ side
            if self.weights[i] * (store.max(x) - store.min(x)) > slack:
                store.set_max(x, store.min(x) + slack // self.weights[i])
        return True

    def not_zero(self, store: Store) -> bool:
        rest, last = self.constant, NONE
        for i in range(len(self.variables)):
            if store.is_fixed(self.variables[i]):
                rest += self.weights[i] * store.min(self.variables[i])
            elif last == NONE:
                last = i
            else:
                return True
        if last == NONE:
            return rest != 0
        return rest % self.weights[last] != 0 or store.remove(
            self.variables[last], -rest // self.weights[last]
        )

    def explain_at_most(self, reason: Reason, side: int, limit: int) -> bool:
        """What `at_most` did. False, with nothing added, if it did not."""
        if reason.kind != BOUND:
            return self.explain_excess(reason, side, limit, NONE)
        for i in range(len(self.variables)):
            if self.variables[i] ^ side == negated(reason.variable):
                return self.explain_excess(reason, side, limit - self.weights[i] * (1 - reason.value), i)
        return False

    def explain_zero(self, reason: Reason) -> bool:
        return self.explain_at_most(reason, PLAIN, 0) or self.explain_at_most(reason, NEGATED, 0)

    def explain_excess(self, reason: Reason, side: int, limit: int, without: int) -> bool:
        """Why the sum exceeds the limit without one term. False, with nothing added, if it does not.

        What it has to spare frees whole terms, and the rest weakens the bound that rose last.
        """
        spare = (-self.constant if side == NEGATED else self.constant) - limit - 1
        for i in range(len(self.variables)):
            if i != without:
                spare += self.weights[i] * reason.min(self.variables[i] ^ side)
        if spare < 0:
            return False
        latest, latest_entry = NONE, NONE
        for i in range(len(self.variables)):
            x = self.variables[i] ^ side
            rise = 0 if i == without else self.weights[i] * (reason.min(x) - root_min(reason, x))
            if rise <= spare:
                spare -= rise
                continue
            entry, earlier = reason.log.entry_of_bound(x, reason.min(x)), i
            if entry > latest_entry:
                earlier, latest, latest_entry = latest, i, entry
            if earlier != NONE:
                reason.at_least(self.variables[earlier] ^ side, reason.min(self.variables[earlier] ^ side))
        if latest != NONE:
            x = self.variables[latest] ^ side
            reason.at_least(x, reason.min(x) - spare // self.weights[latest])
        return True

    def explain_not_zero(self, reason: Reason) -> bool:
        self.explain_values(reason, reason.variable if reason.kind == REMOVAL else NONE)
        return True

    def explain_values(self, reason: Reason, without: int) -> None:
        """Add the value of every variable but this one."""
        for x in self.variables:
            if x >> 1 != without >> 1:
                reason.equal(x, reason.min(x))


@rule("linear.bounds", cost="O(n)", decides=True)
class AtMostZero(Sum):
    """Each term must fit in the slack that the others leave at their minima.

    An equation is two inequalities.
    """

    @classmethod
    def post(cls, setup: Setup, linear: Linear) -> None:
        if linear.relation == "!=":
            NotZero.post(setup, linear)
            return
        if linear.relation == "==" and [abs(a) for a, _ in linear.expression.terms] == [1, 1, 1]:
            equation = ThreeTerms(linear.expression)
            setup.add(equation, on_bounds=equation.variables)
            return
        for expression in [linear.expression, -linear.expression][: 2 if linear.relation == "==" else 1]:
            propagator = cls(expression)
            setup.add(propagator, on_min=propagator.variables)

    def propagate(self, store: Store) -> bool:
        return self.at_most(store, PLAIN, 0)

    def explain(self, reason: Reason) -> bool:
        return self.explain_at_most(reason, PLAIN, 0)


class ThreeTerms(Sum):
    """x + y + z + constant = 0, as for an end or a distance. One pass settles both sides."""

    priority = Priority.CONSTANT

    def propagate(self, store: Store) -> bool:
        x, y, z, total = self.variables[0], self.variables[1], self.variables[2], -self.constant
        return (
            store.set_min(x, total - store.max(y) - store.max(z))
            and store.set_max(x, total - store.min(y) - store.min(z))
            and store.set_min(y, total - store.max(x) - store.max(z))
            and store.set_max(y, total - store.min(x) - store.min(z))
            and store.set_min(z, total - store.max(x) - store.max(y))
            and store.set_max(z, total - store.min(x) - store.min(y))
        )

    def explain(self, reason: Reason) -> bool:
        return self.explain_zero(reason)


class NotZero(Sum):
    """When one variable is left, it loses the value that would make the sum zero."""

    @classmethod
    def post(cls, setup: Setup, linear: Linear) -> None:
        propagator = cls(linear.expression)
        if allow_holes_if_narrow(setup, linear.variables):
            setup.add(propagator, on_fixed=propagator.variables)
        else:
            setup.add(propagator, on_bounds=propagator.variables)

    def propagate(self, store: Store) -> bool:
        return self.not_zero(store)

    def explain(self, reason: Reason) -> bool:
        return self.explain_not_zero(reason)
