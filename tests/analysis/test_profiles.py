import pandas as pd
import pytest

import portfolio


def table(**costs):
    """None is a run without a proof."""
    return pd.DataFrame(
        {
            "instance": f"i{i}",
            "solver": solver,
            "seed": 1,
            "time": cost or 0,
            "status": "unknown" if cost is None else "optimal",
        }
        for solver, column in costs.items()
        for i, cost in enumerate(column)
    )


def fractions(runs, **options):
    curves = portfolio.profile(runs, **options)
    return {solver: curve["fraction"].tolist() for solver, curve in curves.groupby("solver")}


def test_the_known_profile_of_perprof():
    runs = table(A=[3, 5, 8, None, None], B=[12, 2.5, 4, 0.1, None])
    assert fractions(runs, tau=[1, 2, 4]) == {"A": [0.2, 0.6, 0.6], "B": [0.6, 0.6, 0.8]}


def test_against_a_baseline_a_solver_can_be_below_one():
    runs = table(A=[4, 4, None, None], B=[1, 8, 5, None])
    assert fractions(runs, baseline="A", tau=[0, 0.25, 1, 2]) == {
        "A": [0, 0, 0.5, 0.5],
        "B": [0.25, 0.5, 0.5, 0.75],
    }


def test_without_taus_every_step_is_listed():
    curves = portfolio.profile(table(A=[1, 6], B=[None, 2]))
    assert curves.to_numpy().tolist() == [["A", 1, 0.5], ["A", 3, 1], ["B", 1, 0.5]]


def test_failures_never_win_and_zeros_tie():
    assert fractions(table(A=[0, None], B=[0, None], C=[None, None]), tau=[1, float("inf")]) == {
        "A": [0.5, 0.5],
        "B": [0.5, 0.5],
        "C": [0, 0],
    }


def test_an_instance_that_some_solver_has_not_run_counts_for_none():
    assert fractions(table(A=[1, 1], B=[2]), tau=[1, 2]) == {"A": [1, 1], "B": [0, 1]}


def test_an_unknown_baseline_is_refused():
    with pytest.raises(portfolio.InputError, match="did you mean 'base'"):
        portfolio.profile(table(base=[1]), baseline="bass")
