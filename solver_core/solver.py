"""Runs one search on one model: slices of compiled work, with limits and incumbents handled in between."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solver_core.engine.domains import INFINITY, MAX_VALUE, NONE
from solver_core.engine.learning.store import LearningStore
from solver_core.engine.learning.witness import WitnessExcluded
from solver_core.errors import ModelError
from solver_core.kernels.garbage import collecting_rarely
from solver_core.learning import learning_store
from solver_core.model.expressions import Solution, whole
from solver_core.model.model import Model
from solver_core.rules import RULES, Selection, expand, full_name
from solver_core.search.archive import Archive
from solver_core.search.base import (
    EXHAUSTED,
    SOLUTION,
    WORKING,
    Brancher,
    Search,
    SearchSpec,
    create,
    for_named_rules,
    settled_learning,
)
from solver_core.search.debugging import KnownSolution
from solver_core.search.depth_first import tree_for
from solver_core.search.local.choice import local_search, outline_of
from solver_core.search.lower_bound import destructive_bound, seconds_for_bound
from solver_core.search.phase import TURN_OVER, Phase
from solver_core.search.progress import Progress
from solver_core.search.resume import Resume, Start
from solver_core.setup import Setup

LONGEST_SLICE = 0.03  # seconds
SHORTEST_SLICE = 0.0005
FIRST_FUEL = 32
FUEL_GROWTH = 16
LARGE_SCHEDULE = 3000  # tasks, options included

Status = Literal["optimal", "infeasible", "feasible", "unknown"]


@dataclass(frozen=True)
class Result:
    """Without an objective, `optimal` means that a solution was found, or all of them if that was asked.

    With several, it means that the front is complete; `objective` and `bound` are then those of the first.
    """

    status: Status
    objective: int | None
    bound: int | None
    solution: Solution | None
    time: float  # CPU seconds of propagation and search
    nodes: int
    backtracks: int
    solutions: int
    incumbents: tuple[tuple[float, int], ...]  # (time, objective)
    notes: tuple[str, ...]
    front: tuple[Solution, ...] = ()  # with several objectives: all that no other beats, `solution` first
    nogoods: int | None = None  # how many were learnt; None without learning
    nogood_length: float | None = None  # their mean number of literals


class Solver:
    """Posts and compiles when made; searches in `run`; `result` is valid at any moment, also after Ctrl-C."""

    @collecting_rarely()
    def __init__(
        self,
        model: Model,
        *,
        propagators: Iterable[str] = (),
        search: SearchSpec = "cos",
        seed: int = 1,
        upper_bound: int | None = None,
        all_solutions: bool = False,
        start: Start | None = None,
        learning: bool | None = None,
        known_solution: Solution | None = None,
    ) -> None:
        kinds = {constraint.kind for constraint in model.constraints}
        names = [propagators] if isinstance(propagators, str) else propagators
        self._model, self._all_solutions = model, all_solutions
        self._setup = Setup(model, Selection(_rule_name(name, kinds) for name in names), seed, learning)
        self._setup.counts_solutions = all_solutions
        settled_learning(search, learning)
        self._search = self._make_search(search)
        if all_solutions and start is not None:
            raise ModelError("solutions cannot be counted from a start")
        if all_solutions and (model.objectives or self._search.skips_solutions()):
            raise ModelError(
                "counting solutions needs a model without objective, and a search that skips none"
            )
        if all_solutions and (reason := next(filter(None, (c.dominance() for c in model.constraints)), None)):
            raise ModelError(f"the solutions of this model cannot be counted: {reason}")
        # It goes first, and is dropped when it has had its turn.
        self._opening = self._make_opening() if start is None else Resume(model, start)
        self._opening_rules = self._opening.own_rules() if self._opening else ()
        self._archive = None if model.front is None else Archive(self._setup, model.front)
        self._store = learning_store(self._setup) if self._setup.learns else self._setup.build()
        self._known = None if known_solution is None else self._watch(known_solution)
        self._progress = Progress(
            NONE if model.objective is None else model.objective.id, len(self._setup.bounds)
        )
        if self._archive:
            self._archive.attach(self._progress)
        if upper_bound is not None:
            self.tighten(upper_bound)
        self._time, self._exhausted, self._late_bound = 0.0, False, -MAX_VALUE
        self._most_fuel, self._fuel_per_second = FIRST_FUEL, 1e6
        self._incumbents: list[tuple[float, int]] = []

    def run(
        self,
        time_limit: float | None = None,
        backtrack_limit: int | None = None,
        on_solution: Callable[[Solution], None] | None = None,
        on_slice: Callable[[], bool | None] | None = None,
    ) -> Result:
        """Search until done, or until the totals over all calls reach a limit.

        `on_slice` is called off the clock, about every 30 ms and after each solution. True stops the run.
        """
        if time_limit is None and backtrack_limit is None and not self._search.can_end():
            raise ModelError("this search never ends by itself: give it a time or backtrack limit")
        progress, deadline = self._progress, math.inf if time_limit is None else time_limit
        progress.backtrack_limit = INFINITY if backtrack_limit is None else min(backtrack_limit, INFINITY)
        progress.reports_solutions = not self._all_solutions or on_solution is not None
        while not self._exhausted and not self._is_settled() and self._time < deadline:
            status = self._advance(min(LONGEST_SLICE, max(SHORTEST_SLICE, 0.9 * (deadline - self._time))))
            if status == SOLUTION:
                self._note_solution()
                if on_solution:
                    on_solution(self.latest_solution())
            elif status == TURN_OVER:
                self._opening = None
            elif status != WORKING:
                self._exhausted = status == EXHAUSTED
                break
            if on_slice and on_slice():
                break
        return self.result()

    def run_with_bound(
        self,
        time_limit: float | None,
        backtrack_limit: int | None,
        on_solution: Callable[[Solution], None] | None = None,
        on_slice: Callable[[], bool | None] | None = None,
    ) -> Result:
        """A last `run`, which spends a little of its time on a better bound if it is not going to finish."""
        seconds = seconds_for_bound(self._model, time_limit)
        if seconds:
            self.run(time_limit and time_limit - seconds, backtrack_limit, on_solution, on_slice)
            self._improve_bound(min(seconds, (time_limit or math.inf) - self._time))
        if seconds and self._progress.backtracks >= (backtrack_limit or math.inf):
            return self.result()
        return self.run(time_limit, backtrack_limit, on_solution, on_slice)

    def result(self) -> Result:
        progress, found = self._progress, self._progress.incumbents > 0
        doubt = self._search.loses_optimum()
        proved = self._is_settled() or (self._exhausted and not doubt)
        front = self._archive.solutions() if self._archive else ()
        solution = (front[0] if front else self.latest_solution()) if found else None
        objective = bound = None
        if self._model.objectives:
            x = self._model.objectives[0]
            objective = None if solution is None else self._model.objective_sign * solution[x]
            known = max(progress.bound, self._late_bound, x.low)
            bound = objective if proved else self._model.objective_sign * known
        notes = [f"added {name} to decide its constraint" for name in self._setup.selection.added]
        store = self._store
        learnt, literals = (
            (store.learnt, store.learnt_literals) if isinstance(store, LearningStore) else (None, 0)
        )
        return Result(
            status=("optimal" if found else "infeasible") if proved else ("feasible" if found else "unknown"),
            objective=objective,
            bound=bound,
            solution=solution,
            time=self._time,
            nodes=progress.nodes,
            backtracks=progress.backtracks,
            solutions=progress.solutions,
            incumbents=tuple(self._incumbents),
            notes=(*notes, *dict.fromkeys(self._setup.notes), *([doubt] if doubt and not proved else [])),
            front=front,
            nogoods=learnt,
            nogood_length=literals / learnt if learnt else None,
        )

    @property
    def time(self) -> float:
        return self._time

    @property
    def improvements(self) -> int:
        return len(self._incumbents)

    def latest_solution(self) -> Solution:
        return Solution(self._progress.best[: len(self._model.variables)].tolist())

    def rules_at_work(self, chosen: Iterable[str]) -> list[str]:
        """Given the rules chosen for the store: all that filter or find solutions under this search."""
        selection = self._setup.selection
        posted = [name for name in chosen if any(each.name in selection.in_use for each in expand([name]))]
        return list(
            dict.fromkeys([*posted, *selection.added, *self._opening_rules, *self._search.own_rules()])
        )

    def adopt(self, solution: Solution) -> None:
        """Between two slices, carry on from another's solution if it is better. The caller vouches for it."""
        objective = self._model.objective
        if objective is not None and solution[objective] <= self._progress.ceiling:
            self._progress.adopt(np.array(solution.values, np.int64))

    def tighten(self, upper_bound: int) -> None:
        """Want only objectives up to this from now on. A proof then says no more than that none is left."""
        if self._model.objective is None or self._model.objective_sign < 0:
            raise ModelError("an upper bound needs an objective to minimise, and only one")
        wanted = max(-MAX_VALUE - 1, whole(upper_bound, "the upper bound"))
        self._progress.ceiling = min(self._progress.ceiling, wanted)

    def _improve_bound(self, seconds: float) -> None:
        """It stops short of a proof, which would not be the search's own."""
        if seconds > 0 and self.result().status in ("feasible", "unknown"):
            store = Setup(self._model, self._setup.selection).build()  # set-up, which may compile
            known, before = max(self._progress.bound, self._late_bound), time.thread_time()
            self._late_bound = destructive_bound(self._model, store, known, self._progress.ceiling, seconds)
            self._time += time.thread_time() - before

    def _make_search(self, spec: SearchSpec) -> Search:
        """The last chance to change the setup before the store is built."""
        strategy = create(spec, self._setup)
        if isinstance(strategy, Brancher):
            return strategy.driver(self._setup) or tree_for(self._setup, strategy)
        return strategy

    def _make_opening(self) -> Phase | None:
        """On so many tasks, a first dive with propagation at each node would take minutes."""
        setup = self._setup
        if len(setup.model.tasks) < LARGE_SCHEDULE or self._search.finds_solutions_without_store():
            return None
        opening = local_search(setup.shared(outline_of, lambda: outline_of(setup.model)), setup.seed)
        if opening is not None:
            opening.stops_at_first = True
        return opening

    def _watch(self, solution: Solution) -> KnownSolution:
        if not isinstance(self._store, LearningStore) or self._all_solutions:
            raise ModelError("a known solution is for a run that learns, and that does not count solutions")
        return KnownSolution(self._setup, self._store, solution)

    def _make_room(self) -> None:
        """Off the clock, before each slice, once its fuel is set."""
        self._store.make_room()
        if self._known:
            self._known.update(self._progress)
        (self._opening or self._search).make_room(self._store)

    def _advance(self, seconds: float) -> int:
        """Work for about this long. The fuel that takes is learnt on the way, and never changes the tree."""
        store = self._store
        store.fuel = fuel = max(1, min(self._most_fuel, int(seconds * self._fuel_per_second)))
        self._make_room()
        advance, before = (self._opening or self._search).advance, time.thread_time()
        try:
            return advance(store, self._progress)
        except WitnessExcluded:
            assert self._known is not None
            raise self._known.fault() from None
        finally:
            spent = time.thread_time() - before
            self._time += spent
            burnt = fuel - store.fuel
            self._most_fuel = max(self._most_fuel, FUEL_GROWTH * burnt)
            if 2 * burnt >= fuel:  # a slice cut short by a solution says little about the pace
                self._fuel_per_second = burnt / max(spent, 1e-6)

    def _is_settled(self) -> bool:
        """Whether the answer is known, however much of the tree is left."""
        progress = self._progress
        one_is_enough = not self._model.objectives and not self._all_solutions
        return progress.bound > progress.ceiling or (one_is_enough and progress.solutions > 0)

    def _note_solution(self) -> None:
        if self._archive:
            self._archive.add_incumbent(self._progress)
        if self._model.objectives:
            x = self._model.objectives[0]
            objective = self._model.objective_sign * int(self._progress.best[x.id >> 1])
            if not (self._archive and self._incumbents and self._incumbents[-1][1] <= objective):
                self._incumbents.append((self._time, objective))


