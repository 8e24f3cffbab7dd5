"""Order drops solutions. Whatever meets it must stay correct, or refuse with the reason."""

from functools import partial

import pytest

from portfolio.problems.scheduling.pmspaur.enqueue import Enqueue
from solver_core import Model, ModelError, solve
from solver_core.propagators.order.constraint import Order
from solver_core.search.base import SEARCHES
from tests.portfolio.problems.scheduling.order.support import (
    CASES,
    case,
    formulated,
    outcome,
    proof_of,
    row_of,
    workload,
)
from tests.solver_core.replay.support import counts, record, replay

ORDER_MODELS = {"pmspaur": {"order": True, "cut": False}, "rcpsp": {"order": True}, "uetuct": {"order": True}}
PLAIN_MODELS = [("pmspaur", {"order": False}), ("uetuct", {"order": False})]
PROBLEMS = list(ORDER_MODELS)
SEARCH_SPECS = [*SEARCHES.names(), {"name": "lns", "inner": "order", "failures": 1}]


@pytest.mark.parametrize("search", SEARCH_SPECS, ids=str)
@pytest.mark.parametrize(("problem", "model"), [*ORDER_MODELS.items(), *PLAIN_MODELS], ids=str)
def test_no_search_claims_anything_false(problem, model, search):
    for seed in range(CASES // 8):
        data, optimum = case(problem, seed)
        try:
            row = row_of(problem, data, backtracks=3000, search=search, model=model)
        except ModelError as refusal:
            assert search == "learning" and "learning cannot solve this model" in str(refusal)
            continue
        if row["status"] in ("optimal", "infeasible"):
            assert (row["status"], row["objective"]) == proof_of(optimum), data
        else:
            assert row["status"] in ("feasible", "unknown")
            assert row["backtracks"] >= 3000 or "cannot prove" in row["notes"]
            assert optimum is None or row["bound"] <= optimum


@pytest.mark.parametrize("problem", PROBLEMS)
def test_an_upper_bound_keeps_the_optimum(problem):
    for seed in range(20):
        data, optimum = case(problem, seed)
        if optimum is not None:
            settings = {"model": ORDER_MODELS[problem]}
            assert outcome(problem, data, upper_bound=optimum, **settings) == ("optimal", optimum)
            assert outcome(problem, data, upper_bound=optimum - 1, **settings) == ("infeasible", None)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_replay_keeps_every_solution_under_stronger_rules(problem):
    weak = ["cumulative.time-table", "unary.binary", "alldiffprec.decomposition"]
    for seed in range(25):
        data, optimum = case(problem, seed)
        model = formulated(problem, data, **ORDER_MODELS[problem]).model
        recorded, tree = record(model, search="order", propagators=weak)
        assert counts(replay(model, tree, propagators=weak)[0]) == counts(recorded)
        stronger, _, _ = replay(
            model, tree, propagators=[*weak, "cumulative.energetic", "alldiffprec.bessiere"]
        )
        assert (stronger.status, stronger.objective) == proof_of(optimum)
        assert stronger.solutions == recorded.solutions
        assert stronger.nodes <= recorded.nodes


def test_replay_refuses_to_mix_models(write, cli):
    config = """
        problem: pmspaur
        mode: replay
        instances: [generate: {count: 1}]
        solvers: {plain: {search: smallest}, listed: {model: {order: true}}}
        baseline: plain
    """
    finished = cli("check", write("mixed.yaml", config))
    assert finished.code == 2
    assert "model" in finished.err


def test_solutions_are_not_counted():
    model = Model()
    model.add(Order(model, [model.int_var(0, 9), model.int_var(0, 9)], partial(Enqueue, workload(1, [1, 2]))))
    assert solve(model).status == "optimal"
    with pytest.raises(ModelError, match="cannot be counted: Order keeps only"):
        solve(model, all_solutions=True)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_model_that_changed_after_order_is_refused(problem):
    data, optimum = case(problem, 1)
    late, capped, turned = (formulated(problem, data, order=True).model for _ in range(3))
    late.add(late.tasks[0].start >= 1)
    with pytest.raises(ModelError, match="linear constraint added after it may forbid"):
        solve(late, search="order")
    turned.minimize(turned.tasks[0].start)
    with pytest.raises(ModelError, match="objective that was set after it"):
        solve(turned, search="order")
    capped.add(capped.objective <= optimum)
    assert solve(capped, search="order").objective == optimum


@pytest.mark.parametrize("problem", PROBLEMS)
def test_cpsat_solves_the_plain_model_and_refuses_order(problem):
    pytest.importorskip("ortools")
    for seed in range(8):
        data, optimum = case(problem, seed)
        assert outcome(problem, data, engine="cpsat") == proof_of(optimum)
    with pytest.raises(ModelError, match="Order keeps only"):
        row_of(problem, data, engine="cpsat", model={"order": True})
