"""Makes the store of a run that learns."""

from collections import defaultdict

import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.learning.activity import Activity
from solver_core.engine.learning.store import LearningStore
from solver_core.setup import Setup


def learning_store(setup: Setup) -> LearningStore:
    return LearningStore(setup, *_scopes(setup), setup.made(Activity))


def _scopes(setup: Setup) -> tuple[list[list[int]], list[int]]:
    """Per constraint, all that its rules can read; and per propagator, its place among those lists.

    Rules share state, so one may rely on a variable that only another watches.
    """
    read: dict[int, set[int]] = defaultdict(set)
    for posted in setup.posted:
        origin = posted.origin
        if origin is not None and not origin.dominance():
            if id(origin) not in read:
                read[id(origin)].update(x.id for x in origin.variables)
                read[id(origin)].update(setup.helpers_of.get(id(origin), ()))
            read[id(origin)] |= posted.scope
    for scope in read.values() if setup.companions else ():
        scope.update([each for x in scope for each in setup.companions.get(x, ())])
    place = {key: k for k, key in enumerate(read)}
    return [sorted(scope) for scope in read.values()], [place.get(id(p.origin), NONE) for p in setup.posted]


def with_auxiliaries(setup: Setup, rows: np.ndarray) -> np.ndarray:
    """Give the auxiliary variables their values in solutions, each a row with a column per variable."""
    for x, meaning in setup.meanings.items():
        rows[:, x >> 1] = meaning(rows)
    return rows
