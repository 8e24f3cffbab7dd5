import pytest

import portfolio
from portfolio.execution.effort import full_seconds, most_full_seconds
from portfolio.experiment.pilot import load_pilot
from solver_core.replay.replaying import ReplayingSolver
from tests.portfolio.tables import result_folder
from tests.solver_core.replay.support import WEAK, record
from tests.solver_core.schedules import job_shop


def judged(folder, runs, options=None, **plan):
    rows = [{"instance": f"i{n}", "status": "feasible"} | run for n in range(8) for run in runs]
    tables = portfolio.compare(result_folder(folder, rows, **plan), **options or {})
    return tables.get("stages"), " ".join(tables["verdict"].loc[0, "warnings"])


@pytest.mark.parametrize(("overtakes_at", "balances"), [(5, [1, 1, -1]), (0.5, [1, -1, -1])])
def test_a_late_change_of_places_is_a_warning(tmp_path, overtakes_at, balances):
    runs = [
        {"solver": "quick", "time": 10, "objective": 90, "incumbents": [[0.01, 90]]},
        {"solver": "deep", "time": 10, "objective": 80, "incumbents": [[overtakes_at, 80]]},
    ]
    stages, warnings = judged(tmp_path, runs)
    assert stages["balance"].tolist() == balances
    assert ("still moving" in warnings) == (overtakes_at > 1)


@pytest.mark.parametrize(("time", "nodes"), [(2, 5000), (1, 5000), (2, 500)])
def test_a_replay_warns_of_moving_ratios_and_small_trees(tmp_path, time, nodes):
    def run(solver, pace, time):
        stages = [{"share": share, "time": pace * share, "backtracks": 1} for share in (0.01, 0.1)]
        return {"solver": solver, "time": time, "stages": stages, "replayed": True, "tree_nodes": nodes}

    stages, warnings = judged(
        tmp_path, [run("old", 1, 1), run("new", 2, time)], mode="replay", baseline="old"
    )
    assert stages["ratio"].tolist() == pytest.approx([2, 2, time])
    assert ("still moving" in warnings, "too few" in warnings) == (time == 1, nodes == 500)


def test_a_replay_notes_its_counts_on_the_way():
    model = job_shop(8)
    solver = ReplayingSolver(model, tree=record(model, 3000, propagators=WEAK)[1], propagators=WEAK)
    whole = solver.run()
    assert [stage["nodes"] / whole.nodes for stage in solver.stages] == pytest.approx([0.01, 0.1], rel=0.3)
    assert 0 < solver.stages[0]["time"] < solver.stages[1]["time"] < whole.time


def test_core_hours_and_a_pilot(write, cli):
    text = "problem: jobshop\ninstances: {generate: {count: 100, jobs: 2}}\nsolvers: {a: , b: }\n"
    config = write("c.yaml", text + "limits: {time: 900}")
    assert "At most 50 core-hours" in cli("check", config).out
    plan = load_pilot(config, 0.01).record()
    assert (plan["name"], plan["limits"], len(plan["instances"])) == ("c-pilot-0.01", {"time": 9}, 10)
    rows = [{"solver": "a", "status": "optimal", "time": 1}, {"solver": "b", "status": "unknown", "time": 9}]
    assert full_seconds(plan, rows) == pytest.approx(100 * 901)
    assert cli("run", config, "--pilot", 2).code == 2


def test_a_late_change_of_the_lead_is_a_warning_whatever_the_baseline(tmp_path):
    runs = [
        {"solver": "poor", "time": 10, "objective": 200, "incumbents": [[0.01, 200]]},
        {"solver": "quick", "time": 10, "objective": 90, "incumbents": [[0.01, 90]]},
        {"solver": "deep", "time": 10, "objective": 80, "incumbents": [[0.01, 100], [5, 80]]},
    ]
    assert "deep against quick is -100%" in judged(tmp_path, runs, baseline="poor")[1]


def test_a_pilot_meets_every_value_of_a_swept_option(write):
    text = "problem: jobshop\ninstances: {generate: {jobs: %s, machines: [2, 3]}}\nsolvers: {a: }\n"
    plan = load_pilot(write("c.yaml", text % list(range(1, 51))), 0.01)
    assert {"machines=2", "machines=3"} <= {label for each in plan.instances for label in each.labels}


@pytest.mark.filterwarnings("ignore:The minimum baseline")
def test_the_config_can_leave_out_trivial_instances(tmp_path, write):
    text = "problem: jobshop\ninstances: {generate: {}}\nsolvers: {a: }\nmin_baseline: 2\n"
    assert load_pilot(write("c.yaml", text), 0.1).record()["min_baseline"] == pytest.approx(0.2)
    times = {("easy", "a"): 1, ("easy", "b"): 2, ("hard", "a"): 4, ("hard", "b"): 3}
    rows = [
        {"instance": instance, "solver": solver, "status": "optimal", "time": time, "backtracks": time}
        for (instance, solver), time in times.items()
    ]
    folder = result_folder(tmp_path / "r", rows, baseline="a", min_baseline=2)
    for options, share in (({}, 1), ({"min_baseline": 0}, 0.5), ({"metric": "backtracks"}, 0.5)):
        profile = portfolio.profile(folder, tau=[1], **options).set_index("solver")
        assert profile.loc["b", "fraction"] == share


