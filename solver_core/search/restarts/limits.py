"""How many failures each run of a restarting search may have."""

from typing import Literal

from pydantic import Field

from solver_core.kernels.struct import Struct
from solver_core.options import Options

LARGEST_LIMIT = 1e15


class LimitOptions(Options):
    sequence: Literal["geometric", "luby"] = "geometric"
    failures: int = Field(100, ge=1, le=10**9)  # the first limit
    growth: float = Field(1.15, gt=1, le=100)  # of a geometric sequence


class RestartLimits(Struct):
    is_luby: bool
    growth: float
    scale: float
    block: int  # Knuth's reluctant doubling, whose terms are Luby's sequence
    term: int

    def __init__(self, options: LimitOptions) -> None:
        self.is_luby, self.growth, self.scale = options.sequence == "luby", options.growth, options.failures
        self.block = self.term = 1

    def take(self) -> int:
        limit = int(self.scale) * self.term
        if not self.is_luby:
            self.scale = min(self.scale * self.growth, LARGEST_LIMIT)
        elif self.block & -self.block == self.term:
            self.block, self.term = self.block + 1, 1
        else:
            self.term *= 2
        return limit
