import numpy as np

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.store import Store
from solver_core.errors import ModelError
from solver_core.kernels.struct import Ints
from solver_core.model.expressions import ids
from solver_core.model.left_shift_check import obstacle_to_left_shift
from solver_core.options import Options
from solver_core.propagators.resource.constraint import Resource
from solver_core.search.base import Brancher, search
from solver_core.search.branching.modes import Modes
from solver_core.search.choice import BRANCH, DEAD_END, DONE, EQUAL, NO_BRANCH, POSTPONE, Choice
from solver_core.setup import Setup


def obstacle_to_set_times(setup: Setup) -> str | None:
    """Why postponing tasks may lose the optimum, or None if it cannot."""
    for kind in sorted({each.kind for each in setup.model.constraints if isinstance(each, Resource)}):
        if not any(rule.time_tables for rule in setup.selection.rules_for(kind)):
            return f"none of its {kind} rules moves a postponed task past the fixed ones"
    return setup.shared(obstacle_to_left_shift, lambda: obstacle_to_left_shift(setup.model))


@search("set-times", source="Le Pape, Couronné, Vergamini and Gosselin 1994")
class SetTimes(Brancher):
    """Starts the earliest task now, or postpones it until propagation moves it.

    Ties go to the smallest latest start. It visits only schedules in which no task can start earlier.
    Whether a task is present, and how long it lasts, is decided just before it starts.
    """

    why_not_learning = "its postponements drop solutions that a nogood would take to be impossible"

    starts: Ints
    durations: Ints
    marks: int  # one reversible integer per task: it is postponed while its earliest start is at most this
    modes: list[Modes]  # none if all tasks are plain

    def __init__(self, setup: Setup, options: Options) -> None:
        tasks = setup.model.tasks
        if not tasks:
            raise ModelError("set-times needs a model with tasks")
        self.starts = ids(task.start for task in tasks)
        self.durations = np.array([task.duration for task in tasks])
        self.marks = setup.reversible(len(tasks), -INFINITY)
        self.modes = [] if all(task.is_plain for task in tasks) else [Modes(setup)]
        self._obstacle = obstacle_to_set_times(setup)

    def loses_optimum(self) -> str | None:
        return self._obstacle and f"set-times cannot prove anything here, because {self._obstacle}"

    def skips_solutions(self) -> bool:
        return True

    def choose(self, store: Store, choice: Choice) -> int:
        chosen, now, chosen_lst = NONE, INFINITY, INFINITY
        too_late = INFINITY  # from this time on, some postponed task should have started already
        for i in range(len(self.starts)):
            est, lst = store.min(self.starts[i]), store.max(self.starts[i])
            if est == lst:
                continue
            if est <= store.get(self.marks + i):
                too_late = min(too_late, lst, est + self.durations[i])
            elif est < now or (est == now and lst < chosen_lst):
                chosen, now, chosen_lst = i, est, lst
        if chosen == NONE:
            return DONE if too_late == INFINITY else DEAD_END
        if too_late <= now:
            return DEAD_END
        if len(self.modes) and self.modes[0].decide(store, chosen, now, choice):
            return BRANCH
        store.set(self.marks + chosen, now)  # for the right branch; the left one fixes the task
        right = POSTPONE if self._may_wait_for_another(store, chosen, now) else NO_BRANCH
        return choice.branch(self.starts[chosen], now, EQUAL, right)

    def _may_wait_for_another(self, store: Store, chosen: int, now: int) -> bool:
        """A task is only worth delaying until some other one ends."""
        lct = store.max(self.starts[chosen]) + self.durations[chosen]
        for i in range(len(self.starts)):
            if i != chosen and now < store.min(self.starts[i]) + self.durations[i] < lct:
                return True
        return False
