"""What the local searches share: taking turns, and trading schedules with the rest of the run."""

import numpy as np

from solver_core.engine.domains import INFINITY, negated
from solver_core.engine.store import Store
from solver_core.kernels.random import Random
from solver_core.kernels.struct import Ints, ints
from solver_core.search.base import LIMIT, SOLUTION, WORKING
from solver_core.search.local.graph import Graph
from solver_core.search.network import Network
from solver_core.search.phase import TURN_OVER, Phase
from solver_core.search.progress import Progress

STEPS_PER_REPORT = 64  # early on nearly every step improves, and each report is checked in Python


class LocalSearch(Phase):
    """A step makes one whole schedule, so it counts as a leaf."""

    network: Network
    random: Random
    count: int
    sink: int
    duration: Ints
    release: Ints
    topological: Ints
    given: Ints  # start times to carry on from
    best: Ints  # the start times of its own best schedule
    best_value: int  # the makespan of that, or of a better one from elsewhere
    steps: int

    def __init__(self, graph: Graph, seed: int) -> None:
        super().__init__()
        self.network, self.random = graph.network, Random(seed)
        self.count, self.sink = len(graph.order), graph.sink
        self.duration, self.release = np.array(graph.durations), graph.network.low[::2]
        self.topological, self.best_value = np.array(graph.order), INFINITY
        self.given = np.array(graph.heads) - graph.tails
        self.best = ints(self.count)

    def advance(self, store: Store, progress: Progress) -> int:
        while store.fuel >= 0:
            if progress.backtracks >= progress.backtrack_limit:
                return LIMIT
            if self.turn_is_over(progress):
                return TURN_OVER
            is_behind = progress.incumbents > 0 and progress.ceiling + 1 < self.best_value
            if is_behind:
                for v in range(self.count):
                    self.given[v] = progress.best[v]
                self.best_value = progress.ceiling + 1
            if is_behind or self.steps == 0:
                self.take_given()
            else:
                self.step()
            self.steps += 1
            progress.nodes += 1
            progress.backtracks += 1
            progress.spend(store, self.step_effort())
            is_due = (
                self.steps % STEPS_PER_REPORT == 0 or progress.incumbents == 0 or self.turn_is_over(progress)
            )
            if is_due and self.best_value <= progress.ceiling:
                self.network.publish(self.best, progress)
                return SOLUTION
        return WORKING

    def take_given(self) -> None:
        """Make a schedule that keeps the order of `given`, and carry on from it."""
        raise NotImplementedError

    def step(self) -> None:
        raise NotImplementedError

    def step_effort(self) -> int:
        raise NotImplementedError

    def offer(self, starts: Ints) -> None:
        """A schedule that is valid, except perhaps for deadlines."""
        if starts[self.sink] < self.best_value:
            for v in range(self.count):
                if starts[v] > -self.network.low[negated(2 * v)]:
                    return
            self.best_value = starts[self.sink]
            for v in range(self.count):
                self.best[v] = starts[v]
