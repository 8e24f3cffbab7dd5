"""Tabu search on the critical path (Nowicki and Smutnicki 1996; Balas and Vazacopoulos 1998)."""

from solver_core.engine.domains import INFINITY, NONE
from solver_core.kernels.struct import Ints, ints
from solver_core.search.local.base import NetworkSearch
from solver_core.search.local.graph import Graph
from solver_core.search.local.sequences import Sequences

TABLE_SIZE = 2**15
TENURE = 6  # a reversal stays banned for between this many steps and twice as many
PATIENCE = 10_000  # steps without matching its best, before it returns there


class Tabu(NetworkSearch):
    """For resources that run one task at a time. It moves a task to or from an end of a critical block."""

    sequences: Sequences
    banned_until: (
        Ints  # by a hash of two uses: the step until which the first may not return before the second
    )
    home: Ints  # the best start times since it was last given some, to which it returns when stuck
    gives_up_at: int
    # The best allowed move so far in this step, and one drawn from all of them.
    source: int
    target: int
    lowest: int
    ties: int
    any_source: int
    any_target: int
    moves: int

    def __init__(self, graph: Graph, seed: int) -> None:
        super().__init__(graph, seed)
        self.sequences, self.banned_until, self.home = Sequences(graph), ints(TABLE_SIZE), ints(self.count)

    def own_rules(self) -> tuple[str, ...]:
        return ("local.tabu",)

    def step_effort(self) -> int:
        return 10 + self.count // 6

    def take_given(self) -> None:
        self.sequences.follow(self.given, self.topological)
        self._settle()

    def step(self) -> None:
        sequences = self.sequences
        if self.steps >= self.gives_up_at:
            sequences.follow(self.home, self.topological)
            self.gives_up_at = self.steps + PATIENCE
        self.lowest, self.moves = INFINITY, 0
        self._consider_critical_path()
        if self.lowest < INFINITY:
            self._move(self.source, self.target)
        elif self.moves > 0:
            self._move(self.any_source, self.any_target)
        if sequences.head[self.sink] <= self.home[self.sink]:
            self._settle()

    def _settle(self) -> None:
        for v in range(self.count):
            self.home[v] = self.sequences.head[v]
        self.gives_up_at = self.steps + PATIENCE
        self.offer(self.home)

    def _consider_critical_path(self) -> None:
        """Walks back from the objective. A block is a stretch of the path on one machine."""
        sequences, before = self.sequences, self.sequences.before
        v, first, last, is_final = self.sink, NONE, NONE, True
        while True:
            link = self._critical_link(v)
            use = NONE if link == NONE else sequences.use_of_link[link]
            if first != NONE and (use == NONE or sequences.place[use] != first):
                self._consider_block(first, last, link != NONE, not is_final)
                first = NONE
            if link == NONE:
                return
            if use != NONE:
                if first == NONE:
                    last, is_final = sequences.place[use], sequences.tail[v] == self.duration[v]
                first = sequences.place[use] - 1
            v = before.node[link]

    def _critical_link(self, v: int) -> int:
        sequences, chosen, count = self.sequences, NONE, 0
        for link in sequences.before.span(v):
            if sequences.head[sequences.before.node[link]] + sequences.before.gap[link] == sequences.head[v]:
                count += 1
                if count == 1 or self.random.below(count) == 0:
                    chosen = link
        return chosen

    def _consider_block(self, first: int, last: int, has_work_before: bool, has_work_after: bool) -> None:
        """Only a new first or last task can shorten the path, and only if the path goes on at that end."""
        if has_work_before:
            for place in range(first + 1, last + 1):
                self._consider(place, first)
                if place > first + 1:
                    self._consider(first, place)
        if has_work_after:
            for place in range(first + has_work_before, last):
                self._consider(place, last)
                if place < last - 1:
                    self._consider(last, place)

    def _consider(self, source: int, target: int) -> None:
        if not self.sequences.can_move(source, target):
            return
        self.moves += 1
        if self.random.below(self.moves) == 0:
            self.any_source, self.any_target = source, target
        estimate = self.sequences.estimate(source, target)
        if estimate > self.lowest or (estimate >= self.home[self.sink] and self._is_banned(source, target)):
            return
        self.ties = self.ties + 1 if estimate == self.lowest else 1
        if self.random.below(self.ties) == 0:
            self.source, self.target, self.lowest = source, target, estimate

    def _is_banned(self, source: int, target: int) -> bool:
        for place in range(min(source, target), max(source, target) + 1):
            if (
                place != source
                and self.banned_until[self._key(max(source, place), min(source, place))] > self.steps
            ):
                return True
        return False

    def _move(self, source: int, target: int) -> None:
        until = self.steps + TENURE + self.random.below(TENURE + 1)
        for place in range(min(source, target), max(source, target) + 1):
            self.banned_until[self._key(min(source, place), max(source, place))] = until
        self.sequences.move(source, target)

    def _key(self, earlier: int, later: int) -> int:
        return (self.sequences.use_at[earlier] * 181 + self.sequences.use_at[later]) % TABLE_SIZE
