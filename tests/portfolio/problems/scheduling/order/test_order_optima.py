"""Every model against brute force. ORDER_CASES=3000 makes it thousands of instances."""

import pytest

import portfolio
from portfolio.problems.base import PROBLEMS
from solver_core.kernels.struct import interpreted
from tests.portfolio.problems.scheduling.order.support import CASES, case, outcome, proof_of, row_of

MODELS = [
    *(
        ("pmspaur", {"model": {"backward": backward, "cut": cut}})
        for backward in (True, False)
        for cut in (True, False)
    ),
    ("pmspaur", {"search": "static", "model": {"order": True, "cut": False}}),
    ("pmspaur", {"search": "set-times"}),
    ("uetuct", {}),
    ("uetuct", {"search": "static", "model": {"order": True}}),
    ("uetuct", {"search": "cos"}),
    *(
        (
            "rcpsp",
            {
                "search": "order",
                "propagators": [f"alldiffprec.{way}"],
                "model": {"symmetry_breaking": breaks},
            },
        )
        for way in ("decomposition", "bessiere", "godet-bc")
        for breaks in (True, False)
    ),
]


@pytest.mark.parametrize(("problem", "solver"), MODELS, ids=str)
def test_model_proves_the_brute_force_optimum(problem, solver):
    for seed in range(CASES):
        data, optimum = case(problem, seed)
        assert outcome(problem, data, **solver) == proof_of(optimum), data


@pytest.mark.parametrize("problem", ["pmspaur", "rcpsp", "uetuct"])
def test_list_algorithm_stays_within_its_arrays(problem):
    options = {"cut": False} if problem == "pmspaur" else {}
    with interpreted():
        for seed in range(15):
            data, optimum = case(problem, seed)
            assert outcome(problem, data, search="order", model=options) == proof_of(optimum)


def test_the_cases_are_not_all_easy():
    workloads, graphs = ([case(name, seed) for seed in range(120)] for name in ("pmspaur", "uetuct"))
    assert sum(optimum > data.load_bound() for data, optimum in workloads) >= 15
    answers = [row_of("uetuct", data)["solution"] for data, _ in graphs]
    assert sum(any(len(copies) > 1 for copies in answer["machines"]) for answer in answers) >= 20


@pytest.mark.parametrize(("problem", "engine"), [("pmspaur", "maxload"), ("uetuct", "d-path")])
def test_greedy_engine_is_valid_and_within_its_guarantee(problem, engine):
    for seed in range(CASES):
        data, optimum = case(problem, seed)
        status, objective = outcome(problem, data, engine=engine)
        assert status == "feasible"
        assert optimum <= objective <= 2 * optimum


@pytest.mark.parametrize(
    ("file", "optimum"),
    [
        ("pmspaur/godet/2_3_RANDOM_20_100.json", 1017),
        ("rcpsp/j30/j301_1.sm", 43),
        ("uetuct/stg/50_2_rand0000.json", 25),
    ],
)
def test_godets_published_runs(public, file, optimum):
    row = portfolio.solve(public / file, file.partition("/")[0], search="order", backtrack_limit=10**5).iloc[
        0
    ]
    assert (row["status"], row["objective"]) == ("optimal", optimum)


@pytest.mark.parametrize("problem", ["pmspaur", "uetuct"])
def test_a_picture_shows_every_task(problem):
    data, optimum = case(problem, 1)
    answer = row_of(problem, data)["solution"]
    bars = PROBLEMS[problem].picture(data, answer).bars
    assert {bar.label for bar in bars} == {str(task) for task in range(len(answer["starts"]))}
    assert max(bar.end for bar in bars) == optimum
