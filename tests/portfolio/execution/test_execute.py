import pytest

from portfolio.execution.execute import Run, execute
from portfolio.problems.base import PROBLEMS
from portfolio.problems.scheduling.rcpsp.data import Activity, Project
from portfolio.solvers.native import _formulation
from portfolio.solvers.settings import settings_for
from portfolio.spec.config import Limits, SolverConfig
from tests.portfolio.samples import TINY_PROJECT

RCPSP = PROBLEMS["rcpsp"]


@pytest.fixture(autouse=True)
def _no_shared_model():
    _formulation.cache_clear()
    yield
    _formulation.cache_clear()


def row_of(project, **solver):
    settings = settings_for(RCPSP, SolverConfig.parse(solver))
    return execute(Run("key", "rcpsp", "tiny", project, "s", settings, 1, Limits(backtracks=1000)))


@pytest.mark.parametrize(
    ("sabotage", "complaint"),
    [
        (lambda model: model.constraints.pop(-3), "over its capacity"),
        (lambda model: model.minimize(model.objective - 1), "its objective is 5, not 4"),
    ],
)
def test_a_wrong_model_gives_invalid_and_no_objective(monkeypatch, sabotage, complaint):
    formulate = RCPSP.formulate

    def wrongly(data, options):
        formulation = formulate(data, options)
        sabotage(formulation.model)
        return formulation

    monkeypatch.setattr(RCPSP, "formulate", wrongly)
    row = row_of(TINY_PROJECT)
    assert (row["status"], row["objective"], row["solution"]) == ("invalid", None, None)
    assert complaint in row["notes"]


def test_a_run_that_raises_is_recorded_with_its_traceback():
    row = row_of(Project((10**12,), (Activity(10**12, (10**12,), ()),) * 2), propagators=["energetic"])
    assert row["status"] == "error"
    assert "beyond 2^60" in row["notes"]
    assert "refuse_energy_overflow" in row["traceback"]


def test_the_row_says_what_was_added():
    row = row_of(TINY_PROJECT, propagators=["overload"])
    assert (row["status"], row["objective"], row["incumbents"][-1][1]) == ("optimal", 5, 5)
    assert "added cumulative.time-table" in row["notes"]
