"""A lower bound for a run that a limit has stopped."""

import time

from solver_core.engine.store import FAILED, PAUSED, STABLE, Store
from solver_core.search.load_bound import load_bound
from solver_core.setup import Setup

MOST_SECONDS = 0.25
CALLS_PER_LOOK = 16  # propagator calls between two looks at the clock


def destructive_bound(setup: Setup, known: int, at_most: int) -> int:
    """Bisects for the smallest objective that propagation alone does not refute, in a store of its own."""
    model, deadline = setup.model, time.thread_time() + MOST_SECONDS
    assert model.objective is not None
    objective, store = model.objective.id, Setup(model, setup.selection).build()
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