@pytest.mark.filterwarnings("ignore:The baseline is not monotone")
def test_a_replay_that_left_its_tree_is_a_warning(tmp_path):
    runs = [{"solver": "old", "time": 1}, {"solver": "new", "time": 1, "departures": 3}]
    warnings = judged(tmp_path, [run | {"replayed": True} for run in runs], mode="replay", baseline="old")[1]
    assert "could not close: new (8 runs)" in warnings


def replay_row(solver, early, late, **fields):
    """Its paces: on the first hundredth and tenth of a tree, and on the whole."""
    stages = [{"share": share, "time": early * share, "backtracks": 1} for share in (0.01, 0.1)]
    return {"solver": solver, "time": late, "stages": stages, "replayed": True} | fields


@pytest.mark.parametrize(("early", "ratios"), [(30, [30, 30, 30]), (2, [2, 2, 10])])
def test_a_replay_that_was_stopped_does_not_seem_to_catch_up(tmp_path, early, ratios):
    runs = [replay_row("old", 1, 1), replay_row("new", early, 10, replayed=False)]
    stages, warnings = judged(tmp_path, runs, mode="replay", baseline="old")
    assert stages["ratio"].tolist() == pytest.approx(ratios)
    assert ("still moving" in warnings) == (early == 2)


def test_steady_paces_do_not_move_on_quick_trees_or_beside_rows_without_stages(tmp_path):
    rows = [
        {"instance": f"i{n}", "status": "feasible"} | row
        for n in range(8)
        for row in (
            [replay_row("old", 0.002, 0.002), replay_row("new", 0.004, 0.004)]
            if n % 2
            else [replay_row("old", 1, 1, stages=None), replay_row("new", 9, 9, stages=None)]
        )
    ]
    tables = portfolio.compare(result_folder(tmp_path, rows, mode="replay", baseline="old"))
    assert tables["stages"]["ratio"].tolist() == pytest.approx([2, 2, 2])


QUICK = {"solver": "quick", "time": 10, "backtracks": 1000, "objective": 90, "incumbents": [[0.01, 90]]}
DEEP = QUICK | {"solver": "deep", "objective": 80, "incumbents": [[0.01, 100], [5, 80]]}


def test_a_third_solver_does_not_hide_a_late_change_of_the_lead(tmp_path):
    second = DEEP | {"solver": "second", "objective": 85, "incumbents": [[0.01, 105], [5, 85]]}
    assert "deep against quick is -100%" in judged(tmp_path, [QUICK, DEEP, second])[1]


@pytest.mark.parametrize("limits", [{"backtracks": 1000}, {"backtracks": 1000, "time": 600}])
def test_a_limit_on_backtracks_can_decide_too(tmp_path, limits):
    stages, warnings = judged(tmp_path, [QUICK, DEEP], limits=limits)
    assert stages["balance"].tolist() == [1, 1, -1]
    assert "still moving" in warnings


@pytest.mark.parametrize("metric", ["objective", "backtracks"])
def test_the_limit_decides_under_other_metrics_too(tmp_path, metric):
    assert "still moving" in judged(tmp_path, [QUICK, DEEP], {"metric": metric})[1]


@pytest.mark.filterwarnings("ignore:.*baseline")
def test_instances_under_the_minimum_stay_out_at_every_share(tmp_path):
    easy = [{"solver": "a", "time": 2}, {"solver": "b", "time": 0.01}]
    hard = [{"solver": name, "time": 10, "status": "unknown"} for name in "ab"]
    rows = [{"instance": f"i{n}"} | run for n in range(12) for run in (easy if n % 2 else hard)]
    tables = portfolio.compare(result_folder(tmp_path, rows, baseline="a", min_baseline=3))
    assert tables["stages"]["balance"].tolist() == [0, 0, 0]


def test_the_cost_of_a_race_is_that_of_all_its_racers_together(write):
    text = "problem: jobshop\ninstances: {generate: {}}\nsolvers: {a: {engine: race, workers: 4}}\n"
    assert portfolio.check(write("c.yaml", text + "limits: {time: 3600}"))["core_hours"].tolist() == [1]


@pytest.mark.parametrize("study", ["track: true", "mode: replay\nbaseline: a\nrepeats: 3"])
def test_a_pilot_that_overran_estimates_no_more_than_the_bound(write, study):
    text = "problem: jobshop\ninstances: {generate: {count: 9, jobs: 2}}\nsolvers: {a: , b: }\n"
    config = write("c.yaml", f"{text}seeds: [1, 2]\nlimits: {{time: 100}}\n{study}")
    plan = load_pilot(config, 1e-5).record()
    most = 3600 * portfolio.check(config)["core_hours"].sum()
    assert most_full_seconds(plan) == pytest.approx(most)
    assert full_seconds(plan, [{"solver": name, "status": "feasible", "time": 0.2} for name in "ab"]) < most
