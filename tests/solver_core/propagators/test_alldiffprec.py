"""The examples of Bessiere et al. (2011) and Godet (2021), and cases that their algorithms get wrong."""

from itertools import combinations
from random import Random

import pytest

from benchmarks.support import rules_of
from solver_core import AllDifferent, AllDiffPrec, Model, ModelError, solve
from tests.solver_core.propagators.fixed_points import domains_after, model_with, span

BOUNDS = ["bessiere", "recounting", "greedy-bc", "intervals", "generalized"]
MATCHING = ["godet-bc", "godet-rc"]
EVERY = [name.partition(".")[2] for name in rules_of("alldiffprec")]
EIGHT = [span(0, 2), span(0, 5), span(3, 4), span(1, 3), span(1, 5), span(7, 8), span(4, 5), {6}]

# Domains, precedences, the number of solutions, the rules that prune, and what they leave.
VECTORS = {
    "two before a third": ([span(1, 3), span(1, 3), span(2, 4)], [(0, 2), (1, 2)], 8, BOUNDS, {2: {3, 4}}),
    "two before two": (
        [span(1, 5), span(1, 5), span(1, 3), span(2, 4)],
        [(0, 2), (0, 3), (1, 2), (1, 3)],
        2,
        BOUNDS,
        {0: {1, 2}, 1: {1, 2}, 2: {3}, 3: {4}},
    ),
    "successors fill a Hall interval": (
        [span(1, 5), span(2, 6), span(2, 6), span(3, 6), span(3, 6)],
        [(0, 1), (0, 2)],
        96,
        BOUNDS,
        {0: {1, 2}},
    ),
    "the uncorrected sweep prunes": ([span(0, 1), span(1, 2), span(0, 2)], [(0, 1)], 3, EVERY, {}),
    "the pointer advances first": (EIGHT, [(0, 3), (0, 4)], 36, BOUNDS, {0: {0, 1}}),
    "one arc is not enough": (EIGHT, [(0, 3)], None, BOUNDS, {}),
    "holes decide": ([{1, 3}, {2, 4}, {3, 4, 6}, {2, 6}], [(0, 1), (1, 2), (0, 3)], 3, MATCHING, {0: {1}}),
    "holes are invisible": (
        [{1, 3}, {2, 4}, {3, 4, 6}, {2, 6}],
        [(0, 1), (1, 2), (0, 3)],
        3,
        [*BOUNDS, "greedy-rc"],
        {},
    ),
    "one pass is no fixed point": (
        [
            span(0, 6) - {4},
            span(0, 7) - {2, 3},
            {0, 3, 5, 6, 7},
            span(1, 7),
            span(0, 7) - {6},
            span(0, 7) - {2},
            span(1, 7) - {6},
        ],
        [(0, 2), (1, 2), (0, 5), (1, 5), (2, 3), (2, 4), (3, 6), (5, 6)],
        16,
        [*BOUNDS, "greedy-rc", *MATCHING],
        dict(enumerate([{0, 1, 2}, {0, 1}, {3}, {4, 5, 6}, {4, 5}, {4, 5, 6}, {7}])),
    ),
    "testing the bound alone misses it": (
        [span(3, 6), span(1, 4), span(1, 5), span(3, 6), span(2, 4), span(3, 4)],
        [(2, 3)],
        None,
        BOUNDS,
        {3: {5, 6}},
    ),
    "short of arc consistency": (
        [{2}, {1, 5}, {5, 8}, {1, 4}, {5, 6}, {3, 6}],
        [(0, 2), (1, 2), (0, 5), (3, 5), (1, 4)],
        None,
        ["godet-rc"],
        {},
    ),
}


def ordered(domains, precedences):
    return model_with(domains, lambda variables: AllDiffPrec(variables, precedences))


@pytest.mark.parametrize("name", VECTORS)
def test_a_published_or_corrected_example(name):
    domains, precedences, solutions, rules, changes = VECTORS[name]
    model = ordered(domains, precedences)
    for rule in rules:
        expected = [changes.get(i, values) for i, values in enumerate(domains)]
        assert domains_after(model, f"alldiffprec.{rule}") == expected, rule
    for rule in EVERY if solutions else ():
        assert solve(model, propagators=[rule], search="static", all_solutions=True).solutions == solutions


