"""A network whose lags are ordinary precedences that all lead to the objective."""

import graphlib

import numpy as np

from solver_core.engine.domains import MAX_VALUE, NONE
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import Ints, Struct
from solver_core.search.network import BeyondNetwork, Network

Neighbours = list[list[tuple[int, int]]]  # per node: (other node, gap)


class Links(Struct):
    """Node v is linked to `node[k]` by `gap[k]`, for k in `span(v)`."""

    first: Ints
    node: Ints
    gap: Ints

    def __init__(self, neighbours: Neighbours) -> None:
        nodes = Lists([[node for node, _ in each] for each in neighbours])
        self.first, self.node = nodes.starts, nodes.items
        self.gap = np.array([gap for each in neighbours for _, gap in each])

    def span(self, v: int) -> range:
        return range(self.first[v], self.first[v + 1])

    def longest(self, v: int, distance: Ints, at_least: int, without: int) -> int:
        """The longest path to v through any link but the one numbered `without`."""
        for k in self.span(v):
            if k != without:
                at_least = max(at_least, distance[self.node[k]] + self.gap[k])
        return at_least


class Graph:
    """A node is a variable. Its head is its earliest value, and its tail the distance to the objective."""

    def __init__(self, network: Network) -> None:
        count = network.variables
        self.network, self.sink = network, network.objective >> 1
        self.durations = [network.durations.get(2 * v, 0) for v in range(count)]
        self.before: Neighbours = [[] for _ in range(count)]
        self.after: Neighbours = [[] for _ in range(count)]
        for x, y, gap in network.lags:
            self.before[y >> 1].append((x >> 1, gap))
            self.after[x >> 1].append((y >> 1, gap))
        self._refuse_the_unusual()
        try:
            predecessors = {v: [u for u, _ in links] for v, links in enumerate(self.before)}
            self.order = list(graphlib.TopologicalSorter(predecessors).static_order())
        except graphlib.CycleError:
            raise BeyondNetwork("the precedences form a cycle") from None
        self.heads, self.tails = network.low[::2].tolist(), [0] * count
        for v in self.order:
            self.heads[v] = max([self.heads[v], *(self.heads[u] + gap for u, gap in self.before[v])])
        for v in reversed(self.order):
            self.tails[v] = max((self.tails[w] + gap for w, gap in self.after[v]), default=0)

    def _refuse_the_unusual(self) -> None:
        network = self.network
        if network.objective == NONE or [v for v, links in enumerate(self.after) if not links] != [self.sink]:
            raise BeyondNetwork("the objective is not the end of every task")
        if self.durations[self.sink] or any(gap < self.durations[x >> 1] for x, _, gap in network.lags):
            raise BeyondNetwork("a precedence lets a task start before another has ended")
        longest_path = sum(max(gap for _, gap in links) for links in self.after if links)
        if network.is_plainly_infeasible() or longest_path + int(abs(network.low[::2]).max()) > MAX_VALUE:
            raise BeyondNetwork("its schedules do not fit")
