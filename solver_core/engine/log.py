"""What changed on the current branch, in order, and why."""

from solver_core.engine.domains import INFINITY
from solver_core.engine.trail import extended
from solver_core.kernels.struct import Ints, Struct, ints

ROOT = 0  # the entry that stands for everything known before the first decision

REMEMBERED = 2**14

_COLUMNS = ("code", "value", "old", "previous", "level", "cause", "hint", "begin", "end")


class Log(Struct):
    """An entry says that a literal became true. The entries of one code are chained, latest first."""

    size: int
    latest: Ints  # per code
    code: Ints
    value: Ints
    old: Ints  # of a bound, the minimum before
    previous: Ints
    level: Ints
    cause: Ints  # a propagator, or one of the causes in `domains`
    hint: Ints  # what the cause needs to explain itself, as are the next two
    begin: Ints
    end: Ints
    found: Ints  # by a hash of the literal, where it was last found: a chain may be as long as a domain

    def __init__(self, views: int) -> None:
        self.size, self.latest = 1, ints(2 * views, ROOT)
        for name in _COLUMNS:
            setattr(self, name, ints(1))
        self.found = ints(REMEMBERED, ROOT)
        self.old[ROOT] = -2 * INFINITY

    def reserve(self, entries: int) -> None:
        for name in _COLUMNS if len(self.code) < entries else ():
            setattr(self, name, extended(getattr(self, name), entries, self.size))

    def append(self, code: int, value: int, level: int, cause: int) -> int:
        entry = self.size
        self.code[entry], self.value[entry] = code, value
        self.level[entry], self.cause[entry] = level, cause
        self.previous[entry], self.latest[code] = self.latest[code], entry
        self.size = entry + 1
        return entry

    def forget_from(self, first: int) -> None:
        for entry in range(self.size - 1, first - 1, -1):
            self.latest[self.code[entry]] = self.previous[entry]
        self.size = first

    def entry_of_bound(self, x: int, value: int) -> int:
        """The entry that made x ≥ value true, which it must be."""
        entry = self.latest[x]
        while self.old[entry] >= value:
            entry = self.previous[entry]
        return entry

    def entry_of_value(self, code: int, value: int) -> int:
        slot = (code * 61 + value) & (REMEMBERED - 1)
        entry = self.found[slot]
        if entry < self.size and self.code[entry] == code and self.value[entry] == value:
            return entry
        entry = self.latest[code]
        while entry != ROOT and self.value[entry] != value:
            entry = self.previous[entry]
        self.found[slot] = entry
        return entry
