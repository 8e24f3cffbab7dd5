"""An order of the tasks on each machine, and the longest paths that follow from it."""

import numpy as np

from solver_core.engine.domains import INFINITY, NONE
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.search.local.graph import Graph, Links


class Sequences(Struct):
    """A use is a task on a machine. Each has one link of its own in `before` and one in `after`.

    A place is an index into `use_at`, where the machines' sequences follow one another.
    """

    count: int  # of nodes; one more stands for "none", and is too far away to matter
    duration: Ints
    release: Ints
    before: Links
    after: Links
    node: Ints  # per use
    machine: Ints
    link_before: Ints
    link_after: Ints
    place: Ints
    use_at: Ints
    use_of_link: Ints  # per link in `before`; NONE for a precedence
    first_place: Ints  # per machine
    order: Ints  # topological
    rank: Ints
    head: Ints
    tail: Ints
    scratch: Ints
    is_delayed: Ints

    def __init__(self, graph: Graph) -> None:
        self.count = count = len(graph.order)
        self.duration, self.release = np.array([*graph.durations, 0]), graph.network.low[::2]
        resources = graph.network.resources
        uses = [
            (task.start.id >> 1, machine) for machine, each in enumerate(resources) for task in each.tasks
        ]
        self.node, self.machine = np.array(uses).T
        before, after = ([list(links) for links in side] for side in (graph.before, graph.after))
        offsets = []
        for v, _ in uses:
            offsets.append((len(before[v]), len(after[v])))
            before[v].append((count, 0))
            after[v].append((count, graph.durations[v]))
        self.before, self.after = Links(before), Links(after)
        self.link_before = self.before.first[self.node] + np.array(offsets, np.int64)[:, 0]
        self.link_after = self.after.first[self.node] + np.array(offsets, np.int64)[:, 1]
        self.use_of_link = ints(len(self.before.node), NONE)
        self.use_of_link[self.link_before] = np.arange(len(uses))
        self.place, self.use_at = np.arange(len(uses)), np.arange(len(uses))
        self.first_place = np.searchsorted(self.machine, np.arange(len(resources) + 1))
        self.order, self.rank, self.is_delayed = ints(count), ints(count), ints(count + 1)
        self.head, self.tail = ints(count + 1, -INFINITY), ints(count + 1, -INFINITY)
        self.scratch = ints(max(count, len(uses)))

    def follow(self, starts: Ints, topological: Ints) -> None:
        """Order every machine by these times, which must not fall along a precedence."""
        for k in range(self.count):
            self.order[k] = topological[k]
        sort_by(self.order, starts)
        for k in range(self.count):
            self.rank[self.order[k]] = k
        for use in range(len(self.node)):
            self.scratch[use] = self.rank[self.node[use]]
        for machine in range(len(self.first_place) - 1):
            first, end = self.first_place[machine], self.first_place[machine + 1]
            sort_by(self.use_at[first:end], self.scratch)
            self._relink(first, end - 1)
        self._measure(0, self.count - 1)

    def node_at(self, place: int) -> int:
        return self.node[self.use_at[place]]

    def can_move(self, source: int, target: int) -> bool:
        """True only if moving the task at one place to another surely makes no cycle."""
        use, passed = self.use_at[source], self.node_at(target)
        if source < target:
            for k in self.after.span(self.node[use]):
                if k != self.link_after[use] and self._may_lead_to(self.after.node[k], passed):
                    return False
        else:
            for k in self.before.span(self.node[use]):
                if k != self.link_before[use] and self._may_lead_to(passed, self.before.node[k]):
                    return False
        return True

    def estimate(self, source: int, target: int) -> int:
        """The longest path through the reordered tasks, if no other head or tail changed."""
        first, last = min(source, target), max(source, target)
        previous = self.before.node[self.link_before[self.use_at[first]]]
        ready = self.head[previous] + self.duration[previous]
        for place in range(first, last + 1):
            use = self._use_after_move(place, source, target)
            v = self.node[use]
            self.scratch[place] = self.before.longest(
                v, self.head, max(ready, self.release[v]), self.link_before[use]
            )
            ready = self.scratch[place] + self.duration[v]
        tail, longest = self.tail[self.after.node[self.link_after[self.use_at[last]]]], -INFINITY
        for place in range(last, first - 1, -1):
            use = self._use_after_move(place, source, target)
            v = self.node[use]
            tail = self.after.longest(v, self.tail, tail + self.duration[v], self.link_after[use])
            longest = max(longest, self.scratch[place] + tail)
        return longest

    def move(self, source: int, target: int) -> None:
        first, last = min(source, target), max(source, target)
        low, high = self.rank[self.node_at(first)], self.rank[self.node_at(last)]
        for place in range(first, last + 1):
            self.scratch[place] = self._use_after_move(place, source, target)
        for place in range(first, last + 1):
            self.use_at[place] = self.scratch[place]
        self._relink(first, last)
        self._mend_order(low, high)
        self._measure(low, high)

    def _use_after_move(self, place: int, source: int, target: int) -> int:
        return self.use_at[source if place == target else place + (1 if source < target else -1)]

    def _may_lead_to(self, v: int, w: int) -> bool:
        if v == self.count or w == self.count or self.rank[v] >= self.rank[w]:
            return v == w
        return (
            self.head[v] + self.duration[v] <= self.head[w]
            and self.tail[v] - self.duration[v] >= self.tail[w]
        )

    def _relink(self, first: int, last: int) -> None:
        machine = self.machine[self.use_at[first]]
        begin, end = self.first_place[machine], self.first_place[machine + 1]
        for place in range(max(begin, first - 1), min(end, last + 2)):
            use = self.use_at[place]
            previous = self.node_at(place - 1) if place > begin else self.count
            self.place[use] = place
            self.before.node[self.link_before[use]] = previous
            self.before.gap[self.link_before[use]] = self.duration[previous]
            self.after.node[self.link_after[use]] = self.node_at(place + 1) if place + 1 < end else self.count

    def _mend_order(self, low: int, high: int) -> None:
        """The node ranked `low` now follows the one ranked `high`, and takes its successors along."""
        delayed, rank = 0, low
        for k in range(low, high + 1):
            v = self.order[k]
            is_delayed = k == low
            for link in self.before.span(v):
                is_delayed |= self.is_delayed[self.before.node[link]] != 0
            if is_delayed:
                self.is_delayed[v], self.scratch[delayed] = True, v
                delayed += 1
            else:
                self.order[rank], self.rank[v] = v, rank
                rank += 1
        for v in self.scratch[:delayed]:
            self.is_delayed[v], self.order[rank], self.rank[v] = False, v, rank
            rank += 1

    def _measure(self, low: int, high: int) -> None:
        for k in range(low, self.count):
            v = self.order[k]
            self.head[v] = self.before.longest(v, self.head, self.release[v], NONE)
        for k in range(high, -1, -1):
            v = self.order[k]
            self.tail[v] = self.after.longest(v, self.tail, 0, NONE)
