"""Learning as a mode of the store: under any search, with any rule, and with help for those who debug it."""

import pytest

from solver_core import AllDifferent, Cumulative, Model, ModelError, Solution, solve
from solver_core.engine.learning import logging_store
from solver_core.kernels.struct import interpreted
from solver_core.propagators.cumulative.time_table import TimeTable
from solver_core.replay.recording import RecordingSolver
from solver_core.replay.tracking import TrackedSolver
from solver_core.rules import RULES, rule
from solver_core.search.base import settled_learning
from solver_core.solver import Solver
from solver_core.testing.fuzzing import Palette, Totals, check_case
from tests.solver_core.schedules import job_shop, makespan_model, random_project

SEARCHES = [
    "static",
    "smallest",
    "first-fail",
    "dom-wdeg",
    "cos",
    "fds",
    "precedence",
    "restarts",
    "activity",
]


def project(seed=9, tasks=14):
    return makespan_model(*random_project(seed, tasks))


def queens(count):
    model = Model()
    rows = [model.int_var(0, count - 1) for _ in range(count)]
    model.add(*(AllDifferent(row + step * i for i, row in enumerate(rows)) for step in (-1, 0, 1)))
    return model


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_random_models_agree_with_enumeration(first):
    palette, totals = Palette.of_everything(), Totals()
    for seed in range(first, first + 100):
        check_case(seed, palette, totals)
    assert totals.nogoods > 100 * 30
    assert totals.unfinished <= 0.03 * totals.runs
    assert totals.refusals.total() <= 0.03 * totals.runs, totals.refusals


@pytest.mark.parametrize("search", [*SEARCHES, "learning", "auto"])
def test_each_solution_is_counted_once(search):
    found = []
    result = solve(queens(8), search=search, learning=True, all_solutions=True, on_solution=found.append)
    assert len({tuple(each.values) for each in found}) == result.solutions == 92
    assert result.nogoods > 0


@pytest.mark.parametrize("search", [*SEARCHES, "lns"])
def test_no_search_loses_the_optimum_while_nogoods_are_forgotten(search):
    learnt = 0
    for seed in range(12):
        model = project(seed, 11)
        best = solve(model, search="fds")
        solver = Solver(model, search=search, learning=True, known_solution=best.solution)
        solver._store.budget, solver._store.budget_step = 8, 1
        result = solver.run()
        assert (result.status, result.objective) == (best.status, best.objective)
        learnt += result.nogoods
    assert learnt > 100


@pytest.mark.parametrize("search", ["cos", "learning", "lns"])
def test_a_level_whose_log_is_full_still_learns_soundly(search, monkeypatch):
    monkeypatch.setattr(logging_store.LoggingStore, "detail_limit", lambda self, values: 5)
    for seed in range(12):
        model = project(seed, 9)
        best = solve(model, search="fds")
        assert (
            solve(model, search=search, learning=True, known_solution=best.solution).objective
            == best.objective
        )
    assert solve(queens(8), search="cos", learning=True, all_solutions=True).solutions == 92


def test_creeping_bounds_take_no_room_in_the_log():
    model = Model()
    flag, x, y = model.int_var(0, 1), model.int_var(0, 10**6), model.int_var(0, 10**6)
    model.add(2 * x + 1 <= 2 * y + 10**7 * flag, 2 * y + 1 <= 2 * x + 10**7 * flag)
    solver = Solver(model, search="static", learning=True)
    assert solver.run().solution[flag] == 1
    assert len(solver._store.log.code) < 10**6 // 2


@pytest.mark.parametrize("search", ["cos", "lns", "learning"])
def test_counts_do_not_depend_on_slices(search):
    model = project(tasks=60)
    whole, solver = (
        solve(model, search=search, learning=True, backtrack_limit=5000),
        Solver(model, search=search, learning=True),
    )
    while solver.run(solver.time + 1e-9, 5000).backtracks < whole.backtracks:
        pass
    sliced = solver.result()
    assert (sliced.nodes, sliced.nogoods, sliced.solution) == (whole.nodes, whole.nogoods, whole.solution)


def test_it_runs_as_plain_python_too():
    with interpreted():
        assert solve(queens(6), search="learning", all_solutions=True).solutions == 4
        assert solve(job_shop(3), search="lns", learning=True).status == "optimal"


class Forgetful(TimeTable):
    """Leaves out where the moved task was."""

    def explain(self, reason):
        self._explain_height(reason, reason.hint, reason.begin, reason.begin + 1, 0)
        return True


def test_a_known_solution_names_the_rule_that_excludes_it():
    rule("cumulative.forgetful", decides=True)(Forgetful)
    model = project()
    best = solve(model)
    try:
        with pytest.raises(
            AssertionError, match=r"cumulative.forgetful excludes the known solution: it derives"
        ):
            solve(model, propagators=["forgetful"], search="cos", learning=True, known_solution=best.solution)
    finally:
        RULES.remove("cumulative.forgetful")


def test_a_known_solution_must_be_one():
    model = Model(horizon=9)
    model.add(Cumulative([model.task(2), model.task(2)], [1, 1], 1))
    with pytest.raises(ModelError, match="breaks a cumulative"):
        solve(model, search="learning", known_solution=Solution([0, 1]))
    with pytest.raises(ModelError, match="for a run that learns"):
        solve(model, search="cos", known_solution=Solution([0, 2]))


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (
            lambda model: solve(model, search="set-times", learning=True),
            "set-times cannot learn, because its",
        ),
        (
            lambda model: solve(model, search={"name": "lns", "inner": "set-times"}, learning=True),
            "set-times cannot",
        ),
        (lambda model: solve(model, search={"name": "learning", "inner": "set-times"}), "skips solutions"),
        (lambda model: solve(model, search="learning", learning=False), "always learns"),
        (lambda model: RecordingSolver(model, search="cos", learning=True), "a replay cannot learn, because"),
    ],
)
def test_what_cannot_learn_says_why(attempt, message):
    with pytest.raises(ModelError, match=message):
        attempt(project())


def test_auto_learns_unless_told_not_to():
    assert solve(project(), propagators=["time-table"]).nogoods > 0
    assert solve(project(), learning=False).nogoods is None


def test_saying_what_a_search_does_anyway_changes_no_setting():
    asked = [("cos", False), ("learning", True), ("cos", True), ("auto", False), ("auto", True)]
    assert [settled_learning(*each) for each in asked] == [None, None, True, False, True]


def test_tracking_counts_reasons_on_the_same_tree():
    plain, solver = solve(project(), search="cos", learning=True), TrackedSolver(project(), learning=True)
    assert solver.run().nodes == plain.nodes
    tracked = solver.tracking(1.0)["cumulative.time-table"]
    assert (
        tracked["reasons"] > plain.nogoods // 2
        and tracked["reason_time"] > 0
        and tracked["reason_length"] > 2
    )
