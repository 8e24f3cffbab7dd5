"""The base of branchers that differ only in which variable they pick."""

from typing import ClassVar, Literal

import numpy as np

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints, ints
from solver_core.model.alternatives import Alternatives
from solver_core.model.expressions import ids
from solver_core.model.model import Model
from solver_core.options import Options
from solver_core.search.base import Brancher
from solver_core.search.branching.modes import Modes
from solver_core.search.choice import BRANCH, DONE, Choice
from solver_core.setup import Setup


class ValueOptions(Options):
    value: Literal["min", "split"] = "min"  # its minimum, else not; or its lower half, else the upper


def _choices(model: Model) -> list[Alternatives]:
    """Not those of a model that has chosen its own decisions, or their order."""
    choices = [each for each in model.constraints if isinstance(each, Alternatives)]
    decisions = [x.id for x in model.decisions] if choices else []
    needed = {x.id for each in choices for option in each.options for x in option.variables}
    return choices if needed <= set(decisions) and decisions == sorted(decisions) else []


class VariableOrder(Brancher):
    """Override `score` to pick the open variable with the lowest, or `select` to pick in another way."""

    options: ClassVar[type[Options]] = ValueOptions

    variables: Ints
    splits: bool
    fixed_prefix: int  # a reversible count of the leading variables known to be fixed
    # With alternatives, a task's option is chosen when its start is picked, and is never picked itself.
    task_modes: list[Modes]  # one or none
    task_starting: Ints  # per variable: for the start of a task with alternatives, its position; else NONE
    picked_as: Ints  # per variable: for the presence of an option, its start; else itself

    def __init__(self, setup: Setup, options: ValueOptions) -> None:
        model, choices = setup.model, _choices(setup.model)
        self.picked_as, self.task_starting = (
            2 * np.arange(len(model.variables)),
            ints(len(model.variables), NONE),
        )
        position = {task: i for i, task in enumerate(model.tasks)} if choices else {}
        for each in choices:
            self.task_starting[each.task.start.id >> 1] = position[each.task]
            self.picked_as[
                ids(option.presence for option in each.options if option.presence is not None) >> 1
            ] = each.task.start.id
        self.task_modes = [setup.shared(Modes, lambda: Modes(setup))] if choices else []
        decisions = ids(model.decisions)
        self.variables = decisions[self.picked_as[decisions >> 1] == decisions]
        self.splits = options.value == "split"
        self.fixed_prefix = setup.reversible()

    def choose(self, store: Store, choice: Choice) -> int:
        x = self.select(store)
        if len(self.task_modes) and self._chooses_mode(store, x, choice):
            return BRANCH
        if x == NONE:
            return DONE
        if self.splits:
            return choice.split(x, (store.min(x) + store.max(x)) >> 1)
        return choice.assign(x, store.min(x))

    def _chooses_mode(self, store: Store, picked: int, choice: Choice) -> bool:
        """For the variable picked; or, if none is open, for any task whose start was fixed by others."""
        for x in range(0, 2 * len(self.task_starting), 2) if picked == NONE else range(picked, picked + 1):
            task = self.task_starting[x >> 1] if x >> 1 < len(self.task_starting) else NONE
            if task != NONE and self.task_modes[0].decide(store, task, store.min(x & ~1), choice):
                return True
        return False

    def select(self, store: Store) -> int:
        """An open variable, or NONE."""
        return self.lowest_scoring(store)

    def score(self, store: Store, x: int) -> float:
        raise NotImplementedError

    def first_open(self, store: Store) -> int:
        """The position of the first open variable, or the number of variables."""
        position = store.get(self.fixed_prefix)
        while position < len(self.variables) and store.is_fixed(self.variables[position]):
            position += 1
        store.set(self.fixed_prefix, position)
        return position

    def lowest_scoring(self, store: Store) -> int:
        """Ties go to the first; with alternatives, to the smallest maximum."""
        best, lowest = NONE, INFINITY
        for position in range(self.first_open(store), len(self.variables)):
            x = self.variables[position]
            if not store.is_fixed(x):
                score = self.score(store, x)
                is_tied = len(self.task_modes) > 0 and best != NONE and score == lowest
                if best == NONE or score < lowest or (is_tied and store.max(x) < store.max(best)):
                    best, lowest = x, score  # type: ignore[assignment]
        return best
