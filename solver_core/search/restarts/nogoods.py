"""What earlier runs refuted (Lecoutre, Sais, Tabary and Vidal 2007)."""

from solver_core.engine.domains import NONE
from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.engine.trail import doubled
from solver_core.kernels.struct import Ints, ints, kernel
from solver_core.search.choice import ABOVE, AT_MOST, EQUAL, opposite, take_branch
from solver_core.search.restarts.path import Path
from solver_core.setup import Setup


@kernel
def holds(store: Store, action: int, x: int, value: int) -> bool:
    """Whether taking the branch would exclude nothing."""
    if action == AT_MOST:
        return store.max(x) <= value
    if action == ABOVE:
        return store.min(x) > value
    if action == EQUAL:
        return store.min(x) == value and store.max(x) == value
    return not store.contains(x, value)


class RestartNogoods(Propagator):
    """Each run leaves its last path. A left branch refuted on it is a nogood with the open ones above it.

    The nogoods of one path share their beginnings, so one scan filters them all.
    """

    priority = Priority.SORTING

    number: int  # among the store's propagators
    paths: int
    path_end: Ints
    size: int
    action: Ints
    variable: Ints
    value: Ints
    is_refuted: Ints

    def __init__(self, setup: Setup) -> None:
        self.path_end, self.action = ints(1), ints(1)
        self.variable, self.value, self.is_refuted = ints(1), ints(1), ints(1)
        self.number, outer, setup.label = len(setup.posted), setup.label, "restart nogoods"
        setup.add(self, on_domain=range(0, 2 * len(setup.bounds), 2))
        setup.label = outer

    def has_room_for(self, path: Path) -> bool:
        return self.size + len(path.action) <= len(self.action)

    def make_room(self, path: Path) -> None:
        while not self.has_room_for(path):
            for name in ("path_end", "action", "variable", "value", "is_refuted"):
                setattr(self, name, doubled(getattr(self, name)))

    def record(self, store: Store, path: Path) -> None:
        """At a leaf, which is the last of the deepest open left branch."""
        last = store.get(path.length) - 1
        while not path.is_in_left_branch(store, last):
            last -= 1
        for k in range(last + 1):
            self.action[self.size] = path.action[k]
            self.variable[self.size], self.value[self.size] = path.variable[k], path.value[k]
            self.is_refuted[self.size] = k == last or not path.is_in_left_branch(store, k)
            self.size += 1
        self.path_end[self.paths] = self.size
        self.paths += 1
        store.queue.add(self.number)

    def propagate(self, store: Store) -> bool:
        begin = 0
        for end in self.path_end[: self.paths]:
            self._filter(store, begin, end)
            if store.failed:
                return False
            begin = end
        return True

    def _filter(self, store: Store, begin: int, end: int) -> None:
        undecided = NONE  # the one open branch so far that does not hold yet
        for k in range(begin, end):
            if holds(store, self.action[k], self.variable[k], self.value[k]):
                if self.is_refuted[k]:
                    self._forbid(store, k if undecided == NONE else undecided)
                    return
            elif self.is_refuted[k]:
                if undecided == NONE:
                    self._forbid(store, k)
            elif undecided != NONE or holds(store, opposite(self.action[k]), self.variable[k], self.value[k]):
                return
            else:
                undecided = k

    def _forbid(self, store: Store, k: int) -> None:
        take_branch(store, opposite(self.action[k]), self.variable[k], self.value[k])
