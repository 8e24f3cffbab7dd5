"""The fixed beginning of a list, which Order's propagators and its search share."""

from solver_core.engine.builder import StoreBuilder
from solver_core.engine.domains import NONE
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.propagators.order.algorithm import NOT_YET, ListAlgorithm


class Listing(Struct):
    positions: Ints
    algorithm: ListAlgorithm
    earliest_first: bool
    length: int  # reversible: how many tasks are placed
    is_placed: int  # one reversible flag per task
    version: int  # reversible: a number that no other beginning has had
    versions: int
    offered: Ints  # per task, its start if it came next, for the beginning `offered_version`
    offered_version: int

    def __init__(
        self, setup: StoreBuilder, positions: Ints, algorithm: ListAlgorithm, earliest_first: bool
    ) -> None:
        self.positions, self.algorithm, self.earliest_first = positions, algorithm, earliest_first
        self.length, self.version = setup.reversible(), setup.reversible()
        self.is_placed = setup.reversible(len(positions))
        self.offered, self.offered_version = ints(len(positions)), NONE

    def current(self, store: Store) -> int:
        """The variable of the first position whose task is not placed, or NONE."""
        length = store.get(self.length)
        return self.positions[length] if length < len(self.positions) else NONE

    def offers(self, store: Store) -> Ints:
        """The start of each task if it came next, or NOT_YET."""
        if self.offered_version != store.get(self.version):
            self.offered_version = store.get(self.version)
            earliest = NOT_YET
            for task in range(len(self.offered)):
                placed = store.get(self.is_placed + task)
                self.offered[task] = NOT_YET if placed else self.algorithm.start(store, task)
                earliest = min(earliest, self.offered[task])
            if self.earliest_first:
                for task in range(len(self.offered)):
                    if self.offered[task] > earliest:
                        self.offered[task] = NOT_YET
        return self.offered

    def append(self, store: Store, task: int) -> bool:
        start = self.offers(store)[task]
        if start == NOT_YET or not store.fix(self.algorithm.starts[task], start):
            return False
        self.versions += 1
        store.set(self.version, self.versions)
        store.set(self.length, store.get(self.length) + 1)
        store.set(self.is_placed + task, 1)
        self.algorithm.place(store, task, start)
        return not store.failed
