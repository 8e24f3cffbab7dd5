import json
import multiprocessing
import os
import signal
from dataclasses import replace

import pytest
import ray

import portfolio
from portfolio.distributed.race import race_file
from portfolio.distributed.session import ray_session
from portfolio.errors import InputError
from portfolio.execution.execute import Attempt, execute
from portfolio.execution.single import one_instance
from portfolio.problems.base import PROBLEMS
from portfolio.solvers.race import referee
from portfolio.solvers.race.backend import Race
from portfolio.solvers.race.racer import Racer
from portfolio.solvers.race.tracks import ForkedTrack, Track
from portfolio.solvers.settings import settings_for
from portfolio.spec.config import Limits, SolverConfig
from portfolio.spec.run import Run

SMALL, LARGE = {"jobs": 7, "machines": 7}, {"jobs": 20, "machines": 20}
QUICK = {"lns": {"search": "lns"}, "cos": {"search": "cos"}}


def run_of(solver, generate=SMALL, problem="jobshop", upper_bound=None, **limits):
    data = one_instance(PROBLEMS[problem], None, generate).data
    settings = settings_for(PROBLEMS[problem], SolverConfig.parse(solver))
    return Run("", problem, "instance", data, "race", settings, 1, Limits(**limits), upper_bound)


def race_of(lineup=QUICK, **settings):
    return run_of({"engine": "race", "lineup": lineup}, **settings)


def optimum(**settings):
    row = execute(run_of({"search": "lns"}, **settings))
    assert row["status"] == "optimal"
    return row["objective"]


def row_of(run, **parts):
    attempt = Attempt(run, make_backend=lambda run: Race(run, **parts))
    attempt.search()
    return attempt.row()


class InTurn(Track):
    """Racers in this process, whose reports a test can read or falsify."""

    def __init__(self, runs, tamper=lambda lane, news, report: report):
        self.racers, self.tamper, self.waiting = [Racer(run) for run in runs], tamper, []

    def send(self, lane, news):
        self.waiting.append((lane, news))

    def receive(self, seconds):
        lane, news = self.waiting.pop(0)
        return [(lane, self.tamper(lane, news, self.racers[lane].leg(news)))]

    def close(self):
        pass


def test_a_race_proves_the_optimum_says_who_did_what_and_leaves_no_process():
    row = execute(race_of())
    assert (row["status"], row["objective"], row["cpus"]) == ("optimal", optimum(), 2)
    assert {row["found_by"], row["proved_by"]} <= {"lns", "cos"}
    assert row["time"] == pytest.approx(sum(racer["time"] for racer in row["racers"]))
    assert row["events"][-1]["kind"] == "proof"
    assert multiprocessing.active_children() == []


def test_a_race_keeps_to_an_upper_bound():
    assert execute(race_of(upper_bound=optimum()))["objective"] == optimum()
    assert execute(race_of(upper_bound=optimum() - 1))["status"] == "infeasible"


def test_the_racers_divide_the_limits():
    assert execute(race_of(generate=LARGE, backtracks=600))["backtracks"] == 600
    row = execute(race_of(generate=LARGE, time=0.4))
    assert row["status"] == "feasible"
    assert row["bound"] < row["objective"]
    assert all(0.2 <= racer["time"] < 0.4 for racer in row["racers"])


def test_a_racer_finds_only_what_beats_the_news():
    beaten = []

    def watch(lane, news, report):
        if news.solution and report.find:
            beaten.append(report.find.objective < news.objective)
        return report

    row_of(race_of(generate=LARGE, backtracks=4000), make_track=lambda runs: InTurn(runs, watch))
    assert beaten
    assert all(beaten)


def test_a_false_solution_is_never_passed_on():
    heard = []

    def lie(lane, news, report):
        heard.append(news.objective)
        return replace(report, find=replace(report.find, objective=1)) if report.find else report

    assert row_of(race_of(), make_track=lambda runs: InTurn(runs, lie))["status"] == "invalid"
    assert set(heard) == {None}


def test_the_end_of_an_incomplete_search_is_no_proof():
    solver = {"engine": "race", "lineup": {"hasty": {"search": "set-times"}}, "workers": 2}
    row = execute(run_of(solver | {"model": {"max_lag": 0}}, {"jobs": 4, "machines": 4}))
    assert row["status"] in ("feasible", "unknown")
    assert [racer["name"] for racer in row["racers"]] == ["hasty", "hasty#2"]


