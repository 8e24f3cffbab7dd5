"""A lower bound for a run that a limit has stopped."""

import math
import time

from solver_core.engine.store import FAILED, PAUSED, STABLE, Store
from solver_core.model.model import Model
from solver_core.search.load_bound import load_bound

MOST_SECONDS = 0.25
SHARE_OF_LIMIT = 0.05
POSTED_PER_SECOND = 20_000  # variables and constraints that its store is built at, roughly
CALLS_PER_LOOK = 16  # propagator calls between two looks at the clock


def seconds_for_bound(model: Model, time_limit: float | None) -> float:
    """The part of a run that goes to its bound. None does if the model is too large for that to help."""
    share = math.inf if time_limit is None else SHARE_OF_LIMIT * time_limit
    size = len(model.variables) + len(model.constraints)
    return (
        min(MOST_SECONDS, share) if model.objective is not None and size <= share * POSTED_PER_SECOND else 0
    )


def destructive_bound(model: Model, store: Store, known: int, at_most: int, seconds: float) -> int:
    """Bisects for the smallest objective that propagation alone does not refute, in a store of its own."""
    assert model.objective is not None
    objective, deadline = model.objective.id, time.thread_time() + seconds
    if _propagate(store, deadline) != STABLE:
        return known
    low, high = max(known, load_bound(model) or known), min(at_most, model.objective.high)
    tried = low  # the first guess is the likeliest, and spares the others if it stands
    while low < high:
        store.make_room()
        store.push()
        store.set_max(objective, tried)
        outcome = _propagate(store, deadline)
        if outcome == PAUSED:
            break
        low, high = (tried + 1, high) if outcome == FAILED else (low, tried)
        store.pop_to(0)
        tried = (low + high) // 2
    return max(known, min(low, at_most))


def _propagate(store: Store, deadline: float) -> int:
    outcome = PAUSED
    while outcome == PAUSED and time.thread_time() < deadline:
        store.fuel = CALLS_PER_LOOK
        outcome = store.propagate()
    return outcome
