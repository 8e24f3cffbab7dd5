"""`check_rule` checks every reason. Here: rules do give their own, and the check notices wrong ones."""

from random import Random

import pytest

from solver_core.kernels.struct import interpreted
from solver_core.model.constraint import CONSTRAINTS
from solver_core.model.model import Model
from solver_core.rules import RULES, Rule, Selection
from solver_core.setup import Setup
from solver_core.testing.harness import check_reasons

# The store follows and explains precedences itself, so no rule is asked.
EXPLAINED = [
    each.name
    for each in RULES
    if isinstance(each, Rule) and each.propagator.explains() and each.kind != "precedence"
]


def drop_a_fact(facts, views, random):
    dropped = random.choice(facts)
    return [fact for fact in facts if fact != dropped]


def lift_too_far(facts, views, random):
    """A bound loses one; an equality becomes the bound that is half of it; a lost value is off by one."""
    chosen = random.choice(facts)
    code, value = chosen
    if code < views:
        weaker = code, value - 1
    elif code & 1:
        weaker = code, value + 1
    else:
        weaker = code - views, value
    return [weaker if fact == chosen else fact for fact in facts]


@pytest.mark.parametrize("name", EXPLAINED)
def test_a_rule_that_explains_itself_does_give_reasons(name):
    tally = check_reasons(name, cases=20, seed=1)
    assert tally.reasons > 0
    assert tally.generic <= 0.05 * tally.reasons


@pytest.mark.parametrize("tamper", [drop_a_fact, lift_too_far])
@pytest.mark.parametrize("name", EXPLAINED)
def test_a_spoilt_reason_is_caught(name, tamper):
    with pytest.raises(AssertionError, match="a reason excludes the solution"):
        check_reasons(name, tamper=tamper)


@pytest.mark.parametrize(
    "rule", [each for each in RULES if isinstance(each, Rule)], ids=lambda each: each.name
)
def test_a_rule_explains_itself_if_all_that_it_posts_does(rule):
    posted = []
    for case in range(12):
        model = Model()
        model.add(CONSTRAINTS[rule.kind].example(model, Random(case)))
        with interpreted():
            setup = Setup(model, Selection([rule.name], complete=False))
        posted += [each.propagator for each in setup.posted if each.label == rule.name]
    assert rule.propagator.explains() == all(each.explains() for each in posted)
