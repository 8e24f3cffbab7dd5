"""What every neighbourhood provides."""

from solver_core.engine.store import Store
from solver_core.kernels.random import Random
from solver_core.kernels.struct import Struct, kernel, virtual
from solver_core.search.progress import Progress


class Neighbourhood(Struct):
    """Keeps part of the incumbent. At a share of 1 it keeps nothing, so that a search can end in a proof."""

    share: float  # of its parts that it sets free
    size: int  # how many parts there are

    def __init__(self, size: int) -> None:
        self.size = max(1, size)

    @virtual
    def restrict(self, store: Store, progress: Progress, random: Random) -> bool:
        """False if that restricted nothing."""
        raise NotImplementedError

    def freed(self, parts: int) -> int:
        return min(parts, max(1, int(self.share * parts + 0.5)))


@kernel
def stretch_start(random: Random, length: int, parts: int) -> int:
    """Drawn by its middle, so that the first and last parts get their turn."""
    return min(max(0, random.below(parts) - length // 2), parts - length)
