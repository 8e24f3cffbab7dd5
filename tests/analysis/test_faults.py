import pytest

from portfolio.analysis.faults import faults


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
