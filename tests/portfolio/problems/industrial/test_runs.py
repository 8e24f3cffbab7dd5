"""Criteria, fronts and warm starts, as users meet them."""

import json

import pandas as pd
import pytest

import portfolio
from portfolio import InputError
from portfolio.analysis.faults import faults
from portfolio.execution.single import solve_file
from portfolio.problems.base import PROBLEMS
from tests.portfolio.problems.industrial.support import SAMPLES, fronts_folder

CALENDAR, DEPARTMENT = SAMPLES / "appointments.yaml", SAMPLES / "nuclear-medicine.yaml"


def test_appointments_are_planned_again_from_the_last_plan():
    def plan(start=None, backtracks=2000, **wishes):
        return portfolio.solve(
            None, "appointments", generate={"seed": 1}, model=wishes, start=start, backtrack_limit=backtracks
        ).iloc[0]

    first = plan()
    days = first["solution"]["days"]
    repaired = plan(first["solution"], 1, not_on_days=[days[10]])
    moved = [old for old, new in zip(days, repaired["solution"]["days"], strict=True) if old != new]
    assert days[10] in moved and len(moved) <= 3
    assert repaired["objective"] < plan(None, 1, not_on_days=[days[10]])["objective"]
    assert plan(repaired["solution"], 1)["solution"] == repaired["solution"]
    assert plan(repaired["solution"])["objective"] <= repaired["objective"]


@pytest.mark.parametrize(
    ("file", "problem", "options", "message"),
    [
        (CALENDAR, "appointments", {"start": {"days": [1]}}, "does not fit this instance: expected 4"),
        (CALENDAR, "appointments", {"start": {}, "engine": "cpsat"}, "takes no start"),
        (None, "jobshop", {"start": {}, "generate": {"jobs": 2}}, "cannot start from"),
        (CALENDAR, "appointments", {"model": {"minimize": "tyme"}}, "did you mean 'time'"),
        (CALENDAR, "appointments", {"model": {"minimize": ["time", "time"]}}, "named twice"),
        (DEPARTMENT, "nuclear-medicine", {"engine": "cpsat"}, "takes one objective"),
        (DEPARTMENT, "nuclear-medicine", {"engine": "race"}, "takes one objective"),
        (DEPARTMENT, "nuclear-medicine", {"upper_bound": 5}, "only one"),
    ],
)
def test_what_cannot_be_done_is_explained(file, problem, options, message):
    with pytest.raises(InputError, match=message):
        portfolio.solve(file, problem, time_limit=5, **options)


def test_a_front_is_refused_in_a_replay_before_any_run(write):
    config = (
        f"problem: nuclear-medicine\nmode: replay\ninstances: {DEPARTMENT}\nsolvers: {{a: }}\nbaseline: a"
    )
    with pytest.raises(InputError, match=r"config.yaml:\d+: .*several objectives"):
        portfolio.check(write("config.yaml", config))


def test_solve_prints_the_front(cli):
    row = json.loads(cli("solve", DEPARTMENT, "--problem", "nuclear-medicine", "--json").out)
    points = [point["criteria"] for point in row["front"]["points"]]
    assert (row["status"], row["criteria"], row["objective"]) == ("optimal", points[0], points[0]["makespan"])
    printed = cli("solve", DEPARTMENT, "--problem", "nuclear-medicine").out
    assert printed.count("\nfront ") == len(points) > 1


def test_a_wrong_claim_about_any_objective_makes_the_run_invalid(monkeypatch):
    problem = PROBLEMS["nuclear-medicine"]
    honest = problem.criteria
    monkeypatch.setattr(problem, "criteria", lambda *given: honest(*given) | {"tracer": 1})
    assert solve_file(DEPARTMENT, "nuclear-medicine", {}, 1, {}, None).row["status"] == "invalid"


def test_a_point_beyond_a_complete_front_is_a_contradiction():
    row = solve_file(DEPARTMENT, "nuclear-medicine", {}, 1, {}, None).row
    shorter = row | {"solver": "other", "front": row["front"] | {"points": row["front"]["points"][:1]}}
    assert faults([row, shorter | {"status": "feasible"}], {}) == []
    assert "other (seed 1) proved its front complete" in faults([row, shorter], {})[0]


@pytest.mark.filterwarnings("ignore:The solvers solve different variants")
def test_fronts_are_stored_tabulated_and_drawn(tmp_path):
    folder, rows = fronts_folder(tmp_path)
    table = pd.read_csv(folder / "criteria.csv")
    assert list(table) == ["instance", "solver", "seed", "makespan", "tracer"]
    assert len(table) == len(rows["front"]["front"]["points"]) + 1
    means = portfolio.compare(folder)["criteria"].set_index("solver")
    assert means.loc["front", "tracer"] == means.loc["thrifty", "tracer"] == rows["thrifty"]["objective"]
    portfolio.write_report(folder)
    assert "makespan" in (folder / "figures/fronts.svg").read_text()
