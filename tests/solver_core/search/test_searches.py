import pytest

from solver_core import Cumulative, Model, ModelError, solve
from solver_core.kernels.struct import interpreted
from solver_core.rules import RULES
from solver_core.search.base import SEARCHES
from solver_core.solver import Solver
from tests.solver_core.schedules import job_shop, random_schedule

ALL_SEARCHES = [
    *(name for name in SEARCHES.names() if name != "learning"),  # it takes makespans only: test_proofs.py
    {"name": "auto", "store_only": True},
    {"name": "fds", "failures": 1},
    {"name": "precedence", "failures": 1, "sequence": "luby"},
    {"name": "restarts", "failures": 1, "inner": "cos", "nogoods": False},
    {"name": "cos", "value": "split"},
    {"name": "lns", "inner": "first-fail", "failures": 1},
]
RESOURCE_RULES = [name for name in RULES.names() if name.startswith(("unary.", "cumulative."))]


def assert_exact(model, optimum, **settings):
    result = solve(model, **settings)
    assert (result.status, result.objective) == ("infeasible" if optimum is None else "optimal", optimum)
    assert optimum is None or all(constraint.holds(result.solution) for constraint in model.constraints)


def assert_honest(model, optimum, **settings):
    """Whether it proved anything; what it claims must be true either way."""
    result = solve(model, **settings)
    if result.status in ("optimal", "infeasible"):
        assert result.objective == optimum
        return True
    assert "cannot prove" in result.notes[-1]
    assert optimum is None or result.bound <= optimum
    return False


@pytest.mark.parametrize("search", ALL_SEARCHES, ids=str)
def test_search_proves_the_brute_force_optimum(search):
    for seed in range(250):
        assert_exact(*random_schedule(seed), search=search)
    with interpreted():
        for seed in range(8):
            assert_exact(*random_schedule(seed), search=search)


@pytest.mark.parametrize("search", ALL_SEARCHES, ids=str)
def test_search_claims_nothing_false_on_irregular_models(search):
    proofs = sum(assert_honest(*random_schedule(seed, irregular=True), search=search) for seed in range(150))
    assert proofs < 150 if search == "set-times" else proofs == 150


@pytest.mark.parametrize("rule", RESOURCE_RULES)
def test_set_times_claims_nothing_false_under_any_rule(rule):
    for seed in range(60):
        assert_honest(*random_schedule(seed), search="set-times", propagators=[rule])
        assert_exact(*random_schedule(seed), search="static", propagators=[rule])


def test_set_times_does_not_call_synchronised_tasks_infeasible():
    # Both get postponed at time 0 and nothing moves them, although both fit at time 1.
    model = Model(horizon=3)
    first, second, blocker = model.task(1), model.task(1), model.task(1, deadline=1)
    model.add(Cumulative([first, second, blocker], [1, 1, 1], 2), first.start == second.start)
    assert solve(model, search="set-times").status == "unknown"
    assert solve(model, search="static").solution[first.start] == 1


def test_huge_durations_cost_set_times_no_more_nodes():
    for seed in range(40):
        small, huge = (
            solve(random_schedule(seed, scale=scale)[0], search="set-times") for scale in (1, 10**12)
        )
        assert (huge.status, huge.nodes) == (small.status, small.nodes)
        assert huge.objective == (small.objective and small.objective * 10**12)


@pytest.mark.parametrize("search", [*ALL_SEARCHES, "learning"], ids=str)
def test_counts_do_not_depend_on_how_the_run_is_sliced(search):
    whole = solve(job_shop(15), search=search, backtrack_limit=900)
    solver = Solver(job_shop(15), search=search)
    for limit in range(1, 901, 7):
        solver.run(backtrack_limit=limit)
    sliced = solver.run(backtrack_limit=900)
    assert whole.backtracks == 900
    assert (sliced.nodes, sliced.backtracks, sliced.solution) == (whole.nodes, 900, whole.solution)


@pytest.mark.parametrize("neighbourhood", ["random", "time-window", "resource"])
def test_each_neighbourhood_beats_plain_search_and_follows_the_seed(neighbourhood):
    search = {"name": "lns", "neighbourhoods": [neighbourhood]}
    plain = solve(job_shop(12), search="set-times", backtrack_limit=3000)
    first, second = (solve(job_shop(12), search=search, seed=seed, backtrack_limit=3000) for seed in (1, 2))
    assert max(first.objective, second.objective) < plain.objective
    assert first.nodes != second.nodes


def test_cos_returns_to_the_variables_in_conflict():
    # Ten free variables come first, and three that cannot all differ last.
    model = Model()
    for _ in range(10):
        model.int_var(0, 1)
    x, y, z = (model.int_var(1, 2) for _ in range(3))
    model.add(x != y, y != z, x != z)
    backtracks = {name: solve(model, search=name).backtracks for name in ("smallest", "cos", "dom-wdeg")}
    assert backtracks == {"smallest": 2 * 2**10, "cos": 2 * 11, "dom-wdeg": 2}


def test_a_limit_reached_on_the_last_leaf_still_proves():
    needed = solve(job_shop(4), search="static").backtracks
    assert solve(job_shop(4), search="static", backtrack_limit=needed).status == "optimal"
    assert solve(job_shop(4), search="static", backtrack_limit=needed - 1).status == "feasible"


def test_the_upper_bound_is_inclusive():
    optimum = solve(job_shop(4), search="cos").objective
    assert solve(job_shop(4), upper_bound=optimum).objective == optimum
    assert solve(job_shop(4), upper_bound=optimum - 1).status == "infeasible"


def test_a_time_limit_stops_the_run_with_its_incumbents():
    result = solve(job_shop(15), search="set-times", time_limit=0.05)
    assert result.status == "feasible"
    assert result.time >= 0.05
    objectives = [objective for _, objective in result.incumbents]
    assert objectives == sorted(set(objectives), reverse=True)
    assert result.bound < objectives[-1] == result.objective


@pytest.mark.parametrize(
    ("search", "message"),
    [
        ("set-time", "did you mean 'set-times'"),
        ({"name": "lns", "relx": 0.2}, "did you mean 'relax'"),
        ({"name": "lns", "relax": 2}, "less than or equal to 1"),
        ({"name": "lns", "inner": "lns"}, "cannot run inside"),
        ({"name": "lns", "relax": 0.2}, "never ends by itself"),
        ({"relax": 0.2}, "options with a name"),
    ],
)
def test_a_wrong_search_is_explained(search, message):
    with pytest.raises(ModelError, match=message):
        solve(job_shop(3), search=search)
