"""A store that holds a plain copy of a resource, and that no search sees."""

from collections.abc import Sequence

import numpy as np

from solver_core.engine.builder import StoreBuilder
from solver_core.engine.domains import negated
from solver_core.engine.log import Log
from solver_core.engine.reason import Reason
from solver_core.engine.store import Blueprint, Store
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import IntMatrix, ints, kernel, link
from solver_core.model.model import Model
from solver_core.propagators.resource.constraint import Resource

VIEW, VALUE, HINT, BEGIN, END = range(5)  # the columns of `changes`
ROOM_PER_VIEW = 16  # for changes in one call, and for facts in one reason


def private_copy(
    durations: Sequence[int], demands: Sequence[int], capacity: int, farthest: int
) -> tuple[StoreBuilder, Resource]:
    """A plain resource for a store of its own, in which task i starts at the variable 2i."""
    model = Model(horizon=farthest)
    resource = Resource([model.task(duration, -farthest) for duration in durations], demands, capacity)
    return StoreBuilder([(x.low, x.high) for x in model.variables]), resource


@kernel
def set_window(store: Store, i: int, est: int, lst: int) -> None:
    """Overwrite the start of a task in a private store."""
    store.write(2 * i, est)
    store.write(negated(2 * i), -lst)


class RecordingStore(Store):
    """For rules that are called directly. While `is_logging`, it lists their changes with their hints."""

    changes: IntMatrix  # those that do not fit are made all the same
    change_count: int
    reason: Reason  # its past is the present of this store

    def __init__(self, blueprint: Blueprint) -> None:
        super().__init__(blueprint)
        self.changes = np.zeros((0, END + 1), np.int64)
        self.reason = Reason(self, Log(self.views), Lists([range(0, self.views, 2)]), ints(0), 0)

    def prepare_recording(self) -> None:
        room = ROOM_PER_VIEW * self.views
        self.changes = np.zeros((room, END + 1), np.int64)
        self.reason.codes, self.reason.values = ints(room), ints(room)
        link(self, "raise_logged", "remove_logged", "fix_logged")

    def propagate(self) -> int:
        raise NotImplementedError  # which saves compiling it

    def raise_logged(self, x: int, value: int) -> bool:
        changes, row = self.changes, self.change_count
        if row < len(changes) and not self.failed:
            changes[row, VIEW], changes[row, VALUE], changes[row, HINT] = x, value, self.hint
            changes[row, BEGIN], changes[row, END] = self.begin, self.end
            self.change_count += 1
        return self._write_min(x, value)

    def remove_logged(self, x: int, value: int) -> bool:
        """A removal is no bound that the rule could be asked about, so the list ends before it."""
        self.is_logging = False
        if value == self.min(x):
            return self._write_min(x, value + 1)
        return value != self.max(x) or self._write_min(negated(x), 1 - value)

    def fix_logged(self, x: int, value: int) -> bool:
        return self.fix(x, value)
