"""The harness must catch each kind of wrong rule."""

import pytest

from solver_core import Model, Unary, solve
from solver_core.kernels.struct import Ints, ints
from solver_core.propagators.resource.rule import ResourceRule
from solver_core.rules import RULES, rule
from solver_core.testing import check_rule
from tests.solver_core.oracles import ORACLES


class Lazy(ResourceRule):
    def propagate(self, store):
        return True


class Greedy(ResourceRule):
    def propagate(self, store):
        self.tasks.read(store)
        return self.tasks.set_est(store, 0, self.tasks.est[1])


class Remembers(ResourceRule):
    """Keeps a bound across backtracking."""

    seen: Ints

    def __init__(self, tasks):
        super().__init__(tasks)
        self.seen = ints(1, -(2**60))

    def propagate(self, store):
        self.tasks.read(store)
        self.seen[0] = max(self.seen[0], self.tasks.est[0])
        return self.tasks.set_est(store, 0, self.seen[0])


class IndexesFromTheEnd(ResourceRule):
    def propagate(self, store):
        return self.tasks.duration[-1] > 0


class Overflows(ResourceRule):
    def propagate(self, store):
        self.tasks.read(store)
        return self.tasks.est[0] * 2**20 != 1


class Raises(ResourceRule):
    def propagate(self, store):
        raise ValueError("a bug in the rule")


@pytest.fixture
def register():
    yield lambda propagator, **claims: rule("unary.wrong", **claims)(propagator)
    RULES.remove("unary.wrong")


@pytest.mark.parametrize(
    ("propagator", "claims", "error", "message"),
    [
        (Lazy, {"decides": True}, AssertionError, "it accepted"),
        (Lazy, {"implies": ["unary.binary"]}, AssertionError, "unary.binary prunes more"),
        (Lazy, {"time_tables": True}, AssertionError, "in conflict with the fixed"),
        (Greedy, {}, AssertionError, "lost the solution|rejected"),
        (Remembers, {}, AssertionError, "lost the solution|rejected|with no history"),
        (IndexesFromTheEnd, {}, IndexError, "negative index"),
        (Overflows, {}, FloatingPointError, "overflow"),
    ],
)
def test_a_wrong_rule_is_caught(register, propagator, claims, error, message):
    register(propagator, **claims)
    with pytest.raises(error, match=message):
        check_rule("unary.wrong")


def test_a_rule_weaker_than_its_oracle_is_caught(register):
    register(Lazy)
    with pytest.raises(AssertionError, match="its oracle"):
        check_rule("unary.wrong", {"unary.wrong": ORACLES["unary.binary"]})


def test_an_exception_in_a_kernel_is_not_a_proof(register):
    register(Raises)
    model = Model()
    model.add(Unary([model.task(1), model.task(2)]))
    with pytest.raises(ValueError, match="a bug in the rule"):
        solve(model, propagators=["unary.wrong"], search="cos")
