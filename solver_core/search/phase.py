"""Searches that can take turns on one store."""

from solver_core.engine.domains import INFINITY
from solver_core.engine.store import FAILED, PAUSED, Store
from solver_core.search.base import EXHAUSTED, WORKING, Search
from solver_core.search.progress import Progress
from solver_core.search.recorder import FAILED_LEAF
from solver_core.setup import Setup

TURN_OVER = 4  # what `Phase.advance` may return, besides what any search does
OPENED = 5


def has_alternatives(setup: Setup) -> bool:
    return any(constraint.kind == "alternatives" for constraint in setup.model.constraints)


def call_effort(setup: Setup) -> int:
    """What a typical call of a propagator costs, in the units of `Progress.effort`."""
    sizes = sorted(len(posted.on_min) for posted in setup.posted) or [0]
    if has_alternatives(setup):
        return 2 + sum(sizes) // len(sizes) // 3  # most are small, but the resources take the time
    return 2 + sizes[len(sizes) // 2] // 3


class Phase(Search):
    """Works in episodes, such as restarts or neighbourhoods, and leaves the store at its root in between."""

    turn_ends_at: int  # the `Progress.effort` from which it starts no new episode
    is_opening: bool

    def __init__(self) -> None:
        self.turn_ends_at = INFINITY

    def is_alone(self) -> bool:
        return self.turn_ends_at == INFINITY

    def turn_is_over(self, progress: Progress) -> bool:
        return progress.effort >= self.turn_ends_at

    def open_root(self, store: Store, progress: Progress) -> int:
        """Propagate at the root and open a level for an episode: OPENED, or what `advance` must return."""
        if not self.is_opening and self.turn_is_over(progress):
            return TURN_OVER
        self.is_opening = True
        outcome = PAUSED if store.fuel < 0 else progress.propagate(store)
        if outcome == PAUSED:
            return WORKING
        self.is_opening = False
        progress.learn_from_root(store, outcome)
        if outcome == FAILED:
            progress.count_node(store, FAILED_LEAF)
            return EXHAUSTED
        progress.note_fixed_point(store)
        store.push()
        return OPENED
