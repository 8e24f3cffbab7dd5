import math
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

import portfolio
from portfolio.analysis import portfolios
from portfolio.analysis.costs import Criteria
from portfolio.analysis.quality import primal_gap
from portfolio.analysis.statistics import holm, signed_rank_test
from portfolio.report.verdict import verdict
from portfolio.results.sources import load_comparison
from tests.portfolio.tables import result_folder, table


def scores(source, **options):
    return portfolio.compare(source, **options)["scores"].set_index("solver")


def test_par_and_geometric_mean():
    found = scores(table(A=[1, 7, None], B=[0, 0, 16]), unsolved=15, par=2, shift=1)
    assert found["solved"].to_dict() == {"A": 2, "B": 2}
    assert found["par"].to_dict() == pytest.approx({"A": (1 + 7 + 30) / 3, "B": 30 / 3})
    assert found.loc["A", "geometric_mean"] == pytest.approx((2 * 8 * 16) ** (1 / 3) - 1)


def test_the_cutoff_is_the_limit_and_a_crash_is_penalised(tmp_path):
    runs = [
        {"instance": "i", "solver": "A"},
        {"instance": "j", "solver": "A", "status": "error", "time": None},
    ]
    with pytest.warns(portfolio.ContradictionWarning):
        assert scores(result_folder(tmp_path, runs)).loc["A", "par"] == (1 + 10 * 10) / 2


@pytest.mark.parametrize(
    ("first", "second", "complete", "incomplete"),
    [
        (("optimal", 5, 1), ("optimal", 5, 3), [0.75, 0.25], [0.5, 0.5]),
        (("optimal", 5, 0), ("optimal", 5, 0), [0.5, 0.5], [0.5, 0.5]),
        (("optimal", 5, 9), ("feasible", 5, 10), [1, 0], [0.5, 0.5]),
        (("feasible", 6, 10), ("feasible", 5, 10), [0, 1], [0, 1]),
        (("feasible", 6, 10), ("unknown", None, 10), [1, 0], [1, 0]),
        (("unknown", None, 10), ("unknown", None, 10), [0, 0], [0, 0]),
        (("infeasible", None, 1), ("unknown", None, 10), [1, 0], [1, 0]),
        (("optimal", None, 3), ("optimal", None, 1), [0.25, 0.75], [0.25, 0.75]),
    ],
)
def test_borda(tmp_path, first, second, complete, incomplete):
    runs = [
        {"instance": "i", "solver": solver, "status": status, "objective": objective, "time": time}
        for solver, (status, objective, time) in zip("AB", (first, second), strict=True)
    ]
    found = scores(result_folder(tmp_path, runs)).sort_index()
    assert (found["borda"].tolist(), found["borda_incomplete"].tolist()) == (complete, incomplete)


def test_the_primal_gap():
    objective, best = np.array([[0, 0], [1, -1], [math.nan, 3], [10, 8], [-8, -10], [2, 0]]).T
    assert primal_gap(objective, best).tolist() == pytest.approx([0, 1, 1, 0.2, 0.2, 1])


def test_the_primal_integral_rewards_early_solutions(tmp_path):
    usual = {"instance": "i", "status": "feasible", "time": 10}
    runs = [
        usual | {"solver": "late", "objective": 80, "incumbents": [[9, 80]]},
        usual | {"solver": "lns", "objective": 100, "incumbents": [[1, 160], [3, 100]]},
        usual | {"solver": "none", "status": "unknown"},
    ]
    found = scores(result_folder(tmp_path, runs))
    assert found["gap"].to_dict() == pytest.approx({"late": 0, "lns": 0.2, "none": 1})
    integrals = {"late": 0.9, "lns": (1 + 2 * 0.5 + 7 * 0.2) / 10, "none": 1}
    assert found["primal_integral"].to_dict() == pytest.approx(integrals)
    assert portfolio.best_portfolio(tmp_path, 1) == ["lns"]
    assert verdict(load_comparison([tmp_path], Criteria())).leader == "late"
    assert verdict(load_comparison([tmp_path], Criteria("primal_integral"))).leader == "lns"
    assert verdict(load_comparison([tmp_path], Criteria(unsolved=5))).leader == "lns"
    assert scores(result_folder(tmp_path, runs, upper=40)).loc["late", "gap"] == 0.5


def test_holm():
    assert holm(np.array([0.04, 0.01, 0.03]), 3).tolist() == pytest.approx([0.06, 0.03, 0.06])
    assert holm(np.array([0.01, 0.5]), 6).tolist() == pytest.approx([0.06, 1])


def test_the_signed_rank_test():
    # One of the 2^6 ways to sign six differences is all positive, and one all negative.
    assert signed_rank_test(np.array([0, 1, 2, 3, 4, 5, 6.0])) == (2 / 64, 1)
    assert signed_rank_test(np.zeros(3)) == (1, 0)


def test_the_signed_rank_test_is_exact_under_ties():
    for differences in np.random.default_rng(1).choice([-3, -1, 1, 2, 3], (20, 9)):
        ranks = pd.Series(np.abs(differences)).rank().to_numpy()
        sums = np.abs(np.array(list(product([-1, 1], repeat=9))) @ ranks)
        expected = (sums >= abs(ranks @ np.sign(differences))).mean()
        assert signed_rank_test(differences.astype(float))[0] == pytest.approx(expected)


