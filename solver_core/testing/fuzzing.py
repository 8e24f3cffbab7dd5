"""Random models of every kind of constraint, solved in random ways, against enumeration."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any

from solver_core.engine.domains import NONE
from solver_core.engine.learning.store import LearningStore
from solver_core.errors import ModelError
from solver_core.model.model import Model
from solver_core.model.solution import Solution
from solver_core.rules import RULES, Rule
from solver_core.search.base import SearchSpec, settled_learning
from solver_core.solver import Solver
from solver_core.testing.enumeration import Solutions
from solver_core.testing.random_models import random_model, random_sum

MOST_SOLUTIONS = 150
MOST_NODES = 15_000  # of an enumeration; a model that needs more is drawn again
MOST_BACKTRACKS = 10_000  # generic reasons with few nogoods kept can take minutes
DETAILED_ENTRIES = 2000  # plenty here, and much quicker to allocate than the usual log
PLAIN_SHARE = 0.25  # of the models, which are solved again without learning
INFEASIBLE_KEPT = 0.2  # a wrong reason shows only by losing a solution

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
)
LNS_INNER = ("cos", "activity")
LNS_SHARE = 0.3  # of the runs on a model with an objective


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


@dataclass
class Totals:
    runs: int = 0
    unfinished: int = 0
    nogoods: int = 0
    refusals: Counter[str] = field(default_factory=Counter)  # by message


class _StrainedSolver(Solver):
    def strain(self, random: Random) -> None:
        """Now and then, reach the limits on nogoods and on the log, which otherwise takes a large model."""
        store = self._store
        if isinstance(store, LearningStore):
            if random.random() < 0.4:
                store.budget, store.budget_step = random.randint(2, 12), 1
            entries = random.randint(3, 30) if random.random() < 0.15 else DETAILED_ENTRIES
            store.most_entries += entries - store.detailed_entries
            store.detailed_entries = entries


def check_case(seed: int, palette: Palette, totals: Totals) -> None:
    """Raise an AssertionError if a run disagrees with enumeration."""
    random = Random(seed)
    model, solutions = _enumerated_model(random, palette)
    for learning in (True, False)[: 1 + (random.random() < PLAIN_SHARE)]:
        settings = _random_settings(random, palette, model)
        while not learning and _always_learns(settings["search"]):
            settings = _random_settings(random, palette, model)
        settings["learning"] = learning
        if learning and solutions and not settings["all_solutions"]:
            shuffled = random.sample(solutions, len(solutions))
            settings["known_solution"] = min(shuffled, key=lambda each: [each[x] for x in model.objectives])
        totals.runs += 1
        try:
            solver = _StrainedSolver(model, **settings)
        except ModelError as refusal:
            totals.refusals[str(refusal)] += 1
            continue
        solver.strain(random)
        try:
            _check_run(solver, model, solutions, settings["all_solutions"], totals)
        except AssertionError as error:
            raise AssertionError(f"case {seed}, with {settings}: {error}") from error


def _random_settings(random: Random, palette: Palette, model: Model) -> dict[str, Any]:
    kinds = {constraint.kind for constraint in model.constraints}
    rules = [name for name in palette.rules if name.partition(".")[0] in kinds]
    if random.random() < 0.6:
        rules = [name for name in rules if _explains(name)]
    chosen = []
    for kind in sorted(kinds):
        own = [name for name in rules if name.startswith(f"{kind}.")]
        chosen += random.sample(own, min(len(own), random.choice([0, 1, 1, 1, 2])))
    search = random.choice(palette.searches)
    if model.objectives and random.random() < LNS_SHARE:
        search = {"name": "lns", "inner": random.choice(LNS_INNER), "failures": 1, "growth": 1.5}
        if model.tasks and random.random() < 0.5:
            search["neighbourhoods"] = [random.choice(["precedences", "combined"])]
    is_countable = not model.objectives and not any(each.dominance() for each in model.constraints)
    return {
        "propagators": chosen,
        "search": search,
        "seed": random.randrange(1000),
        "all_solutions": is_countable and random.random() < 0.8,
    }


def _always_learns(search: SearchSpec) -> bool:
    try:
        settled_learning(search, False)
    except ModelError:
        return True
    return False


def _explains(name: str) -> bool:
    entry = RULES[name]
    return isinstance(entry, Rule) and entry.propagator.explains()


def _check_run(solver: Solver, model: Model, solutions: list[Solution], counts: bool, totals: Totals) -> None:
    found: list[Solution] = []
    result = solver.run(backtrack_limit=MOST_BACKTRACKS, on_solution=found.append)
    totals.nogoods += result.nogoods or 0
    if result.status in ("feasible", "unknown") and result.backtracks >= MOST_BACKTRACKS:
        totals.unfinished += 1
        return
    assert result.status == ("optimal" if solutions else "infeasible"), f"its status is {result.status}"
    if counts:
        wanted = sorted(tuple(each.values) for each in solutions)
        assert sorted(tuple(each.values) for each in found) == wanted, "it miscounted"
    else:
        assert all(c.holds(each) for each in found for c in model.constraints), "it found a wrong solution"
    if model.objective is not None and solutions:
        assert found[-1][model.objective] == solutions[-1][model.objective], "it missed the optimum"
    elif model.front is not None and solutions:
        points = set(map(model.front.point_of, solutions))
        best = {p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)}
        best = {min(points)} if model.front.is_lexicographic else best
        assert set(map(model.front.point_of, result.front)) == best, "it missed the front"


def _enumerated_model(random: Random, palette: Palette) -> tuple[Model, list[Solution]]:
    """With all its solutions, or with ever better ones up to an optimum if it has one objective."""
    while True:
        try:
            model = random_model(random, palette.kinds())
            enumerated = _enumerate(model)
            has_too_many = len(enumerated.of_model()) == MOST_SOLUTIONS and model.objective is None
            if has_too_many and not any(each.dominance() for each in model.constraints):
                model.minimize(random_sum(random, model.variables, 6))
                enumerated = _enumerate(model)
        except ModelError:
            continue
        solutions = [Solution(row) for row in enumerated.of_model().tolist()]
        if enumerated.is_complete and (solutions or random.random() < INFEASIBLE_KEPT):
            for each in solutions[-3:]:
                assert all(c.holds(each) for c in model.constraints), "enumeration found a wrong solution"
            return model, solutions


def _enumerate(model: Model) -> Solutions:
    """With the cheapest rules, which the harness has checked against brute force."""
    rules = sorted({constraint.deciding_rule for constraint in model.constraints})
    objective = NONE if model.objective is None else model.objective.id
    return Solutions(model, rules, MOST_SOLUTIONS, MOST_NODES, objective)
