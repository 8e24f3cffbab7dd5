import json
import math

import pandas as pd
import pytest

import portfolio
from tests.portfolio.tables import CARS, fractions, result_folder, table, tracked

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def cars(write):
    return write("cars.json", json.dumps(CARS))


def test_the_known_profile_of_perprof():
    runs = table(A=[3, 5, 8, None, None], B=[12, 2.5, 4, 0.1, None])
    assert fractions(runs, tau=[1, 2, 4]) == {"A": [0.2, 0.6, 0.6], "B": [0.6, 0.6, 0.8]}


def test_the_cars_come_out_as_published(cars):
    assert fractions(cars, tau=[1, 2]) == {car: [2 / 6, 4 / 6] for car in CARS["data"]}
    assert portfolio.profile(cars)["tau"].max() == 12


def test_some_baselines(cars):
    # The better of A and B takes 10, 7, 44, 55, 11 and 22; C takes 25, 15, 39, 45, 16 and 27.
    assert fractions(cars, baseline=["Car A", "Car B"], tau=[0.9, 1.5, 2.5])["Car C"] == [2 / 6, 4 / 6, 1]


def test_labels(cars):
    assert fractions(cars, label="Road", tau=[1]) == {"Car A": [0], "Car B": [0.5], "Car C": [0.5]}
    assert fractions(cars, without_label="Wood", tau=[1]) == {"Car A": [0], "Car B": [1], "Car C": [0]}


def test_the_command_line_passes_its_options_on(cars, cli):
    options = ["--baseline", "Car B", "--solver", "Car C", "--without-label", "Road", "--min-baseline", 31]
    finished = cli("profile", cars, *options, "--unsolved", 49, "--tau", "0", "--csv")
    # Only the last track is left, and B's 50 there counts as unsolved.
    assert finished.out == "solver,tau,fraction\nCar B,0.0,0.0\nCar C,0.0,1.0\n"
    assert "4 instances are left out for the choice of labels" in finished.err


def test_against_a_baseline_a_solver_can_be_below_one():
    runs = table(A=[4, 4, None, None], B=[1, 8, 5, None])
    assert fractions(runs, baseline="A", tau=[0, 0.25, 1, 2]) == {
        "A": [0, 0, 0.5, 0.5],
        "B": [0.25, 0.5, 0.5, 0.75],
    }


def test_without_taus_every_step_is_listed():
    curves = portfolio.profile(table(A=[1, 6], B=[None, 2]))
    assert curves.to_numpy().tolist() == [["A", 1, 0.5], ["A", 3, 1], ["B", 1, 0.5]]


@pytest.mark.parametrize(
    ("costs", "options", "expected"),
    [
        pytest.param(
            {"A": [0], "B": [0], "C": [3]}, {}, {"A": [1, 1, 1], "B": [1, 1, 1], "C": [0, 0, 1]}, id="zero"
        ),
        pytest.param({"A": [None, 1], "B": [None, 1]}, {}, {"A": [0.5] * 3, "B": [0.5] * 3}, id="all fail"),
        pytest.param({"A": [None], "B": [2]}, {}, {"A": [0, 0, 0], "B": [1, 1, 1]}, id="solves nothing"),
        pytest.param({"A": [math.nan, 1], "B": [2, 1]}, {}, {"A": [0.5] * 3, "B": [1, 1, 1]}, id="NaN"),
        pytest.param({"A": [1, 1], "B": [2]}, {}, {"A": [1, 1, 1], "B": [0, 1, 1]}, id="missing"),
        pytest.param(
            {"A": [1, 1], "B": [2]},
            {"missing": "unsolved"},
            {"A": [1, 1, 1], "B": [0, 0.5, 0.5]},
            id="missing fails",
        ),
        pytest.param({"A": [0.7], "B": [2.1]}, {}, {"A": [1, 1, 1], "B": [0, 1, 1]}, id="rounding"),
        pytest.param(
            {"A": [1, 2, None], "B": [9, 1, 1]},
            {"baseline": "A", "min_baseline": 2},
            {"A": [0.5] * 3, "B": [1, 1, 1]},
            id="minimum baseline",
        ),
        pytest.param(
            {"A": [5, 6], "B": [7, 7]}, {"unsolved": 5}, {"A": [0.5] * 3, "B": [0, 0, 0]}, id="unsolved"
        ),
        pytest.param(
            {"A": [1], "B": [4], "C": [8]},
            {"solver": ["B", "C"]},
            {"B": [1, 1, 1], "C": [0, 1, 1]},
            id="hidden",
        ),
        pytest.param({"A": [1]}, {"min_baseline": 5}, {}, id="nothing left"),
    ],
)
def test_edge_cases(costs, options, expected):
    assert fractions(table(**costs), tau=[1, 3, math.inf], **options) == expected


