"""Rules and searches that a replay must refuse, catch, or cope with."""

import pytest

from solver_core import Model, ModelError, Unary
from solver_core.kernels.struct import interpreted
from solver_core.propagators.resource.rule import ResourceRule
from solver_core.rules import RULES, rule
from solver_core.search.base import SEARCHES, Search, search
from tests.solver_core.replay.support import counts, record, replay
from tests.solver_core.schedules import job_shop


class Idle(ResourceRule):
    def propagate(self, store):
        return True


class Impatient(ResourceRule):
    """Unsound: the first task must start at once."""

    def propagate(self, store):
        x = self.tasks.variable[0] & ~1
        return store.fix(x, store.min(x))


def with_helper(high):
    class WithHelper(ResourceRule):
        @classmethod
        def post(cls, setup, resource):
            helper, start = setup.int_var(0, high), resource.tasks[0].start
            if high > 1:  # it equals the start; the other kind is free, so the search must fix it
                setup.add_precedence(start.id, helper.id, 0)
                setup.add_precedence(helper.id, start.id, 0)

    return WithHelper


@pytest.fixture
def register():
    names = []

    def register(name, propagator, **claims):
        rule(name, **claims)(propagator)
        names.append(name)
        return name

    with interpreted():
        yield register
    for name in names:
        RULES.remove(name)


def three_tasks():
    model = Model(horizon=7)
    model.add(Unary([model.task(duration) for duration in (1, 2, 3)]))
    return model


def test_a_weaker_solver_is_refused_with_the_fix():
    _, tree = record(job_shop(3), propagators=["unary.edge-finding", "unary.binary"])
    with pytest.raises(ModelError, match=r"may prune less.*add unary\.edge-finding to it"):
        replay(job_shop(3), tree, propagators=["unary.detectable-precedences"])


def test_implication_is_transitive(register):
    register("unary.same", RULES["unary.edge-finding"].propagator, implies=["unary.edge-finding"])
    recorded, tree = record(job_shop(3), propagators=["unary.overload"])
    assert replay(job_shop(3), tree, propagators=["unary.same"])[0].objective == recorded.objective


def test_only_the_baseline_has_to_be_monotone(register):
    rules = ["unary.binary", register("unary.moody", Idle, monotone=False)]
    with pytest.raises(ModelError, match=r"unary\.moody: it is not monotone"):
        record(job_shop(3), propagators=rules)
    recorded, tree = record(job_shop(3), propagators=rules[:1])
    assert counts(replay(job_shop(3), tree, propagators=rules)[0]) == counts(recorded)


def test_a_false_claim_to_imply_is_caught(register):
    register("unary.boastful", Idle, decides=True, implies=["unary.binary"])
    _, tree = record(three_tasks(), propagators=["unary.binary"], all_solutions=True)
    with pytest.raises(ModelError, match="pruned less than the recording"):
        replay(three_tasks(), tree, propagators=["unary.boastful"])


def test_a_rule_that_drops_solutions_is_caught(register):
    _, tree = record(three_tasks(), propagators=["unary.binary"], all_solutions=True)
    with pytest.raises(ModelError, match="lost a solution"):
        replay(three_tasks(), tree, propagators=["unary.binary", register("unary.impatient", Impatient)])


def test_helper_variables_are_found_under_other_numbers(register):
    baseline = ["unary.binary", register("unary.free-helper", with_helper(1))]
    recorded, tree = record(three_tasks(), propagators=baseline, all_solutions=True)
    earlier = register("unary.copy-helper", with_helper(7))
    replayed, _, solver = replay(three_tasks(), tree, propagators=[*baseline, earlier])
    assert solver._setup.helper_names == ["unary.copy-helper 1", "unary.free-helper 1"]
    assert counts(replayed) == counts(recorded)

    register("unary.no-helper", Idle, implies=["unary.free-helper"])
    with pytest.raises(ModelError, match=r"helper variable of unary\.free-helper"):
        replay(three_tasks(), tree, propagators=["unary.binary", "unary.no-helper"])


def test_a_search_has_to_declare_that_it_can_be_recorded():
    search("secretive")(type("Secretive", (Search,), {}))
    try:
        with pytest.raises(ModelError, match="secretive cannot be recorded, because"):
            record(job_shop(3), search="secretive")
    finally:
        SEARCHES.remove("secretive")
