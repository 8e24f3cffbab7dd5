"""Every registered rule goes through the harness, with an oracle."""

import os
from random import Random

import pytest

from solver_core import Cumulative, Model, Unary
from solver_core.model.examples import HUGE
from solver_core.propagators.unary.transition_bounds import BOUNDS
from solver_core.rules import RULES, RuleSet
from solver_core.testing import check_rule
from solver_core.testing.probe import Probe
from tests.solver_core.oracles import ORACLES


def cases_for(name):
    """There are dozens of resource rules, and many names share their kernels with others."""
    if not name.startswith(("unary.", "cumulative.")):
        return int(os.environ.get("PORTFOLIO_RULE_CASES", 90))
    repeats = isinstance(RULES[name], RuleSet) or name.rpartition("-")[2] in BOUNDS
    return int(os.environ.get("PORTFOLIO_RULE_CASES", 10 if repeats else 40))


@pytest.mark.parametrize("name", RULES.names())
def test_rule_matches_brute_force_and_its_oracle(name):
    check_rule(name, ORACLES, cases=cases_for(name))


def test_the_grid_holds_the_awkward_cases():
    seen = set()
    for case in range(60):
        model = Model()
        resource = Cumulative.example(model, Random(f"0 {case}"))
        lasting = [task for task in model.tasks if task.longest]
        found = {
            "zero duration": len(lasting) < len(model.tasks),
            "zero demand": len(resource.tasks) < len(lasting),
            "above capacity": any(demand > resource.capacity for demand in resource.demands),
            "huge times": abs(model.variables[0].low) > HUGE // 2,
        }
        seen |= {name for name, present in found.items() if present}
    assert seen == set(found)


def windows_after(rule, windows, demands=None, capacity=None):
    """Each task is (est, lct, duration); the result is (est, lct), or None on failure."""
    model = Model()
    tasks = [model.task(duration, est, lct) for est, lct, duration in windows]
    model.add(Cumulative(tasks, demands, capacity) if demands else Unary(tasks))
    domains = Probe(model, [rule]).propagate()
    return domains and [(min(d), max(d) + task.duration) for d, task in zip(domains, tasks, strict=True)]


def test_only_detectable_precedences_adds_up_predecessors():
    # The last task can precede neither of the others, which need until 0 + 11 + 10.
    windows = [(0, 25, 11), (1, 27, 10), (14, 35, 5)]
    assert windows_after("unary.detectable-precedences", windows)[2] == (21, 35)
    assert windows_after("unary.binary", windows)[2] == (14, 35)
    assert windows_after("unary.edge-finding", windows)[2] == (14, 35)


def test_only_edge_finding_puts_a_task_after_a_set():
    # With the first task, the other three cannot end by 18, so it starts at 5 + 3 + 4 + 5.
    windows = [(4, 30, 4), (5, 18, 3), (5, 18, 4), (5, 18, 5)]
    assert windows_after("unary.edge-finding", windows)[0] == (17, 30)
    assert windows_after("unary.detectable-precedences", windows)[0] == (4, 30)


def test_only_not_last_pulls_a_task_before_a_set():
    # The others need until 21, so the last task ends by the later of their latest starts, 17.
    windows = [(0, 25, 11), (1, 27, 10), (4, 20, 2)]
    assert windows_after("unary.not-first-not-last", windows)[2] == (4, 17)
    assert windows_after("unary.edge-finding", windows)[2] == (4, 20)


def test_only_energetic_reasoning_sees_a_full_window():
    # Four tasks with no compulsory part fill [0, 4) at capacity 2.
    windows, demands = [(0, 4, 2)] * 4 + [(0, 10, 1)], [1] * 5
    assert windows_after("cumulative.energetic", windows, demands, 2)[4] == (4, 10)
    assert windows_after("cumulative.time-table", windows, demands, 2)[4] == (0, 10)