def test_seeds_are_not_independent_evidence():
    once = table(A=[1, 2, 3], B=[2, 5, 9])
    often = pd.concat([once.assign(seed=seed) for seed in range(20)])
    tests = [portfolio.compare(runs)["tests"].loc[0, ["p", "ratio"]].tolist() for runs in (once, often)]
    assert tests[0] == pytest.approx(tests[1])
    assert tests[0][0] == 0.25


@pytest.mark.parametrize(
    ("costs", "headline"),
    [
        ({"A": range(2, 22, 2), "B": range(1, 11)}, "B wins: against A, it is 2.00 times as fast."),
        ({"A": [100] * 9, "B": [101] * 9}, "A and B are too close to call: under 5% apart in time."),
        ({"A": [1, 2], "B": [5, 9]}, "A leads, but the data do not separate it from B."),
        ({"A": [1, 2], "B": [1, 2]}, "A and B tie."),
        (
            {"A": [2] * 250, "B": [1] * 249 + [None]},
            "No solver wins outright: A solves 1 more, but B is 2.00 times as fast.",
        ),
        ({"A": [None], "B": [None]}, "No solver solved any instance."),
        ({"A": [1, None]}, "A solved 1 of 2 instances."),
    ],
)
def test_the_verdict_claims_no_more_than_the_data(costs, headline):
    assert verdict(load_comparison(table(**costs), Criteria())).headline == headline


def test_the_verdict_says_how_much_and_what_was_left_out():
    margin, certainty, rest = verdict(load_comparison(table(A=[1, 1, 1], B=[3, 3]), Criteria())).lines
    assert "A is ahead in time on 2 instances" in margin
    assert "at least 6 instances" in certainty
    assert rest == "1 instance is left out for a solver that has no run. B lacks 1 of 3 runs."


def test_scores_by_family_and_by_seed():
    runs = table(A=[1, 4, 9, None]).assign(instance=["la01", "la02", "ta_1", "ta_2"])
    tables = portfolio.compare(pd.concat([runs, runs.assign(seed=2, time=9, status="optimal")]), unsolved=9)
    assert tables["labels"][["label", "solved"]].values.tolist() == [["la", 4], ["ta", 3]]
    spread = tables["seeds"].loc[0, ["solved_min", "solved_max", "geometric_mean_min", "geometric_mean_max"]]
    assert spread.tolist() == pytest.approx([3, 4, 18**0.5, 9])


def test_a_maximised_objective_is_scored_in_its_own_sense(tmp_path):
    usual = {"instance": "i", "status": "feasible", "time": 10, "sense": "maximize", "bound": 120}
    runs = [usual | {"solver": str(n), "objective": n, "incumbents": [[0, 50], [5, n]]} for n in (80, 100)]
    found = scores(result_folder(tmp_path, runs, upper=110))
    assert list(found.index) == ["100", "80"]
    assert found[["gap", "primal_integral", "borda"]].values.ravel() == pytest.approx(
        [0, 0.25, 1, 0.2, 0.35, 0]
    )
    assert portfolio.profile(tmp_path, metric="objective")["tau"].max() == pytest.approx(1.25)
    runs[0]["bound"] = 90
    with pytest.warns(portfolio.ContradictionWarning, match="the bound 90"):
        portfolio.profile(result_folder(tmp_path, runs))


def test_two_specialists_beat_the_best_solver_and_any_other():
    runs = table(steady=[4, 4, 4, 4], left=[1, 1, None, None], right=[None, None, 1, 2])
    assert portfolio.best_portfolio(runs, 1) == ["steady"]
    assert portfolio.best_portfolio(runs, 2) == ["left", "right"]
    assert len(portfolio.best_portfolio(runs, 9)) == 3
    tables = portfolio.compare(runs)
    assert tables["portfolios"]["par"].tolist() == [4, 1.25, 1.25]
    contributions = tables["contributions"].set_index("solver")["contribution"]
    assert contributions.to_dict() == {"left": 1.5, "right": 1.25, "steady": 0}


def test_cross_validation_exposes_a_choice_that_only_fits_the_sample():
    runs = table(**{f"s{own}": [1 if own == i else 9 for i in range(5)] for own in range(5)})
    pair = portfolio.compare(runs)["portfolios"].iloc[1]
    assert (pair["par"], pair["par_held_out"]) == pytest.approx(((2 + 27) / 5, 9))


@pytest.mark.parametrize(("most_subsets", "slack"), [(500, 1e-12), (1, 0.05)])
def test_the_best_k_agree_with_brute_force(monkeypatch, most_subsets, slack):
    monkeypatch.setattr(portfolios, "MOST_SUBSETS", most_subsets)
    times = pd.DataFrame(np.random.default_rng(2).lognormal(size=(40, 7)), columns=list("abcdefg"))
    for k in range(1, 8):
        best = min(times[list(some)].min(axis=1).mean() for some in combinations(times, k))
        chosen = portfolio.best_portfolio(table(**times), k)
        assert len(set(chosen)) == k
        assert times[chosen].min(axis=1).mean() == pytest.approx(best, rel=slack)
