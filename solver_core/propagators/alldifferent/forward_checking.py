import numpy as np

from solver_core.engine.queue import Priority
from solver_core.engine.reason import Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import Ints
from solver_core.model.expressions import ids
from solver_core.propagators.alldifferent.constraint import AllDifferent
from solver_core.propagators.alldifferent.hall_sets import explain_by_hall_set
from solver_core.propagators.alldifferent.matching import Matching
from solver_core.propagators.values import Scope, allow_holes_if_narrow
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("alldifferent.forward-checking", cost="O(n) per fixed variable", decides=True)
class ForwardChecking(Propagator):
    """The value of a fixed variable is removed from the others."""

    priority = Priority.CONSTANT  # the stronger rules leave fixed variables to it
    idempotent = True

    variables: Ints  # those already dealt with come first
    offsets: Ints
    dealt_with: int  # a reversible count

    def __init__(self, setup: Setup, constraint: AllDifferent) -> None:
        self.variables, self.offsets = ids(constraint.variables), np.array(constraint.offsets)
        self.dealt_with = setup.reversible()

    @classmethod
    def post(cls, setup: Setup, constraint: AllDifferent) -> None:
        """Once, however many rules and constraints ask for it."""

        def add() -> None:
            if allow_holes_if_narrow(setup, constraint.variables):
                setup.add(cls(setup, constraint), on_fixed=ids(constraint.variables))
            else:
                setup.add(WideForwardChecking(setup, constraint), on_bounds=ids(constraint.variables))

        setup.shared((cls, *((x.id, offset) for x, offset in constraint.terms)), add)

    def propagate(self, store: Store) -> bool:
        store.set(self.dealt_with, self.remove_values(store, store.get(self.dealt_with)))
        return not store.failed

    def explain(self, reason: Reason) -> bool:
        reason.equal(reason.hint, reason.min(reason.hint))
        return True

    def remove_values(self, store: Store, done: int) -> int:
        """Deal with the fixed variables from position `done` on, and return the new count."""
        variables, offsets, position = self.variables, self.offsets, done
        while position < len(variables):
            if not store.is_fixed(variables[position]):
                position += 1
                continue
            value, store.hint = store.min(variables[position]) + offsets[position], variables[position]
            variables[done], variables[position] = variables[position], variables[done]
            offsets[done], offsets[position] = offsets[position], offsets[done]
            done = position = done + 1
            for other in range(done, len(variables)):
                if not store.remove(variables[other], value - offsets[other]):
                    return done
        return done


class WideForwardChecking(ForwardChecking):
    """Without holes, a value must be removed again whenever it may have become a bound."""

    priority = Priority.QUADRATIC
    idempotent = False

    def propagate(self, store: Store) -> bool:
        self.remove_values(store, 0)
        return not store.failed


class OnOpenDomains(Propagator):
    """A rule on whole domains that leaves fixed variables to forward checking, which comes with it."""

    scope: Scope
    matching: Matching

    def __init__(self, scope: Scope) -> None:
        self.scope, self.matching = scope, Matching(scope)

    @classmethod
    def post(cls, setup: Setup, constraint: AllDifferent) -> None:
        ForwardChecking.post(setup, constraint)
        scope = Scope(setup, constraint.variables, constraint.offsets)
        setup.add(cls(scope), on_domain=scope.variables)

    def explain(self, reason: Reason) -> bool:
        """The hint of a removal is the position of its variable."""
        return explain_by_hall_set(reason, self.scope, self.matching)
