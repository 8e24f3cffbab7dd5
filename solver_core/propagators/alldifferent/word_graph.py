"""Arc consistency while all the open domains fit in one word, so that a set of values is a register."""

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.store import Store
from solver_core.kernels.bits import lowest_one, only_bit
from solver_core.kernels.struct import Ints, Struct, inline, ints
from solver_core.propagators.values import Scope, domain_word

WIDTH = 63  # without the sign bit, `word - 1` cannot overflow


class WordGraph(Struct):
    """Bit v stands for the value `base` + v of the scope, and for the variable that is matched to it."""

    scope: Scope
    open: Ints
    count: int
    base: int
    domain: Ints  # per variable
    mate: Ints  # per variable, its value in the last matching
    owner: Ints  # per bit
    reached_from: Ints
    waiting: Ints

    def __init__(self, scope: Scope) -> None:
        self.scope, self.owner, self.reached_from = scope, ints(WIDTH), ints(WIDTH)
        self.open, self.domain, self.mate, self.waiting = (ints(len(scope.variables)) for _ in range(4))

    @inline
    def fits(self, store: Store) -> bool:
        """Also lists the open variables."""
        scope, count, base, top = self.scope, 0, INFINITY, 0
        for i in range(len(scope.variables)):
            low, high = scope.lowest(store, i), scope.highest(store, i)
            self.open[count], count = i, count + (low < high)
            base, top = min(base, low if low < high else INFINITY), max(top, high if low < high else 0)
        self.count, self.base = count, base
        return top - base < WIDTH

    @inline
    def filter(self, store: Store) -> bool:
        scope, union, matched, unmatched = self.scope, 0, 0, 0
        for i in self.open[: self.count]:
            domain = self.domain[i] = domain_word(store, scope.variables[i], scope.first[i] + self.base)
            union, bit = union | domain, (self.mate[i] - self.base) & 63
            if domain & ~matched & only_bit(bit):
                matched, self.owner[bit], self.mate[i] = matched | only_bit(bit), i, self.base + bit
            else:
                self.waiting[unmatched], unmatched = i, unmatched + 1
        for i in self.waiting[:unmatched]:
            value = self._augment(i, matched)
            if value == NONE:
                return False
            matched |= only_bit(value)
        # Those that can reach a free value form one part. What is left is a Hall set, and has components.
        part = self._leading_to(union & ~matched, matched)
        left = union & ~part
        while left:
            self._confine(store, part & matched, part)
            first = only_bit(lowest_one(left))
            part = self._leading_to(first, self._reached_from(first, left))
            left &= ~part
        if part != union:
            self._confine(store, part & matched, part)
        return True

    def _augment(self, start: int, matched: int) -> int:
        """Match one more variable. Returns the value that is no longer free, or NONE."""
        i, visited, pending = start, 0, 0
        while not self.domain[i] & ~matched:
            fresh = self.domain[i] & ~visited
            visited, pending = visited | fresh, pending | fresh
            while fresh:
                self.reached_from[lowest_one(fresh)], fresh = i, fresh & (fresh - 1)
            if not pending:
                return NONE
            i, pending = self.owner[lowest_one(pending)], pending & (pending - 1)
        value = free = lowest_one(self.domain[i] & ~matched)
        while True:
            released = self.mate[i] - self.base
            self.owner[value], self.mate[i] = i, self.base + value
            if i == start:
                return free
            i, value = self.reached_from[released], released

    @inline
    def _reached_from(self, values: int, within: int) -> int:
        pending = values
        while pending and values != within:
            fresh = self.domain[self.owner[lowest_one(pending)]] & within & ~values
            values, pending = values | fresh, (pending & (pending - 1)) | fresh
        return values

    @inline
    def _leading_to(self, values: int, within: int) -> int:
        before = 0
        while values != before:
            before, others = values, within & ~values
            while others:
                bit, others = lowest_one(others), others & (others - 1)
                values |= only_bit(bit) if self.domain[self.owner[bit]] & values else 0
        return values

    def _confine(self, store: Store, members: int, values: int) -> None:
        while members:
            i, members = self.owner[lowest_one(members)], members & (members - 1)
            lost, store.hint = self.domain[i] & ~values, i
            while lost:
                self.scope.remove(store, i, self.base + lowest_one(lost))
                lost &= lost - 1