@pytest.mark.parametrize(("rule", "ratio"), [("min", 1), ("median", 2), ("mean", 3), ("max", 6)])
def test_seeds_are_aggregated_as_asked(rule, ratio):
    runs = pd.concat([table(A=[1]), *(table(B=[time]).assign(seed=time) for time in (6, 1, 2))])
    curves = portfolio.profile(runs, seeds=rule, baseline="A")
    assert curves.loc[(curves["solver"] == "B") & (curves["fraction"] == 1), "tau"].tolist() == [ratio]


def test_an_unsolved_seed_costs_infinity():
    runs = pd.concat([table(A=[time]).assign(seed=seed) for seed, time in enumerate([1, None, 2])])
    shares = [fractions(runs, seeds=rule, tau=[1])["A"][0] for rule in ("each", "median", "mean", "max")]
    assert shares == [2 / 3, 1, 0, 0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"baseline": "bass"}, "did you mean 'base'"),
        ({"metric": "tim"}, "did you mean 'time'"),
        ({"label": "x"}, "unknown label"),
        ({"seeds": "medium"}, "did you mean 'median'"),
        ({"baselines": "base"}, "did you mean 'baseline'"),
        ({"unsolved": math.nan}, "threshold"),
        ({"tau": [-1]}, "tau"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(portfolio.InputError, match=message):
        portfolio.profile(table(base=[1]), **options)


def test_a_solver_that_counts_no_backtracks_is_left_out_of_that_profile(tmp_path, cli):
    runs = [{"instance": "i", "solver": "ours"}, {"instance": "i", "solver": "theirs", "backtracks": None}]
    finished = cli("profile", result_folder(tmp_path, runs), "--metric", "backtracks", "--csv")
    assert finished.out == "solver,tau,fraction\nours,1.0,1.0\n"
    assert "reporting no backtracks: theirs" in finished.err


def test_a_finished_replay_counts_and_a_what_if_adds_a_curve(tmp_path, cli):
    usual = {"instance": "i", "status": "feasible", "objective": 5, "replayed": True, "matching": 0.5}
    runs = [
        usual | {"solver": "tt", "time": 2},
        usual | {"solver": "er", "time": 4, "tracking": tracked(1, 2.5)},
        usual | {"solver": "slow", "replayed": False},
    ]
    folder = result_folder(tmp_path, runs, mode="replay", baseline="tt")
    curves = fractions(folder, tau=[1, 2], what_if="energetic:guard=0,name=guarded")
    assert curves == {"tt": [1, 1], "er": [0, 1], "slow": [0, 0], "guarded": [1, 1]}
    scores = portfolio.compare(folder, what_if="energetic:reduce=1")["scores"]
    assert scores["solver"].tolist() == ["tt", "er", "slow"]
    printed = " ".join(cli("profile", folder).out.split())
    assert "er cumulative.energetic 1 0 0.0% 100.0% 100.0%" in printed
    assert "slow 1 0 50.0%" in printed