def test_racers_with_different_models_share_the_objective():
    settings = {"problem": "rcpsp", "generate": {"tasks": 10}}
    lineup = {"plain": {"search": "lns"}, "listed": {"search": "order"}}
    row = execute(race_of(lineup, **settings))
    assert (row["status"], row["objective"]) == ("optimal", optimum(**settings))


def test_a_racer_may_spell_a_shared_model_option_its_own_way():
    lineup = {"same": {"search": "cos", "model": {"Max-Lag": 1}}}
    shared = {"model": {"max_lag": 1}}
    shop = {"jobs": 4, "machines": 4}
    row = execute(run_of({"engine": "race", "lineup": lineup} | shared, shop))
    alone = execute(run_of({"search": "cos"} | shared, shop))
    assert (row["status"], row["objective"]) == ("optimal", alone["objective"])


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP], ids=["dead", "hung"])
def test_the_race_survives_a_lost_racer(blow, monkeypatch):
    def sabotaged(runs):
        track = ForkedTrack(runs)
        os.kill(track._processes[0].pid, blow)
        return track

    monkeypatch.setattr(referee, "PATIENCE", 1.0)
    row = row_of(race_of(), make_track=sabotaged)
    assert (row["status"], row["objective"], row["proved_by"]) == ("optimal", optimum(), "cos")
    assert row["racers"][0]["lost"] == (blow == signal.SIGKILL)


def test_a_race_is_a_solver_in_an_experiment_and_takes_its_best_portfolio(write, cli, tmp_path):
    config = write(
        "both.yaml",
        """
        problem: jobshop
        instances: [generate: {count: 2, jobs: 7, machines: 7}]
        solvers:
          weak: {search: static, propagators: [binary]}
          lns: {search: lns}
          both: {engine: race, lineup: {a: {search: lns}, b: {search: cos}}}
        limits: {backtracks: 3000}
        """,
    )
    assert "needs 2 CPUs" in cli("run", config, "--out", tmp_path / "out", "--workers", 1).err
    race = ("race", "--problem", "jobshop", "--generate", "jobs=7", "--generate", "machines=7", "--json")
    with ray_session(None, 2):
        assert cli("run", config, "--out", tmp_path / "out").code == 0
        finished = cli(*race, "--best-of", tmp_path / "out", "--workers", 1)
        assert "lower --workers" in cli(*race, "--workers", 3).err
    row = json.loads(finished.out)
    assert (finished.code, row["status"], row["objective"]) == (0, "optimal", optimum())
    assert [racer["name"] for racer in row["racers"]] == ["lns"]
    assert f"lns found {optimum()}" in finished.err


def test_a_race_on_ray_survives_a_killed_actor(write, monkeypatch):
    config = write("lineup.yaml", "solvers: {lns: {search: lns}, cos: {search: cos}}")
    wait_until_ready = referee.Referee._wait_until_ready

    def then_kill_one(self):
        wait_until_ready(self)
        ray.kill(self._track._actors[1])

    monkeypatch.setattr(referee.Referee, "_wait_until_ready", then_kill_one)
    row = portfolio.race(None, "jobshop", generate=LARGE, config=config, time_limit=1).iloc[0]
    assert (row["status"], row["notes"], row["cpus"]) == ("feasible", "lost the racer cos", 2)


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        ("solvers: {a: {engine: race}}", {}, "a cannot race"),
        ("solvers: {a: {}, b: {model: {max_lag: 3}}}", {}, "another variant"),
        ("solvers: {a: {search: lnss}}", {}, "yaml:1.*did you mean 'lns'"),
        ("problem: rcpsp\nsolvers: {a: {}}", {}, "for rcpsp, not jobshop"),
        ("solvers: {a: {}}", {"workers": 0}, "workers"),
        ("solvers: {a: {}}", {"time_limit": -1}, "time"),
        ("solvers: {a: {}}", {"model": {"max_lag": 1}}, "only one of"),
    ],
)
def test_a_wrong_race_is_refused_before_it_starts(write, text, settings, message):
    with pytest.raises(InputError, match=message):
        race_file(None, "jobshop", generate=SMALL, config=write("lineup.yaml", text), **settings)
