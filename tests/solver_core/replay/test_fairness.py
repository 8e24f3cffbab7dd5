"""Rules and searches that a replay must refuse, catch, or cope with."""

import pytest

from solver_core import Model, ModelError, Unary
from solver_core.kernels.struct import interpreted
from solver_core.propagators.resource.rule import ResourceRule
from solver_core.propagators.unary.binary import Binary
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


class Moody(Binary):
    """It only checks full assignments while `is_sulking`, as if smaller domains had weakened it."""

    def propagate(self, store):
        is_idle = self.is_sulking() and not all(map(store.is_fixed, self.tasks.variable))
        return is_idle or super().propagate(store)


@pytest.mark.parametrize("search", ["static", "first-fail", "smallest"])
def test_a_replay_may_leave_the_tree_of_a_baseline_that_is_not_monotone(register, search):
    sulks = []
    Moody.is_sulking = lambda self: bool(sulks)
    rules, model = [register("unary.moody", Moody, decides=True, monotone=False)], three_tasks()
    recorded, tree = record(model, propagators=rules, search=search, all_solutions=True)
    same, expected, solver = replay(model, tree, propagators=rules)
    assert (counts(same), solver.departures) == (counts(recorded), 0)
    sulks.append(True)
    other, found, solver = replay(model, tree, propagators=[*rules, register("unary.idle", Idle)])
    assert solver.departures > 0
    assert "pruned less than the recording" in other.notes[0]
    assert found == expected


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
