"""The models against a brute force that knows only the checkers."""

from contextlib import suppress
from functools import cache
from random import Random

import pytest

from portfolio.execution.execute import execute
from portfolio.problems.base import PROBLEMS, InvalidSolution
from portfolio.solvers.settings import settings_for
from portfolio.spec.config import Limits, SolverConfig
from portfolio.spec.run import Run
from solver_core import solve
from tests.portfolio.problems.industrial.tiny import TINY
from tests.solver_core.fronts import pareto_front

SEEDS = range(20)
WITH_CRITERIA = ["proton-therapy", "appointments", "nuclear-medicine", "paper-machine"]
OTHER_SOLVERS = {
    "proton-therapy": [{"search": "auto"}, {"search": {"name": "lns", "neighbourhoods": ["combined"]}}],
    "paper-machine": [{"search": "first-fail", "propagators": ["decomposition"]}],
    "steel-casting": [
        {"search": "ternary", "propagators": rules}
        for rules in (["resource-cost"], ["assignment"], ["elements", "resource-cost", "assignment"])
    ],
}


@cache
def case(name, seed):
    """An instance, its model options, and the criteria of each valid answer."""
    problem = PROBLEMS[name]
    written, options, answers = TINY[name](Random(seed))
    plan, parsed, valid = (
        problem.schema.parse({"version": 1} | written),
        problem.model_options.parse(options),
        [],
    )
    for answer in answers:
        with suppress(InvalidSolution):
            valid.append(problem.criteria(plan, answer, parsed))
    return plan, options, valid


def proved(name, plan, **solver):
    settings = settings_for(PROBLEMS[name], SolverConfig.parse(solver))
    row = execute(Run("", name, "tiny", plan, "solver", settings, 1, Limits(time=60)))
    assert row["status"] in ("optimal", "infeasible"), row
    return row


@pytest.mark.parametrize("name", TINY)
def test_the_model_agrees_with_brute_force(name):
    assert len(SEEDS) // 3 <= sum(bool(case(name, seed)[2]) for seed in SEEDS) < len(SEEDS)
    for seed in SEEDS:
        plan, options, valid = case(name, seed)
        if name != "pulp":  # its model keeps one order of the batches
            model = PROBLEMS[name].draft(plan, PROBLEMS[name].model_options.parse(options)).model
            assert solve(model, search="static", all_solutions=True).solutions == len(valid)
        weights = dict(plan.weights) if name in WITH_CRITERIA else {"energy": 1}
        best = min((sum(weights[key] * each[key] for key in weights) for each in valid), default=None)
        if name in WITH_CRITERIA:
            options = options | {"minimize": list(weights), "combine": "weighted"}
        for solver in [{}, *OTHER_SOLVERS.get(name, [])]:
            assert proved(name, plan, model=options, **solver)["objective"] == best
        if name in WITH_CRITERIA:
            assert_several_objectives(
                name, plan, options, valid, Random(seed).sample(list(weights), len(weights))
            )


def assert_several_objectives(name, plan, options, valid, criteria):
    points = {tuple(each[key] for key in criteria) for each in valid}
    for combine, expected in ("pareto", pareto_front(points)), ("lexicographic", sorted(points)[:1]):
        row = proved(name, plan, model=options | {"minimize": criteria, "combine": combine})
        found = [point["criteria"] for point in row["front"]["points"]] if valid else []
        assert [tuple(each[key] for key in criteria) for each in found] == expected
        assert row["objective"] == min(points, default=[None])[0]
    alone = proved(name, plan, model=options | {"minimize": criteria[-1]})
    assert alone["objective"] == min((point[-1] for point in points), default=None)


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("proton-therapy", {"patients": 80}),
        ("appointments", {"days": 70}),
        ("nuclear-medicine", {"patients": 50}),
        ("paper-machine", {"hours": 264}),
        ("pulp", {"hours": 48}),
        ("steel-casting", {"slots": 480}),
    ],
)
def test_at_the_papers_size_the_default_search_soon_improves_on_its_first_solution(name, size):
    problem = PROBLEMS[name]
    plan = problem.generate(problem.generator_options.parse(size), Random(1))
    settings = settings_for(problem, SolverConfig())
    row = execute(Run("", name, "large", plan, "default", settings, 1, Limits(backtracks=1500)))
    assert (row["status"], settings.search["name"]) == ("feasible", "lns")
    assert row["objective"] < row["incumbents"][0][1]