@pytest.mark.parametrize("name", ["two before a third", "successors fill a Hall interval"])
def test_the_decomposition_is_weaker_than_bounds_consistency(name):
    domains, precedences = VECTORS[name][:2]
    assert domains_after(ordered(domains, precedences), "alldiffprec.decomposition") == domains


def test_godets_rule_keeps_a_value_that_no_solution_has():
    model, seen = ordered(*VECTORS["short of arc consistency"][:2]), set()
    solve(model, search="static", all_solutions=True, on_solution=lambda found: seen.add(found.values[2]))
    assert seen == {8}


def test_three_levels_of_consistency_for_alldifferent():
    domains = [{1, 2}, {1, 2}, {2, 3, 5, 6}, {2, 3, 5, 6}, {5}, span(3, 7)]
    different = model_with(domains, AllDifferent)
    assert domains_after(different, "alldifferent.bounds")[2:] == [{3, 5, 6}, {3, 5, 6}, {5}, span(3, 7)]
    assert domains_after(ordered(domains, []), "alldiffprec.greedy-rc")[2:] == [
        {3, 6},
        {3, 6},
        {5},
        {3, 4, 6, 7},
    ]
    assert domains_after(different, "alldifferent.gac")[2:] == [{3, 6}, {3, 6}, {5}, {4, 7}]


def with_flag(domains, precedences, pair):
    """The last variable is the flag."""
    return model_with([*domains, {0, 1}], lambda x: AllDiffPrec(x[:-1], precedences, {pair: x[-1]}))


def test_a_hall_interval_orders_a_pair():
    domains = [span(1, 3), span(2, 6), span(2, 5), span(2, 5), span(2, 5)]
    model = with_flag(domains, [(0, 2), (0, 3)], (0, 1))
    assert domains_after(model, "alldiffprec.bessiere") == [*domains, {0, 1}]
    assert domains_after(model, "alldiffprec.generalized") == [*domains, {1}]
    assert solve(model, search="static", all_solutions=True).solutions == 56


def test_lemma_4_6_is_applied_from_both_ends():
    # The fifth cannot be below the second. Trying it at its minimum does not show that; the mirror does.
    domains = [span(5, 7), span(1, 5), span(2, 6), span(4, 6), span(4, 8), span(3, 5)]
    model = with_flag(domains, [(5, 3), (3, 0), (5, 4), (1, 0), (1, 2)], (4, 1))
    assert domains_after(model, "alldiffprec.bessiere") == [*domains, {0, 1}]
    assert domains_after(model, "alldiffprec.generalized") == [*domains, {0}]
    model.add(model.variables[-1] == 1)
    assert solve(model, search="static").status == "infeasible"


def test_the_rules_agree_beyond_one_word_of_variables():
    random, model = Random(1), Model()
    places = random.sample(range(70), 70)
    variables = [
        model.int_var(place - random.randint(0, 4), place + random.randint(0, 4)) for place in places
    ]
    close = [(i, j) for i, j in combinations(range(70), 2) if abs(places[i] - places[j]) <= 3]
    before = {
        (i, j): model.int_var(*[int(places[i] < places[j])] * 2) for i, j in close if random.random() < 0.5
    }
    model.add(AllDiffPrec(variables, [], before))
    reached = [
        domains_after(model, f"alldiffprec.{rule}")
        for rule in ("bessiere", "recounting", "greedy-bc", "godet-bc")
    ]
    assert all(each == reached[0] for each in reached)
    assert reached[0] != domains_after(model, "alldiffprec.decomposition")
    assert all(place in values for place, values in zip(places, reached[0], strict=False))


def test_a_cycle_is_infeasible_however_wide_the_domains():
    model = Model()
    model.add(AllDiffPrec([model.int_var(0, 10**9) for _ in range(3)], [(0, 1), (1, 2), (2, 0)]))
    assert solve(model, propagators=["decomposition"], search="static").status == "infeasible"
    with pytest.raises(ModelError, match=r"alldiffprec\.bessiere needs values that span at most"):
        solve(model, search="static")
