import json
from random import Random

import pytest

import portfolio
from portfolio import InputError
from portfolio.execution.single import solve_file
from portfolio.solvers.cpsat.backend import CpSat, _solver_with
from portfolio.solvers.cpsat.translation import TRANSLATORS, Translation
from solver_core import Model, Solution
from solver_core.model.constraint import CONSTRAINTS

cp_model = pytest.importorskip("ortools.sat.python.cp_model")

HARD = {"jobs": 15, "machines": 15}


def solved(problem, generate, limits=None, upper_bound=None, **solver):
    return solve_file(None, problem, solver, 1, limits or {"time": 60}, upper_bound, generate=generate).row


@pytest.mark.parametrize("kind", TRANSLATORS.names())
def test_a_translated_constraint_accepts_the_assignments_that_ours_does(kind):
    verdicts = set()
    for case in range(30):
        random, model = Random(case), Model()
        model.add(CONSTRAINTS[kind].example(model, random))
        translation = Translation(model)
        if translation.target.validate():  # too near the integer limit for CP-SAT
            continue
        domains = [sorted(x.values or range(x.low, x.high + 1)) for x in model.variables]
        if not all(domains):
            continue
        samples = [tuple(map(random.choice, domains)) for _ in range(300)]
        by_verdict = {True: [], False: []}
        for values in samples:
            by_verdict[all(each.holds(Solution(values)) for each in model.constraints)].append(values)
        for verdict, values in [(True, each) for each in by_verdict[True][:2]] + [
            (False, each) for each in by_verdict[False][:2]
        ]:
            target = translation.target.clone()
            for x, value in zip(model.variables, values, strict=True):
                target.add(translation[x] == value)
            solver = cp_model.CpSolver()
            solver.parameters.num_workers = 1
            assert solver.solve(target) == (cp_model.OPTIMAL if verdict else cp_model.INFEASIBLE), (
                case,
                values,
            )
            verdicts.add(verdict)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("problem", "size"),
    [
        ("jobshop", {"jobs": 4, "machines": 4}),
        ("rcpsp", {"tasks": 10}),
        ("jobshop-setup", {"jobs": 3, "machines": 3}),
    ],
)
def test_it_proves_the_same_optimum_as_our_solver(problem, size):
    for seed in range(3):
        ours, theirs = (
            solved(problem, size | {"seed": seed}, **solver)
            for solver in ({"search": "cos"}, {"engine": "cpsat"})
        )
        assert ours["status"] == theirs["status"] == "optimal"
        assert ours["objective"] == theirs["objective"] == theirs["bound"] == theirs["incumbents"][-1][1]
        below = solved(problem, size | {"seed": seed}, upper_bound=ours["objective"] - 1, engine="cpsat")
        assert below["status"] == "infeasible"


@pytest.mark.parametrize(
    ("file", "optimum"),
    [
        ("jobshop/ft/ft06", 55),
        ("rcpsp/j30/j301_1.sm", 43),
        ("flexible-jobshop/kacem/Kacem1.fjs", 11),
        ("openshop/taillard/ta4x4_1os.txt", 193),
        ("tsp/tsp/burma14.tsp", 3323),
    ],
)
def test_it_proves_published_optima(public, file, optimum):
    row = portfolio.solve(public / file, file.partition("/")[0], engine="cpsat", time_limit=60).iloc[0]
    assert (row["status"], row["objective"]) == ("optimal", optimum)


def test_it_stops_at_the_time_limit_with_a_true_bound():
    row = solved("jobshop", HARD, {"time": 0.3}, engine="cpsat")
    assert row["status"] in ("feasible", "unknown")
    assert 0.3 <= row["time"] < 3
    assert 0 < row["bound"] < (row["objective"] or 10**6)
    json.dumps(row)


def test_a_backtrack_limit_is_refused(write):
    text = "problem: jobshop\ninstances: {generate: {}}\nsolvers: {s: {engine: cpsat}}\n"
    with pytest.raises(InputError, match="cannot keep to a backtrack limit"):
        portfolio.check(write("c.yaml", text + "limits: {time: 1, backtracks: 200}"))


def test_parameters_may_be_texts_and_lists():
    given = {"restart_algorithms": ["luby_restart", "no_restart"], "ignore_subsolvers": "max_lp"}
    text = str(_solver_with(given | {"default_restart_algorithms": "LUBY_RESTART"}).parameters)
    assert all(part in text for part in ("algorithms: NO_RESTART", '"max_lp"', '"LUBY_RESTART"'))


@pytest.mark.parametrize(
    ("parameters", "complaint"),
    [
        ("{num_workers: 8}", "set by the experiment"),
        ("{linearisation_level: 0}", "did you mean 'linearization_level'"),
        ("{linearization_level: high}", "cannot be 'high'"),
        ("{restart_algorithms: [lubby]}", "cannot be"),
    ],
)
def test_wrong_parameters_are_refused(write, parameters, complaint):
    text = "problem: jobshop\ninstances: {generate: {}}\nsolvers:\n  s: {engine: cpsat, parameters: %s}"
    assert len(portfolio.check(write("good.yaml", text % "{search_branching: fixed_search}"))) == 1
    with pytest.raises(InputError, match=f":4: .*{complaint}"):
        portfolio.check(write("bad.yaml", text % parameters))


def test_a_node_whose_or_tools_does_not_load_lacks_it(write, monkeypatch):
    broken = write("site/ortools/__init__.py", "raise ImportError('another protobuf')")
    monkeypatch.setenv("PYTHONPATH", str(broken.parents[1]))
    assert CpSat.lack({}) == "its OR-Tools does not work: ImportError: another protobuf"


@pytest.mark.parametrize(
    ("signal", "lack"), [("SIGILL", "its OR-Tools does not work: it crashes with SIGILL"), ("SIGKILL", None)]
)
def test_or_tools_that_crashes_is_lacking_but_not_one_that_is_killed(
    write, monkeypatch, tmp_path, signal, lack
):
    broken = write("site/ortools/__init__.py", f"import signal; signal.raise_signal(signal.{signal})")
    monkeypatch.setenv("PYTHONPATH", str(broken.parents[1]))
    monkeypatch.chdir(tmp_path)  # for a core file
    assert CpSat.lack({}) == lack
