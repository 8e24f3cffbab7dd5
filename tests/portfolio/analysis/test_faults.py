import pytest

import portfolio
from portfolio.analysis.faults import faults
from portfolio.results.loading import load_results
from tests.portfolio.tables import result_folder


def found(runs, published=(None, None)):
    rows = [
        {
            "instance": "i",
            "solver": f"s{n}",
            "seed": 1,
            "status": status,
            "objective": objective,
            "bound": bound,
            "notes": "why",
        }
        for n, (status, objective, bound) in enumerate(runs)
    ]
    return faults(rows, {"i": published})


@pytest.mark.parametrize(
    ("runs", "published", "words"),
    [
        ([("optimal", 9, 9), ("optimal", 8, 8)], (None, None), ["proved 9 optimal", "proved 8 optimal"]),
        ([("feasible", 12, 10), ("feasible", 9, 5)], (None, None), ["the bound 10", "a solution of 9"]),
        ([("infeasible", None, None), ("feasible", 9, 5)], (None, None), ["infeasible", "a solution of 9"]),
        ([("infeasible", None, None), ("optimal", None, None)], (None, None), ["infeasible", "a solution"]),
        ([("optimal", 9, 9)], (5, 8), ["proved 9 optimal", "published upper bound is 8"]),
        ([("feasible", 4, 1)], (5, None), ["published lower bound is 5", "a solution of 4"]),
        ([("infeasible", None, None)], (None, 8), ["infeasible", "published upper"]),
        ([("invalid", None, None)], (None, None), ["ended in invalid: why"]),
    ],
)
def test_a_fault_is_reported_with_both_sides(runs, published, words):
    (fault,) = found(runs, published)
    assert all(word in fault for word in words)


def test_results_that_agree_are_no_fault():
    assert (
        found([("optimal", 9, 9), ("feasible", 11, 9), ("feasible", 9, 2), ("unknown", None, 9)], (9, 9))
        == []
    )


def faults_of(tmp_path, runs, **plan):
    runs = [{"instance": "i", "solver": f"s{number}"} | run for number, run in enumerate(runs)]
    return load_results(result_folder(tmp_path, runs, **plan)).faults


@pytest.mark.parametrize(
    ("counts", "is_fault"),
    [
        ([("optimal", 92), ("optimal", 92), ("feasible", 92), ("unknown", 0)], False),
        ([("optimal", 92), ("optimal", 91)], True),
        ([("optimal", 92), ("feasible", 93)], True),
    ],
)
def test_solution_counts_must_agree(tmp_path, counts, is_fault):
    runs = [{"all_solutions": True, "status": status, "solutions": count} for status, count in counts]
    assert ["in all" in fault for fault in faults_of(tmp_path, runs)] == [True] * is_fault


def test_a_first_solution_is_no_count(tmp_path):
    assert faults_of(tmp_path, [{"solutions": 1}, {"solutions": 92, "all_solutions": True}]) == []


def test_variants_answer_only_to_each_other(tmp_path):
    runs = [{"objective": 5}, {"objective": 70}, {"objective": 70}]
    assert faults_of(tmp_path, runs, variants={"s1": "sum", "s2": "sum"}, upper=5) == []
    runs[2]["objective"] = 71
    (fault,) = faults_of(tmp_path, runs, variants={"s1": "sum", "s2": "sum"}, upper=5)
    assert "s2 (seed 1) proved 71 optimal, but s1" in fault


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ({"cpu": "6502"}, "CPU models"),
        ({"versions": {"portfolio": "2"}}, "versions of portfolio"),
        ({"engine_version": "9"}, "versions of s"),
    ],
)
def test_mixed_setups_are_never_compared_in_silence(tmp_path, cli, other, words):
    usual = {"solver": "s", "versions": {"portfolio": "1"}, "engine_version": "8"}
    same = result_folder(tmp_path / "same", [usual | {"instance": "i"}, usual | {"instance": "j"}])
    assert cli("profile", same).err == ""
    folder = result_folder(tmp_path / "mixed", [usual | {"instance": "i"}, usual | other | {"instance": "j"}])
    assert words in cli("profile", folder, "--csv").err
    with pytest.warns(UserWarning, match=words):
        portfolio.profile(folder)
