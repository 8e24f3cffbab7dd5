"""What must be decided about a task before its start: which of its options is present, and for how long."""

from collections import defaultdict

import numpy as np

from solver_core.engine.domains import INFINITY, NONE, negated
from solver_core.engine.store import Store
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import Ints, Struct
from solver_core.propagators.resource.activities import conditional_bounds, id_or_none
from solver_core.search.choice import Choice
from solver_core.setup import Setup


class Modes(Struct):
    """Tasks are known by their position in the model."""

    options: Lists  # per task, the optional tasks that share its start
    presence: Ints
    length: Ints
    duration: Ints
    est_if_present: Ints

    def __init__(self, setup: Setup) -> None:
        tasks = setup.model.tasks
        optional = defaultdict(list)
        for i, task in enumerate(tasks):
            if task.presence is not None:
                optional[task.start.id].append(i)
        self.options = Lists([optional[task.start.id] for task in tasks])
        self.presence = np.array([id_or_none(task.presence) for task in tasks])
        self.length = np.array([id_or_none(task.length) for task in tasks])
        self.duration = np.array([task.duration for task in tasks])
        self.est_if_present = np.array(
            [
                NONE if task.presence is None else conditional_bounds(setup, task, task.start)[0]
                for task in tasks
            ]
        )

    def decide(self, store: Store, i: int, now: int, choice: Choice) -> bool:
        """Fill in a choice if one is open: the option that can end first, then the shortest duration."""
        best, earliest = NONE, INFINITY
        for position in self.options.span(i):
            option = self.options.items[position]
            end = max(now, store.min(self.est_if_present[option])) + self.duration[option]
            if not store.is_fixed(self.presence[option]) and (best == NONE or end < earliest):
                best, earliest = option, end
        if best != NONE:
            choice.split(negated(self.presence[best]), -1)
        elif self.length[i] != NONE and not store.is_fixed(self.length[i]):
            choice.assign(self.length[i], store.min(self.length[i]))
        else:
            return False
        return True
