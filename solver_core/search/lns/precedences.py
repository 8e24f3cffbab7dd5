"""Neighbourhoods that drop some of the precedences that the incumbent satisfies (Dejemeppe 2016)."""

from collections.abc import Sequence

import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.store import Store
from solver_core.kernels.bits import only_bit
from solver_core.kernels.lists import Lists
from solver_core.kernels.random import Random
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import IntMatrix, Ints, ints
from solver_core.model.expressions import Task, ids
from solver_core.propagators.resource.activities import id_or_none
from solver_core.search.lns.neighbourhood import Neighbourhood
from solver_core.search.progress import Progress
from solver_core.setup import Setup

ARCS_PER_TASK = 32  # on average; pairs beyond that room stay free
CHANCES = 2**20


class Precedences(Neighbourhood):
    """Within each group of tasks, each pair that runs one after the other stays so, or is dropped at random.

    A pair that the kept ones imply needs no precedence, which leaves a few per task instead of all n².
    """

    groups: Lists  # of uses, in order of start; a use is one task in one group
    start_variable: Ints
    end_variable: Ints
    end_offset: Ints
    presence: Ints  # a variable, or NONE
    start: Ints
    end: Ints
    follows: IntMatrix  # per rank in the group at hand, a bit set of the ranks that it must follow
    room: int

    def __init__(self, setup: Setup, groups: Sequence[Sequence[Task]]) -> None:
        tasks, largest = [task for group in groups for task in group], max(map(len, groups), default=0)
        super().__init__(len(tasks))
        self.groups = Lists([range(len(group)) for group in groups])
        self.groups.items = np.arange(len(tasks))
        self.start_variable = ids(task.start for task in tasks)
        self.end_variable = ids(task.anchored_end[0] for task in tasks)
        self.end_offset = np.array([task.anchored_end[1] for task in tasks])
        self.presence = np.array([id_or_none(task.presence) for task in tasks])
        self.start, self.end = ints(len(tasks)), ints(len(tasks))
        self.follows = np.zeros((largest, largest // 64 + 1), np.int64)
        self.room = min(ARCS_PER_TASK, largest // 2) * len(tasks)
        setup.reserve_precedences(self.room)

    def restrict(self, store: Store, progress: Progress, random: Random) -> bool:
        for use in range(len(self.start)):
            self.start[use] = progress.best_value(self.start_variable[use])
            self.end[use] = progress.best_value(self.end_variable[use]) + self.end_offset[use]
        added = 0
        for group in range(self.groups.count()):
            uses = self.groups.items[self.groups.starts[group] : self.groups.starts[group + 1]]
            sort_by(uses, self.start)
            for rank in range(len(uses)):
                added += self._link(store, progress, random, uses, rank, self.room - added)
        progress.note_precedences(store, added)
        return added > 0

    def _link(
        self, store: Store, progress: Progress, random: Random, uses: Ints, rank: int, room: int
    ) -> int:
        follows, use, added = self.follows, uses[rank], 0
        for w in range(follows.shape[1]):
            follows[rank, w] = 0
        for earlier in range(rank - 1, -1, -1):
            other = uses[earlier]
            if follows[rank, earlier >> 6] & only_bit(earlier) or self.end[other] > self.start[use]:
                continue
            takes_place = self._is_present(progress, use) and self._is_present(progress, other)
            if takes_place and added < room and random.below(CHANCES) >= self.share * CHANCES:
                store.add_precedence(
                    self.end_variable[other], self.start_variable[use], self.end_offset[other]
                )
                added += 1
                for w in range((earlier >> 6) + 1):
                    follows[rank, w] |= follows[earlier, w]
                follows[rank, earlier >> 6] |= only_bit(earlier)
        return added

    def _is_present(self, progress: Progress, use: int) -> bool:
        return self.presence[use] == NONE or progress.best_value(self.presence[use]) == 1


class Combined(Neighbourhood):
    """Several at once. Each keeps so much less that together they keep about as much as one would."""

    parts: list[Neighbourhood]

    def __init__(self, parts: Sequence[Neighbourhood]) -> None:
        super().__init__(max(part.size for part in parts))
        self.parts = list(parts)

    def restrict(self, store: Store, progress: Progress, random: Random) -> bool:
        restricts = False
        for part in self.parts:
            part.share = 1 - (1 - self.share) / len(self.parts)
            restricts |= part.restrict(store, progress, random)
        return restricts
