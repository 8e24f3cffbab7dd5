"""Resources beyond the harness's six tasks: several blocks of lanes, and many tasks that come and go."""

from random import Random

import pytest

from solver_core import Cumulative, Model, Unary
from solver_core.engine.store import Propagator
from solver_core.kernels.struct import interpreted
from solver_core.propagators.resource.rule import ResourceRule
from solver_core.propagators.unary import lineup
from solver_core.rules import Selection, expand
from solver_core.setup import Setup
from solver_core.testing.probe import Probe, random_decisions

VILIM = [each.name for each in expand(["unary.vilim"])]
SKIPPING = [f"cumulative.{name}" for name in ("time-table", "overload", "edge-finding", "energetic")]


def crowded(seed, kind, optional):
    random, model, time = Random(seed), Model(), 0
    for _ in range(random.randint(9, 20)):
        duration, early, late = random.randint(1, 6), random.randint(0, 12), random.randint(0, 12)
        model.task(duration, time - early, time + duration + late, optional=random.random() < optional)
        time += duration if kind == "unary" else random.randint(0, duration)
    demands = [random.randint(1, 3) for _ in model.tasks]
    model.add(Unary(model.tasks) if kind == "unary" else Cumulative(model.tasks, demands, 4))
    return model


def fixed_points(rule, optional):
    """Along random walks, which are the same as long as the fixed points are."""
    found = []
    for seed in range(12):
        probe, random = Probe(crowded(seed, rule.partition(".")[0], optional), [rule]), Random(seed)
        path = [probe.propagate()]
        for _ in range(25 if path[0] else 0):
            decisions = path[-1] and random_decisions(path[-1], random)
            if len(path) > 1 and (not decisions or random.random() < 0.2):
                probe.pop()
                path.pop()
            elif decisions:
                probe.push(decisions)
                path.append(probe.propagate())
                found.append(path[-1])
    assert len(set(map(str, found))) > 50
    return found


@pytest.mark.parametrize("optional", [0, 0.6])
@pytest.mark.parametrize("rule", VILIM)
def test_trees_and_scans_reach_the_same_fixed_points(rule, optional, monkeypatch):
    scanned = fixed_points(rule, optional)
    monkeypatch.setattr(lineup, "MOST_TASKS", 0)
    assert fixed_points(rule, optional) == scanned


@pytest.mark.parametrize("rule", VILIM + SKIPPING)
def test_skipping_absent_tasks_changes_no_fixed_point(rule, monkeypatch):
    skipping, (entry,) = fixed_points(rule, 0.6), expand([rule])
    monkeypatch.setattr(entry.propagator, "skips_absent", False)
    assert fixed_points(rule, 0.6) == skipping


def test_only_a_rule_that_asks_for_it_loses_sight_of_absent_tasks():
    sizes = {}

    class Counting(ResourceRule):
        def propagate(self, store):
            sizes[self.skips_absent] = len(self.tasks.by_est())
            return True

    class Skipping(Counting):
        skips_absent = True

    model = Model(horizon=9)
    tasks = [model.task(2, optional=i > 0) for i in range(3)]
    model.add(unary := Unary(tasks))
    with interpreted():
        setup = Setup(model, Selection(["unary.binary"]))
        for rule in (Counting, Skipping):
            rule.post(setup, unary)
        store = setup.build()
    store.fuel = 1000
    store.set_max(tasks[1].presence.id, 0)
    store.propagate()
    assert sizes == {False: 3, True: 2}


def test_a_guard_that_is_false_keeps_its_variable_from_waking_a_rule():
    calls = []

    class Listening(Propagator):
        def __init__(self, name):
            self.name = name

        def propagate(self, store):
            calls.append(self.name)
            return True

    model = Model()
    x, first, second = model.int_var(0, 9), model.int_var(0, 1), model.int_var(0, 1)
    with interpreted():
        setup = Setup(model, Selection([]))
        for name, guard in zip("abcd", (first, first, second, first), strict=True):
            setup.add(Listening(name), on_bounds_if=[(guard.id, x.id)])
        setup.add(Listening("e"), on_bounds=[x.id])
        store = setup.build()
    store.fuel = 1000
    store.propagate()
    calls.clear()
    store.set_max(first.id, 0)
    store.set_max(x.id, 5)
    store.propagate()
    assert calls == ["c", "e"]
