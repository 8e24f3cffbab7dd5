"""Writes down what a search does to the store. docs/reference/results.md describes the records."""

from solver_core.engine.domains import MAX_VALUE, negated
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.search.choice import ABOVE, AT_MOST, NOT_EQUAL

# What a record does, besides the actions of a `Choice`. A precedence takes two records.
NOTHING, CEILING, PRECEDENCE_FROM, PRECEDENCE_TO = range(12, 16)

# What followed: no propagation; a fixed point that is no node; or a node, and what became of it.
UNPROPAGATED, FIXED_POINT, BRANCHED, FAILED_LEAF, ABANDONED_LEAF, SOLVED_LEAF = range(6)

# A record is two words: these four fields, then a value.
ACTION_SHIFT, VARIABLE_SHIFT, LEVEL_SHIFT = 4, 8, 36
SMALL_MASK, VARIABLE_MASK = 15, 2**28 - 1


class Recorder(Struct):
    """Each record burns a unit of fuel, which bounds the room that one slice of search needs."""

    words: Ints
    size: int
    up_to_last_node: int  # the words after these may still change
    level: int  # of the last record
    lowest_level: int  # since the last record
    ceiling: int
    states_bounds: bool  # a replay may have wider domains, in which removing a bound would do nothing

    def __init__(self) -> None:
        self.words, self.ceiling = ints(0), MAX_VALUE

    def popped(self, level: int) -> None:
        self.lowest_level = min(self.lowest_level, level)

    def action(self, store: Store, action: int, x: int, value: int) -> None:
        if self.lowest_level < min(self.level, store.level):  # it went back, and then opened new levels
            self._append(self.lowest_level, NOTHING, 0, 0)
        if self.states_bounds and action == NOT_EQUAL and value in (store.min(x), store.max(x)):
            action, value = (ABOVE, value) if value == store.min(x) else (AT_MOST, value - 1)
        self._append(store.level, action, x, value)
        store.fuel -= 1

    def bound(self, store: Store, ceiling: int) -> None:
        if ceiling != self.ceiling:
            self.ceiling = ceiling
            self.action(store, CEILING, 0, ceiling)

    def precedences(self, store: Store, count: int) -> None:
        """The store keeps each as two arcs: from x to y, then from −y to −x."""
        end = store.get(store.arc_count)
        for arc in range(end - 2 * count, end, 2):
            self.action(store, PRECEDENCE_FROM, negated(store.arc_target[arc + 1]), 0)
            self.action(store, PRECEDENCE_TO, store.arc_target[arc], store.arc_gap[arc])

    def outcome(self, store: Store, outcome: int) -> None:
        """It shares the record of the action before it, where it can."""
        stayed = store.level == self.level and self.lowest_level == self.level
        if not stayed or self.size == self.up_to_last_node or self.words[self.size - 2] & SMALL_MASK:
            self.action(store, NOTHING, 0, 0)
        self.words[self.size - 2] |= outcome
        if outcome != FIXED_POINT:
            self.up_to_last_node = self.size

    def _append(self, level: int, action: int, x: int, value: int) -> None:
        if self.size == len(self.words):
            raise IndexError("the search recorded too much without checking its fuel")
        self.words[self.size] = action << ACTION_SHIFT | x << VARIABLE_SHIFT | level << LEVEL_SHIFT
        self.words[self.size + 1] = value
        self.size += 2
        self.level = self.lowest_level = level
