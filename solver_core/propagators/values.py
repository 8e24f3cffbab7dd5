"""What the rules on domains with holes share: domains read 64 values at a time, and what they have lost."""

from collections.abc import Iterable, Sequence
from typing import Self

import numpy as np

from solver_core.engine.domains import NONE, Domains
from solver_core.engine.store import Store
from solver_core.errors import ModelError
from solver_core.kernels.bits import lowest_one, only_bit
from solver_core.kernels.struct import Ints, Struct, kernel
from solver_core.model.expressions import IntVar, ids
from solver_core.model.variables import Variable
from solver_core.setup import Setup

WIDEST_WITH_HOLES = 2**16  # for rules that can do without holes
WIDEST_SPAN = 10**6  # for rules that keep something per value


def allow_holes_if_narrow(setup: Setup, variables: Sequence[Variable]) -> bool:
    """Whether all of them were. A wide variable can only lose a value once it is a bound."""
    narrow = [x.id for x in variables if x.high - x.low < WIDEST_WITH_HOLES]
    setup.allow_holes(narrow)
    return len(narrow) == len(variables)


def reversible_from(setup: Setup, values: Iterable[int]) -> int:
    """The first of consecutive reversible integers that start at these values."""
    first = setup.reversible(0)
    for value in values:
        setup.reversible(1, int(value))
    return first


def zero(setup: Setup) -> IntVar:
    return setup.shared("zero", lambda: setup.int_var(0, 0))


def confine(setup: Setup, variables: Sequence[IntVar], count: int, offsets: Sequence[int] = ()) -> None:
    """Keep indexes within 0..count − 1. Precedences do it, since they act before any propagator runs."""
    for x, offset in zip(variables, offsets or [0] * len(variables), strict=True):
        if x.low + offset < 0 or x.high + offset >= count:
            setup.add_precedence(zero(setup).id, x.id, -offset)
            setup.add_precedence(x.id, zero(setup).id, offset + 1 - count)


def value_span(setup: Setup, variables: Sequence[IntVar], offsets: Sequence[int] = ()) -> range:
    """From the smallest to the largest value of any `variable + offset`."""
    terms = list(zip(variables, offsets or [0] * len(variables), strict=True))
    low = min((x.low + offset for x, offset in terms), default=0)
    high = max((x.high + offset for x, offset in terms), default=0)
    if high - low >= WIDEST_SPAN:
        raise ModelError(f"{setup.label} needs values that span at most {WIDEST_SPAN:,}, not {low}..{high}")
    return range(low, max(low, high) + 1)


@kernel
def bits_between(low: int, high: int) -> int:
    """The word with the bits from `low` to `high`, which may lie outside it."""
    if high < 0 or low > 63:
        return 0
    return (-1 << max(low, 0)) & (-1 if high >= 63 else ~(-2 << high))


@kernel
def domain_word(store: Store, x: int, first: int) -> int:
    """Bit k tells whether x can be `first + k`. The variable must not be negated."""
    return word_between(store, x, first, store.min(x), store.max(x))


@kernel
def word_between(store: Domains, x: int, first: int, low: int, high: int) -> int:
    """As `domain_word`, if x had these bounds."""
    word = bits_between(low - first, high - first)
    if word == 0 or store.first_word[x] == NONE:
        return word
    start = first - store.first_value[x]
    cell, shift = store.first_word[x] + (start >> 6), start & 63
    if shift == 0:
        return word & store.cells[cell]
    present = (store.cells[cell] >> shift) & ~(-1 << (64 - shift)) if start >= 0 else 0
    if high - first >= 64 - shift:
        present |= store.cells[cell + 1] << (64 - shift)
    return word & present


class Scope(Struct):
    """Variables over common values, which are numbered from 0 to `width` − 1. It gives them holes."""

    variables: Ints
    first: Ints  # per variable, its own value for number 0
    width: int
    words: int

    def __init__(
        self,
        setup: Setup,
        variables: Sequence[IntVar],
        offsets: Sequence[int] = (),
        span: range | None = None,
    ) -> None:
        span = value_span(setup, variables, offsets) if span is None else span
        self.variables = ids(variables)
        self.first = span.start - np.array(offsets or [0] * len(variables), np.int64)
        self.width, self.words = len(span), -(-len(span) // 64)
        setup.allow_holes(self.variables)

    @classmethod
    def of_indexes(
        cls, setup: Setup, variables: Sequence[IntVar], count: int, offsets: Sequence[int] = ()
    ) -> Self:
        """For variables that, with their offsets, must lie within 0..count − 1."""
        confine(setup, variables, count, offsets)
        return cls(setup, variables, offsets, range(count))

    def is_fixed(self, store: Store, i: int) -> bool:
        return store.is_fixed(self.variables[i])

    def lowest(self, store: Store, i: int) -> int:
        return store.min(self.variables[i]) - self.first[i]

    def highest(self, store: Store, i: int) -> int:
        return store.max(self.variables[i]) - self.first[i]

    def contains(self, store: Store, i: int, value: int) -> bool:
        return store.contains(self.variables[i], self.first[i] + value)

    def word(self, store: Store, i: int, w: int) -> int:
        return domain_word(store, self.variables[i], self.first[i] + 64 * w)

    def fix(self, store: Store, i: int, value: int) -> bool:
        return store.fix(self.variables[i], self.first[i] + value)

    def remove(self, store: Store, i: int, value: int) -> bool:
        return store.remove(self.variables[i], self.first[i] + value)

    def remove_word(self, store: Store, i: int, w: int, values: int) -> bool:
        while values:
            bit = lowest_one(values)
            values ^= only_bit(bit)
            if not self.remove(store, i, 64 * w + bit):
                return False
        return True


class Losses(Struct):
    """Reports each value that a variable lacks, once on each branch. At first it counts as having all."""

    scope: Scope
    reported: int  # a reversible word per word of each domain

    def __init__(self, setup: Setup, scope: Scope) -> None:
        self.scope, self.reported = scope, setup.reversible(len(scope.variables) * scope.words)

    def take(self, store: Store, i: int) -> int:
        """A value that variable i has lost, or NONE."""
        scope = self.scope
        for w in range(scope.words):
            cell = self.reported + i * scope.words + w
            lost = bits_between(0, scope.width - 1 - 64 * w) & ~(scope.word(store, i, w) | store.get(cell))
            if lost:
                store.set(cell, store.get(cell) | only_bit(lowest_one(lost)))
                return 64 * w + lowest_one(lost)
        return NONE

    def is_reported(self, store: Store, i: int, value: int) -> bool:
        return store.get(self.reported + i * self.scope.words + (value >> 6)) & only_bit(value) != 0


class Pending(Struct):
    """The numbers below `count`, each of which is settled once on a branch."""

    items: Ints
    settled_count: int  # reversible

    def __init__(self, setup: Setup, count: int) -> None:
        self.items, self.settled_count = np.arange(count), setup.reversible()

    def positions(self, store: Store) -> range:
        return range(store.get(self.settled_count), len(self.items))

    def settle(self, store: Store, position: int) -> None:
        """It is safe to do this to the current position in a loop over `positions`."""
        first = store.get(self.settled_count)
        self.items[first], self.items[position] = self.items[position], self.items[first]
        store.set(self.settled_count, first + 1)