def _rule_name(name: str, kinds: set[str]) -> str:
    """A full name stands even if the model has no such constraint, as with a project without resources."""
    return name if name in RULES else full_name(name, kinds)


def solve(
    model: Model,
    *,
    propagators: Iterable[str] | None = (),
    search: SearchSpec = "auto",
    seed: int = 1,
    time_limit: float | None = None,
    backtrack_limit: int | None = None,
    upper_bound: int | None = None,
    all_solutions: bool = False,
    on_solution: Callable[[Solution], None] | None = None,
    start: Start | None = None,
    learning: bool | None = None,
    known_solution: Solution | None = None,
) -> Result:
    """Solve a model in this process. A kind of constraint with no propagator named gets its default.

    `start` is an earlier solution, or values for some variables. The search begins as close to it as it can.
    `learning` switches clause learning on or off; by default only `auto`, `learning` and `activity` use it.
    With a `known_solution`, the first reason or nogood that excludes it raises an AssertionError.
    """
    named = [propagators] if isinstance(propagators, str) else list(propagators or ())
    solver = Solver(
        model,
        propagators=named,
        search=for_named_rules(search) if named else search,
        seed=seed,
        upper_bound=upper_bound,
        all_solutions=all_solutions,
        start=start,
        learning=learning,
        known_solution=known_solution,
    )
    return solver.run_with_bound(time_limit, backtrack_limit, on_solution)
