"""Several objectives, and searching on from an earlier solution."""

from contextlib import nullcontext
from functools import cache
from itertools import product
from random import Random

import pytest

from solver_core import AllDifferent, Cumulative, Model, ModelError, Solution, Unary, solve
from solver_core.kernels.struct import interpreted
from solver_core.replay.recording import RecordingSolver
from solver_core.search.base import SEARCHES
from solver_core.solver import Solver
from tests.solver_core.fronts import pareto_front
from tests.solver_core.schedules import job_shop, random_schedule


@cache
def tradeoff(seed, regular):
    """A schedule, two or three sums of its ends, and their values in every solution."""
    random, model = Random(seed), Model(horizon=6)
    tasks = [model.task(random.randint(1, 2)) for _ in range(4)]
    model.add(Unary(tasks[:3]), Cumulative(tasks, [random.randint(0, 2) for _ in tasks], 2))
    sums = [
        sum(random.randint(0 if regular else -2, 3) * task.end for task in tasks)
        for _ in range(random.randint(2, 3))
    ]
    solutions = map(Solution, product(*(range(x.low, x.high + 1) for x in model.variables)))
    valid = (each for each in solutions if all(constraint.holds(each) for constraint in model.constraints))
    return model, sums, {tuple(each[own] for own in sums) for each in valid}


def assert_fronts(seed, regular, search):
    model, sums, points = tradeoff(seed, regular)
    for minimize, expected in (
        (model.minimize_pareto, pareto_front(points)),
        (model.minimize_lexicographic, sorted(points)[:1]),
    ):
        minimize(sums)
        result = solve(model, search=search)
        if search == "set-times" and not regular and result.status not in ("optimal", "infeasible"):
            continue
        assert [tuple(each[own] for own in sums) for each in result.front] == expected
        assert (result.status, result.objective) == (
            ("optimal", min(points)[0]) if points else ("infeasible", None)
        )


@pytest.mark.parametrize("search", SEARCHES.names())
def test_a_front_equals_brute_force(search):
    for seed in range(30):
        assert_fronts(seed, seed % 2 == 0, search)
    with interpreted():
        assert_fronts(3, False, search)


def test_a_front_has_one_solution_per_point_even_if_other_variables_are_free():
    model = Model()
    x, y, _ = (model.int_var(0, 3) for _ in range(3))
    model.add(x + y >= 3)
    model.minimize_pareto([x, y])
    result = solve(model, search="static")
    assert (result.solutions, [each[x] for each in result.front]) == (4, [0, 1, 2, 3])


def test_lexicographic_objectives_need_no_weights_that_could_overflow():
    model = Model()
    x, y, z = (model.int_var(0, 2**55) for _ in range(3))
    model.add(x + y >= 2**55 + 7, z >= x + 1)
    model.minimize_lexicographic([x, y, z])
    assert [solve(model).solution[each] for each in (x, y, z)] == [7, 2**55, 8]


def test_the_last_objective_that_was_set_counts():
    model = Model()
    x, y = model.int_var(0, 3), model.int_var(0, 3)
    model.minimize_pareto([x, -x])
    model.maximize(x + y)
    assert (solve(model).objective, solve(model).front) == (6, ())


def two_shops():
    model = job_shop(6)
    model.minimize_pareto([model.tasks[5].end, model.tasks[-1].end, model.objective])
    return model


def test_a_front_does_not_depend_on_how_the_run_is_sliced():
    whole, solver = solve(two_shops(), search="lns", backtrack_limit=900), Solver(two_shops(), search="lns")
    for limit in range(1, 901, 7):
        solver.run(backtrack_limit=limit)
    assert (whole.status, len(whole.front) > 2) == ("feasible", True)
    assert solver.run(backtrack_limit=900).front == whole.front


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda model: solve(model, upper_bound=9), "only one"),
        (lambda model: solve(model, search="static", all_solutions=True), "without objective"),
        (lambda model: RecordingSolver(model), "several objectives"),
        (lambda model: model.minimize_pareto([]), "one or more"),
        (lambda model: model.remove(model.front), "was added"),
    ],
)
def test_what_cannot_handle_a_front_refuses_it(attempt, message):
    model = Model(horizon=9)
    tasks = [model.task(2), model.task(3)]
    model.add(Unary(tasks))
    model.minimize_pareto([task.start for task in tasks])
    with pytest.raises(ModelError, match=message):
        attempt(model)


@pytest.mark.parametrize("search", SEARCHES.names())
def test_no_start_changes_the_optimum(search):
    for seed, mode in [*((seed, nullcontext) for seed in range(60)), (3, interpreted)]:
        (model, optimum), random = random_schedule(seed), Random(seed)
        start = {x: random.randint(-1, 7) for x in model.variables if random.random() < 0.8}
        with mode():
            result = solve(model, search=search, start=start)
        assert (result.status, result.objective) == ("infeasible" if optimum is None else "optimal", optimum)


@pytest.mark.parametrize("search", ["auto", "learning", "lns", "cos"])
def test_a_start_that_still_holds_is_the_first_solution(search):
    model, seen = job_shop(5), []
    earlier = solve(model, search="lns", backtrack_limit=5)
    result = solve(model, search=search, start=earlier.solution, on_solution=seen.append)
    assert seen[0] == earlier.solution
    assert (result.status, result.objective) == ("optimal", solve(model).objective)


def test_a_start_is_repaired_after_a_constraint_is_added_and_kept_after_it_is_removed():
    model = Model()
    xs = [model.int_var(0, 20) for _ in range(6)]
    model.add(AllDifferent(xs))
    model.minimize(sum(xs))
    model.add(wish := xs[2] >= 13)

    def first_from(start):
        result = solve(model, start=start, backtrack_limit=1)
        return result.solution, [result.solution[x] for x in xs]

    repaired, values = first_from(dict(zip(xs, [10, 11, 12, 13, 14, 15], strict=True)))
    assert values == [10, 11, 16, 13, 14, 15]
    model.remove(wish)
    assert first_from(repaired)[1] == values
    assert solve(model, start=repaired).objective == 15


def test_a_wrong_start_is_explained():
    model = Model()
    x = model.int_var(0, 1)
    for start, message in (
        ([0], "a start is"),
        ({Model().int_var(0, 1): 0}, "another model"),
        ({x: 0.5}, "whole"),
    ):
        with pytest.raises(ModelError, match=message):
            solve(model, start=start)
