"""How a node of the search tree is split."""

from solver_core.engine.store import Store
from solver_core.kernels.struct import Struct, kernel
from solver_core.search.projection import Projection

# What a branch does to its variable. POSTPONE changes no domain, and NO_BRANCH is not taken.
EQUAL, NOT_EQUAL, AT_MOST, ABOVE, POSTPONE, NO_BRANCH = range(6)

# What `Brancher.choose` returns.
BRANCH, DONE, DEAD_END = range(3)


@kernel
def take_branch(store: Store, action: int, x: int, value: int) -> None:
    if action == EQUAL:
        store.decide_equal(x, value)
    elif action == NOT_EQUAL:
        store.remove(x, value)
    elif action == AT_MOST:
        store.set_max(x, value)
    elif action == ABOVE:
        store.set_min(x, value + 1)


@kernel
def opposite(action: int) -> int:
    """EQUAL and NOT_EQUAL are numbered as a pair, and so are AT_MOST and ABOVE."""
    return action ^ 1


class Choice(Struct):
    """Filled in by a brancher. Each method returns BRANCH. For the other order, negate variable and value."""

    variable: int
    value: int
    left: int
    right: int
    projections: list[Projection]  # one or none

    def __init__(self) -> None:
        self.projections = []

    def assign(self, x: int, value: int) -> int:
        """x = value, else x ≠ value."""
        return self.branch(x, value, EQUAL, NOT_EQUAL)

    def split(self, x: int, value: int) -> int:
        """x ≤ value, else x > value."""
        return self.branch(x, value, AT_MOST, ABOVE)

    def branch(self, x: int, value: int, left: int, right: int) -> int:
        self.variable, self.value, self.left, self.right = x, value, left, right
        return BRANCH
