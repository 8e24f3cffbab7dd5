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


class LocalSearch(Phase):
    """A step makes one whole schedule, so it counts as a leaf."""

    random: Random
    best_value: int  # the makespan of its best schedule, or of a better one from elsewhere
    steps: int
    steps_per_report: int  # early on nearly every step improves, and each report is checked in Python
    stops_at_first: bool  # whether its turn is over with its first schedule

    def __init__(self, seed: int) -> None:
        super().__init__()
        self.random, self.best_value, self.steps_per_report = Random(seed), INFINITY, 64

    def advance(self, store: Store, progress: Progress) -> int:
        while store.fuel >= 0:
            if progress.backtracks >= progress.backtrack_limit:
                return LIMIT
            if self.turn_is_over(progress) or (self.stops_at_first and self.steps > 0):
                return TURN_OVER
            if progress.incumbents > 0 and progress.ceiling + 1 < self.best_value:
                self.best_value = progress.ceiling + 1
                self.take_incumbent(progress)
            elif self.steps == 0:
                self.begin()
            else:
                self.step()
            self.steps += 1
            progress.nodes += 1
            progress.backtracks += 1
            progress.spend(store, self.step_effort())
            is_due = self.steps % self.steps_per_report == 0 or progress.incumbents == 0
            is_due = is_due or self.turn_is_over(progress) or progress.backtracks >= progress.backtrack_limit
            if is_due and self.best_value <= progress.ceiling:
                self.publish(progress)
                return SOLUTION
        return WORKING

    def begin(self) -> None:
        raise NotImplementedError

    def take_incumbent(self, progress: Progress) -> None:
        raise NotImplementedError

    def step(self) -> None:
        raise NotImplementedError

    def step_effort(self) -> int:
        raise NotImplementedError

    def publish(self, progress: Progress) -> None:
        """Make its best schedule the incumbent."""
        raise NotImplementedError


class NetworkSearch(LocalSearch):
    """A local search on a classical schedule."""

    network: Network
    count: int
    sink: int
    duration: Ints
    release: Ints
    topological: Ints
    given: Ints  # start times to carry on from
    best: Ints  # the start times of its own best schedule

    def __init__(self, graph: Graph, seed: int) -> None:
        super().__init__(seed)
        self.network = graph.network
        self.count, self.sink = len(graph.order), graph.sink
        self.duration, self.release = np.array(graph.durations), graph.network.low[::2]
        self.topological = np.array(graph.order)
        self.given = np.array(graph.heads) - graph.tails
        self.best = ints(self.count)

    def begin(self) -> None:
        self.take_given()

    def take_incumbent(self, progress: Progress) -> None:
        for v in range(self.count):
            self.given[v] = progress.best[v]
        self.take_given()

    def publish(self, progress: Progress) -> None:
        self.network.publish(self.best, progress)

    def take_given(self) -> None:
        """Make a schedule that keeps the order of `given`, and carry on from it."""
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
