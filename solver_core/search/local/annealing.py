"""How much worse a schedule may be, and still be moved to."""

import math

from solver_core.kernels.random import Random
from solver_core.kernels.struct import Struct


class Annealing(Struct):
    """It does not know how long the run is, so it cools in cycles, each twice as long as the last."""

    hottest: float
    coldest: float
    temperature: float
    cooling: float
    cycle: int
    steps_left: int

    def __init__(self, hottest: float, coldest: float, first_cycle: int) -> None:
        self.hottest, self.coldest, self.cycle = hottest, coldest, first_cycle

    def next_margin(self, random: Random) -> float:
        if self.steps_left == 0:
            self.steps_left, self.temperature = self.cycle, self.hottest
            self.cooling = math.exp(math.log(self.coldest / self.hottest) / self.cycle)
            self.cycle *= 2
        self.steps_left -= 1
        self.temperature *= self.cooling
        return -self.temperature * math.log(random.fraction())
