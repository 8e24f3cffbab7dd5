"""Random models of every kind of constraint, solved in random ways, against enumeration."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from solver_core.errors import ModelError
from solver_core.model.constraint import CONSTRAINTS
from solver_core.model.expressions import IntVar
from solver_core.model.model import Model
from solver_core.model.solution import Solution
from solver_core.rules import RULES, Rule
from solver_core.search.base import SearchSpec
from solver_core.solver import Solver
from solver_core.testing.enumeration import Solutions

BRUTE_FORCE_LIMIT = 3000  # assignments; a larger model is enumerated with its default rules
MOST_SOLUTIONS = 500
LARGEST_COST = 2**40
MOST_BACKTRACKS = 10**6

SEARCHES: tuple[SearchSpec, ...] = (
    "static",
    "smallest",
    "first-fail",
    "dom-wdeg",
    "cos",
    {"name": "cos", "value": "split"},
    "activity",
    "auto",
    {"name": "learning", "failures": 1},
    {"name": "fds", "failures": 1},
    {"name": "precedence", "failures": 1},
    {"name": "restarts", "failures": 1},
    {"name": "restarts", "inner": "cos", "failures": 1},
    {"name": "lns", "inner": "cos", "failures": 1, "growth": 1.5},
    {"name": "lns", "inner": "activity", "failures": 1, "growth": 1.5},
)


@dataclass(frozen=True)
class Palette:
    """What the fuzzer draws from. A small one compiles sooner."""

    rules: Sequence[str]
    searches: Sequence[SearchSpec] = SEARCHES

    @classmethod
    def of_everything(cls) -> "Palette":
        return cls([each.name for each in RULES if isinstance(each, Rule)])

    def kinds(self) -> list[str]:
        return sorted({name.partition(".")[0] for name in self.rules} - {"front"})


def check_case(seed: int, palette: Palette) -> int:
    """Raise an AssertionError if a run disagrees with enumeration. Returns how many nogoods were learnt."""
    random = Random(seed)
    model, solutions = _enumerable_model(random, palette)
    kinds = {constraint.kind for constraint in model.constraints}
    rules = [name for name in palette.rules if name.partition(".")[0] in kinds]
    learnt = 0
    for learning in (True, True, False):
        settings: dict[str, Any] = {
            "propagators": random.sample(rules, min(len(rules), random.randint(0, 3))),
            "search": random.choice(palette.searches),
            "seed": random.randrange(1000),
            "learning": learning,
            "all_solutions": not model.objectives and random.random() < 0.7,
        }
        if learning and solutions and not settings["all_solutions"]:
            settings["known_solution"] = _best(model, solutions, random)
        try:
            learnt += _check_run(model, solutions, settings)
        except AssertionError as error:
            raise AssertionError(f"case {seed}, with {settings}: {error}") from error
    return learnt


def _check_run(model: Model, solutions: list[Solution], settings: dict[str, Any]) -> int:
    try:
        solver = Solver(model, **settings)
    except ModelError:  # a refusal is no wrong answer
        return 0
    found: list[Solution] = []
    result = solver.run(backtrack_limit=MOST_BACKTRACKS, on_solution=found.append)
    wanted = {tuple(solution.values) for solution in solutions}
    assert all(tuple(solution.values) in wanted for solution in found), "it found a wrong solution"
    assert result.status == ("optimal" if solutions else "infeasible"), f"its status is {result.status}"
    if settings["all_solutions"]:
        assert sorted(tuple(each.values) for each in found) == sorted(wanted), "it miscounted"
    elif model.objective is not None and solutions:
        best = min(solution[model.objective] for solution in solutions)
        assert result.solution is not None and result.solution[model.objective] == best, (
            "it missed the optimum"
        )
    elif model.front is not None:
        points = {model.front.point_of(solution) for solution in solutions}
        best_points = {p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)}
        assert set(map(model.front.point_of, result.front)) == best_points, "it missed the front"
    return result.nogoods or 0


def _best(model: Model, solutions: list[Solution], random: Random) -> Solution:
    return min(random.sample(solutions, len(solutions)), key=lambda each: [each[x] for x in model.objectives])


def _enumerable_model(random: Random, palette: Palette) -> tuple[Model, list[Solution]]:
    """Most have a solution, since a wrong reason shows only by losing one."""
    while True:
        try:
            model = _random_model(random, palette.kinds())
            solutions = _enumerated(model)
        except ModelError:  # it could overflow
            continue
        if solutions or random.random() < 0.05:
            return model, solutions


def _random_model(random: Random, kinds: Sequence[str]) -> Model:
    """The constraints' own examples, tied together by comparisons that only search can resolve."""
    model = Model()
    for kind in random.choices(kinds, k=random.randint(1, 3)):
        model.add(CONSTRAINTS[kind].example(model, random))
    if any(constraint.dominance() for constraint in model.constraints[:-1]):
        raise ModelError("a constraint that drops solutions must come last")
    if model.constraints[-1].dominance():
        return model
    pool = [x for x in model.variables if 0 < x.high - x.low < LARGEST_COST]
    for _ in range(random.randint(0, len(pool)) if pool else 0):
        terms = _random_sum(random, pool, random.randint(2, 3))
        low, high = terms.bounds()
        middle = (low + high) // 2 + random.randint(-1, 1)
        model.add(random.choice([terms <= middle + 1, terms != middle, terms != middle, terms == middle]))
    aim = random.random() if pool else 1
    if aim < 0.5:
        model.minimize(_random_sum(random, pool, random.randint(1, 5)))
    elif aim < 0.6:
        model.minimize_pareto([_random_sum(random, pool, 2) for _ in range(2)])
    return model


def _random_sum(random: Random, pool: Sequence[IntVar], count: int) -> Any:
    return sum(random.choice([-2, -1, -1, 1, 1, 3]) * (x - x.low) for x in random.choices(pool, k=count))


def _enumerated(model: Model) -> list[Solution]:
    """Every solution is tested against the definitions of the constraints."""
    if math.prod(x.high - x.low + 1 for x in model.variables) <= BRUTE_FORCE_LIMIT:
        return [each for each in _assignments(model) if all(c.holds(each) for c in model.constraints)]
    rows = Solutions(model, [], MOST_SOLUTIONS).of_model()
    if len(rows) == MOST_SOLUTIONS:
        raise ModelError("it has too many solutions to test them all")
    solutions = [Solution(row) for row in rows.tolist()]
    assert all(c.holds(each) for each in solutions for c in model.constraints), "the default rules are wrong"
    return solutions


def _assignments(model: Model) -> Iterator[Solution]:
    domains = [
        sorted(x.values) if x.values is not None else range(x.low, x.high + 1) for x in model.variables
    ]
    return (Solution(list(values)) for values in itertools.product(*domains))
