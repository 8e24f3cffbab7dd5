"""What a problem supplies to `Order`."""

from solver_core.engine.domains import INFINITY
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints, Struct, virtual

NOT_YET = INFINITY  # the start of a task that cannot come next


class ListAlgorithm(Struct):
    """Builds a schedule from a list of tasks, one at a time. Task i starts at the variable `starts[i]`.

    Keep the partial schedule in reversible integers (`setup.reversible`), which backtracking restores.
    """

    starts: Ints

    def __init__(self, starts: Ints) -> None:
        self.starts = starts

    @virtual
    def start(self, store: Store, task: int) -> int:
        """When the task would start if it came next, or NOT_YET.

        It must depend on the tasks placed so far, and never on the domains.
        """
        raise NotImplementedError

    @virtual
    def place(self, store: Store, task: int, start: int) -> None:
        """Add the task to the partial schedule. It may also narrow starts, as every longer list would."""
        raise NotImplementedError

    @virtual
    def rank(self, store: Store, task: int) -> float:
        """The search `order` tries the task of lowest rank first."""
        return store.min(self.starts[task])
