"""Known values, brute force on generated instances, and checkers that can fail."""

from contextlib import suppress
from itertools import combinations, permutations, product
from random import Random

import pytest

import portfolio
from benchmarks.support import rules_of
from portfolio.problems.base import PROBLEMS, InvalidSolution
from solver_core import solve


def outcome(file, problem, rule, **options):
    row = portfolio.solve(file, problem, propagators=[rule], **options).iloc[0]
    return row["status"], row["solutions" if options.get("all_solutions") else "objective"]


@pytest.mark.parametrize("rule", rules_of("alldifferent"))
def test_ten_queens_and_ten_marks(rule):
    assert outcome(None, "queens", rule, generate={"n": 10}, all_solutions=True) == ("optimal", 724)
    assert outcome(None, "golomb", rule, generate={"marks": 10}) == ("optimal", 55)


def test_three_queens_cannot_be_placed():
    assert outcome(None, "queens", "gac", generate={"n": 3}, all_solutions=True) == ("infeasible", 0)


# The sweep in benchmarks/ adds the slow pairs: `intervals` here, and `elements` on gr17 and gr21.
@pytest.mark.parametrize("rule", sorted(set(rules_of("alldiffprec")) - {"alldiffprec.intervals"}))
def test_godets_published_run(public, rule):
    assert outcome(public / "alldiffprec/godet/Prec_50_10_1.json", "alldiffprec", rule) == ("optimal", 174)


@pytest.mark.parametrize(("name", "optimum"), [("burma14", 3323), ("gr17", 2085), ("gr21", 2707)])
def test_published_tours(public, name, optimum):
    slow = set() if name == "burma14" else {"assignment.elements"}
    for rule in sorted({*rules_of("assignment"), *rules_of("alldifferent")} - slow):
        assert outcome(public / f"tsp/tsp/{name}.tsp", "tsp", rule) == ("optimal", optimum)


def test_a_square_has_the_same_solutions_without_its_givens(write):
    sizes = [{"generate": {"order": 5, "holes": holes}} for holes in (0, 12, 18)]
    clash = write("clash.pls", "order 3\n0 -1 0\n-1 -1 -1\n-1 -1 -1\n")
    found = [
        [
            outcome(file, "quasigroup", "bounds", model={"givens": givens}, all_solutions=True, **options)
            for file, options in [*((None, size) for size in sizes), (clash, {})]
        ]
        for givens in (True, False)
    ]
    assert found[0] == found[1]
    assert (found[0][0], found[0][2][1] > 1, found[0][3]) == (("optimal", 1), True, ("infeasible", 0))


def tours(cities):
    return ((0, *rest) for rest in permutations(range(1, cities)))


def squares(square):
    rows = (
        [row for row in permutations(range(4)) if all(a in (-1, b) for a, b in zip(given, row, strict=True))]
        for given in square.rows
    )
    return (sum(choice, ()) for choice in product(*rows))


# Generator options, the key of an answer, and every candidate for it.
SMALL = [
    ("queens", {"n": 5}, "columns", lambda data: product(range(5), repeat=5)),
    ("golomb", {"marks": 5}, "marks", lambda data: ((0, *rest) for rest in combinations(range(14), 4))),
    ("quasigroup", {"order": 4, "holes": 11}, "cells", squares),
    (
        "alldiffprec",
        {"size": 4, "density": 0.5, "precedence": 0.4},
        "values",
        lambda data: product(*data.domains),
    ),
    ("tsp", {"cities": 6}, "tour", lambda data: tours(6)),
    ("tsp", {"cities": 6, "symmetric": False}, "tour", lambda data: tours(6)),
    ("tsp", {"cities": 1}, "tour", lambda data: tours(1)),
    ("pmtsp", {"cities": 6}, "tour", lambda data: tours(6)),
    (
        "binpacking",
        {"items": 6, "capacity": 12, "min_weight": 2, "max_weight": 7},
        "bins",
        lambda data: product(*map(range, range(1, 7))),
    ),
    (
        "curriculum",
        {"courses": 6, "periods": 3, "prerequisites": 4},
        "periods",
        lambda data: product(range(3), repeat=6),
    ),
    (
        "nested-gcc",
        {"variables": 6, "values": 3, "bounds": 8, "slack": 1},
        "values",
        lambda data: product(range(3), repeat=6),
    ),
]


@pytest.mark.parametrize(("name", "options", "key", "candidates"), SMALL, ids=[each[0] for each in SMALL])
def test_every_rule_finds_what_the_checker_accepts(name, options, key, candidates):
    problem = PROBLEMS[name]
    for seed in range(12 if problem.seeded else 1):
        data, accepted = problem.generate(problem.generator_options(**options), Random(seed)), []
        for candidate in candidates(data):
            with suppress(InvalidSolution):
                accepted.append(problem.check(data, {key: list(candidate)}))
        formulation = problem.formulate(data, problem.model_options())
        counts = formulation.model.objective is None
        for rule in rules_of(problem.constraints[0]):
            result = solve(
                formulation.model, propagators=[rule], search=problem.default_search, all_solutions=counts
            )
            assert result.status == ("optimal" if accepted else "infeasible")
            assert (
                result.solutions == len(accepted)
                if counts
                else result.objective == min(accepted, default=None)
            )
            assert (
                not accepted or problem.check(data, formulation.answer(result.solution)) == result.objective
            )


def test_a_packing_can_beat_first_fit_and_is_drawn(write):
    # First fit puts the two 3s together, and then needs a third bin.
    row = portfolio.solve(write("six.BPP", "6\n7\n2\n3\n2\n2\n3\n2\n"), "binpacking").iloc[0]
    assert (row["status"], row["objective"]) == ("optimal", 2)
    assert row["solution"]["bins"][1] != row["solution"]["bins"][4]
    ((_, items),) = PROBLEMS["binpacking"].read("6\n7\n2\n3\n2\n2\n3\n2\n", "six.BPP")
    picture = PROBLEMS["binpacking"].picture(items, row["solution"])
    assert [max(bar.end for bar in picture.bars if bar.lane == lane) for lane in picture.lanes] == [7, 7]


@pytest.mark.parametrize(
    ("name", "options", "answer", "message"),
    [
        ("tsp", {"cities": 3}, {"tour": [0, 1, 1]}, "visits a city twice"),
        ("tsp", {"cities": 3}, {"tour": [0, 1, 3]}, "from 0 to 2"),
        ("pmtsp", {"cities": 3}, {"tour": [0, 1]}, "expected 3 whole numbers"),
        ("queens", {"n": 1}, {"columns": [0.0]}, "expected 1 whole numbers"),
        ("golomb", {"marks": 2}, {"marks": [1, 2]}, "ascend from 0"),
        ("alldiffprec", {"size": 2}, {"values": [77, 78]}, "cannot take the value 77"),
        ("quasigroup", {"order": 2, "holes": 0}, {"cells": [0, 0, 0, 0]}, "was changed"),
    ],
)
def test_a_checker_rejects_a_malformed_answer(name, options, answer, message):
    problem = PROBLEMS[name]
    with pytest.raises(InvalidSolution, match=message):
        problem.check(problem.generate(problem.generator_options(**options), Random(1)), answer)


def test_balanced_holes_differ_by_at_most_one():
    problem = PROBLEMS["quasigroup"]
    rows = problem.generate(problem.generator_options(order=18, holes=141), Random(1)).rows
    assert {line.count(-1) for line in [*rows, *zip(*rows, strict=True)]} == {7, 8}
    assert sum(row.count(-1) for row in rows) == 141
