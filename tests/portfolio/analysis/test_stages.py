import pytest

import portfolio
from portfolio.execution.effort import full_seconds
from portfolio.experiment.pilot import load_pilot
from solver_core.replay.replaying import ReplayingSolver
from tests.portfolio.tables import result_folder
from tests.solver_core.replay.support import WEAK, record
from tests.solver_core.schedules import job_shop


def judged(folder, runs, **plan):
    rows = [{"instance": f"i{n}", "status": "feasible"} | run for n in range(8) for run in runs]
    tables = portfolio.compare(result_folder(folder, rows, **plan))
    return tables["stages"], " ".join(tables["verdict"].loc[0, "warnings"])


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
