"""Learnt nogoods: sets of literals that cannot all be true."""

import numpy as np

from solver_core.engine.domains import NOGOOD, negated
from solver_core.engine.learning.logging_store import LoggingStore
from solver_core.engine.literals import Literals
from solver_core.engine.log import ROOT
from solver_core.engine.trail import extended
from solver_core.kernels.struct import Ints, Struct, inline, ints, kernel

MOST_BUCKETS = 64
END_OF_LIST = 0

# The words of a watch, from its address. A nogood begins with its two watches, which share a cache line.
NEXT, CODE, VALUE, WATCH_WORDS = 0, 1, 2, 4
# The other words of a nogood, from its address. From REST on come a code and a value per further literal.
END, USED_AT, LEVELS, REASON_OF, REST = 3, 7, 8, 9, 10

TIGHT = 3  # a nogood that spans no more decision levels than this is worth several others
YOUTH = 256  # conflicts added to every age, so that levels count among new nogoods too


@kernel
def aligned(address: int) -> int:
    return (address + 7) & ~7


@kernel
def nogood_of(watch: int) -> int:
    return watch & ~7


class Nogoods(Struct):
    """All in one array, after the heads of the lists of watches.

    A code has one list per range of values, so a small change visits few watches. A watch is visited when its
    literal becomes true. The other's literal is made false once no third one can take its place.
    """

    words: Ints
    first: int  # the address of the first nogood
    size: int
    count: int
    conflicts: int
    visits: int  # to watches, so far
    watches_values: bool  # whether any literal is an equality or its opposite
    first_bucket: Ints  # per code
    base: Ints  # per code, the smallest value of its first bucket
    shift: Ints  # per code, log₂ of the number of values in a bucket

    def __init__(self, store: LoggingStore) -> None:
        lows = np.asarray(store.cells[: store.views])
        widths = np.clip(np.repeat(-lows[::2] - lows[1::2], 2), 1, MOST_BUCKETS)
        buckets = np.concatenate([widths, (widths + 1) * (np.asarray(store.first_word) >= 0)])
        self.first_bucket = 1 + np.concatenate([[0], np.cumsum(buckets)])
        self.base, self.shift = ints(len(buckets)), ints(len(buckets))
        self.first = self.size = aligned(self.first_bucket[len(buckets)])
        self.words = ints(self.first)

    def has_room(self, literals: int) -> bool:
        return self.size + aligned(REST + 2 * literals) <= len(self.words)

    def make_room(self, literals: int) -> None:
        self.words = extended(self.words, self.size + aligned(REST + 2 * literals), self.size)

    def add(self, store: LoggingStore, literals: Literals, levels: int) -> int:
        """The first two literals are watched. Returns the first one's watch."""
        words, nogood = self.words, self.size
        for k in range(2):
            watch = nogood + k * WATCH_WORDS
            words[watch + CODE], words[watch + VALUE] = literals.codes[k], literals.values[k]
            self._link(watch)
        end = nogood + REST
        for k in range(2, literals.count):
            words[end], words[end + 1] = literals.codes[k], literals.values[k]
            end += 2
        for k in range(literals.count):
            self.watches_values |= literals.codes[k] >= store.views
        words[nogood + END], words[nogood + USED_AT] = end, self.conflicts
        words[nogood + LEVELS], words[nogood + REASON_OF] = levels, ROOT
        self.size, self.count = aligned(end), self.count + 1
        return nogood

    def propagate_entry(self, store: LoggingStore, entry: int) -> bool:
        log = store.log
        code, value = log.code[entry], log.value[entry]
        if code >= store.views:
            return not store.can_have_holes(code - store.views) or self._visit(store, code, value, value)
        old = log.old[entry]
        if not self._visit(store, code, old + 1, value):
            return False
        if not (self.watches_values and store.can_have_holes(code)):
            return True
        low, high = (1 - value, -old) if code & 1 else (old, value - 1)
        return self._visit(store, store.equality(code) + 1, low, high)

    def propagate_variable(self, store: LoggingStore, x: int) -> bool:
        """For changes that have no entries: visit every watch on x."""
        for code in (x, negated(x), store.equality(x), store.equality(x) + 1):
            for head in range(self.first_bucket[code], self.first_bucket[code + 1]):
                if not self._visit_list(store, head):
                    return False
        return True

    def falsify(self, store: LoggingStore, code: int, value: int, cause: int) -> bool:
        outer, store.cause = store.cause, cause
        x = (code - store.views) & ~1
        if code < store.views:
            is_possible = store.set_min(negated(code), 1 - value)
        elif code & 1:
            is_possible = store.fix_logged(x, value)
        else:
            is_possible = not store.contains(x, value) or store.remove_logged(x, value)
        store.cause, store.rounds = outer, 0
        return is_possible

    def explain(self, watch: int, reason: Literals) -> None:
        """Why the literal of this watch was made false."""
        words, nogood, other = self.words, nogood_of(watch), watch ^ WATCH_WORDS
        reason.add(words[other + CODE], words[other + VALUE])
        for k in range(nogood + REST, words[nogood + END], 2):
            reason.add(words[k], words[k + 1])

    def note_use(self, watch: int) -> None:
        self.words[nogood_of(watch) + USED_AT] = self.conflicts

    def tidy(self, store: LoggingStore, keep: int, is_at_root: bool) -> None:
        """At a fixed point: keep about the `keep` best, and the reasons, without what is decided for good."""
        words, log = self.words, store.log
        for entry in range(ROOT + 1, log.size):
            if log.cause[entry] == NOGOOD:
                words[nogood_of(log.hint[entry]) + REASON_OF] = entry
        if is_at_root:
            self._fit_buckets(store)
        for head in range(self.first):
            words[head] = END_OF_LIST
        oldest, nogood, stop = self._oldest_to_keep(keep), self.first, self.size
        self.size, self.count = self.first, 0
        while nogood < stop:
            following = aligned(words[nogood + END])
            is_reason = words[nogood + REASON_OF] != ROOT
            if is_reason or (self._age(nogood) <= oldest and not self._is_void(store, nogood)):
                self._move_down(store, nogood)
            nogood = following

    @inline
    def _visit(self, store: LoggingStore, code: int, low: int, high: int) -> bool:
        for head in range(self._head(code, low), self._head(code, high) + 1):
            if self.words[head] != END_OF_LIST and not self._visit_list(store, head):
                return False
        return True

    def _visit_list(self, store: LoggingStore, link: int) -> bool:
        """`link` is the word that holds the address of the next watch."""
        words = self.words
        while words[link] != END_OF_LIST:
            watch = words[link]
            other = watch ^ WATCH_WORDS
            code, value = words[other + CODE], words[other + VALUE]
            self.visits += 1
            is_moot = store.holds(code ^ 1, store.opposite_value(code, value))
            if is_moot or not store.holds(words[watch + CODE], words[watch + VALUE]):
                link = watch + NEXT
            elif self._exchange(store, watch):
                words[link] = words[watch + NEXT]
                self._link(watch)
            else:
                link, store.hint = watch + NEXT, other
                if not self.falsify(store, code, value, NOGOOD):
                    return False
        return True

    @inline
    def _exchange(self, store: LoggingStore, watch: int) -> bool:
        """Give the watch a literal that is not true, if there is one."""
        words, nogood = self.words, nogood_of(watch)
        for k in range(nogood + REST, words[nogood + END], 2):
            code, value = words[k], words[k + 1]
            if not store.holds(code, value):
                words[k], words[k + 1] = words[watch + CODE], words[watch + VALUE]
                words[watch + CODE], words[watch + VALUE] = code, value
                return True
        return False

    def _head(self, code: int, value: int) -> int:
        return self.first_bucket[code] + ((value - self.base[code]) >> self.shift[code])

    def _link(self, watch: int) -> None:
        words = self.words
        head = self._head(words[watch + CODE], words[watch + VALUE])
        words[watch + NEXT], words[head] = words[head], watch

    def _move_down(self, store: LoggingStore, old: int) -> None:
        words, new, stop = self.words, self.size, self.words[old + END]
        for k in range(REST):
            words[new + k] = words[old + k]
        end = new + REST
        for k in range(old + REST, stop, 2):
            if not self._is_settled(store, words[k], words[k + 1]):
                words[end], words[end + 1] = words[k], words[k + 1]
                end += 2
        entry = words[new + REASON_OF]
        if entry != ROOT:
            store.log.hint[entry] += new - old
        words[new + END], words[new + REASON_OF] = end, ROOT
        self._link(new)
        self._link(new + WATCH_WORDS)
        self.size, self.count = aligned(end), self.count + 1

    def _fit_buckets(self, store: LoggingStore) -> None:
        for code in range(len(self.base)):
            x = code if code < store.views else (code - store.views) & ~1
            self.base[code], self.shift[code] = store.min(x) + (code < store.views), 0
            is_watched = self.first_bucket[code] < self.first_bucket[code + 1]
            while is_watched and self._head(code, store.max(x)) >= self.first_bucket[code + 1]:
                self.shift[code] += 1

    def _is_settled(self, store: LoggingStore, code: int, value: int) -> bool:
        """Whether the literal is true at the root."""
        return store.holds(code, value) and store.entry_of(code, value)[0] == ROOT

    def _is_void(self, store: LoggingStore, nogood: int) -> bool:
        """If so, it has nothing left to say; or it watches a settled literal, which has no bucket."""
        words = self.words
        for watch in (nogood, nogood + WATCH_WORDS):
            code, value = words[watch + CODE], words[watch + VALUE]
            if self._is_settled(store, code, value) or self._is_refuted(store, code, value):
                return True
        for k in range(nogood + REST, words[nogood + END], 2):
            if self._is_refuted(store, words[k], words[k + 1]):
                return True
        return False

    def _is_refuted(self, store: LoggingStore, code: int, value: int) -> bool:
        return self._is_settled(store, code ^ 1, store.opposite_value(code, value))

    def _age(self, nogood: int) -> int:
        """Conflicts since it was last used, which weigh more on a nogood that spans many levels."""
        unused_for, levels = self.conflicts - self.words[nogood + USED_AT], self.words[nogood + LEVELS]
        return (unused_for + YOUTH) * max(1, levels - TIGHT + 1) ** 2

    def _younger_than(self, age: int) -> int:
        count, nogood = 0, self.first
        while nogood < self.size:
            count += self._age(nogood) <= age
            nogood = aligned(self.words[nogood + END])
        return count

    def _oldest_to_keep(self, keep: int) -> int:
        if keep >= self.count:
            return 1 << 62
        low, high = 0, YOUTH
        while self._younger_than(high) < keep:
            low, high = high, 4 * high
        while high - low > 1 + (high >> 6):
            middle = (low + high) >> 1
            low, high = (middle, high) if self._younger_than(middle) < keep else (low, middle)
        return high if self._younger_than(high) <= keep + (keep >> 1) else low
