"""The store's changes, written to a log as they are made."""

from solver_core.engine.domains import (
    ARC,
    BOUNDS_MET,
    DECISION,
    EQUALITY,
    EVERY_DECISION,
    FACT,
    NONE,
    REFUTED_ARC,
    SKIPPED_HOLES,
    negated,
)
from solver_core.engine.log import ROOT, Log
from solver_core.engine.precedences import truth
from solver_core.engine.store import Blueprint, Store
from solver_core.engine.trail import extended
from solver_core.kernels.struct import Ints, inline, ints

# The codes of conflicts that are no refused literal.
RULE_FAILED, CYCLE = -1, -2

DETAILED_ENTRIES = 2**16  # per level, beyond what the size of the model needs


class LoggingStore(Store):
    """Nothing is logged at the root. A conflict is written in an entry of its own, which no chain holds.

    Propagation can creep through a wide domain one value at a time. So once a level has had its share of
    entries, each further bound overwrites its last entry, and has only the decisions for a reason.
    """

    log: Log
    last_value: Ints  # per variable, the highest that it ever had
    conflict: int  # its entry, or NONE
    first_entry: Ints  # per level
    detailed_entries: int  # per level
    most_entries: int  # per level
    detailed_until: int  # the entry from which this level keeps no details
    decisions: Ints  # their entries
    decision_count: int
    has_new_facts: bool  # at the root
    # Per arc that was added during search: who added it, and the size of the log or the premise then.
    arc_cause: Ints
    arc_hint: Ints

    def __init__(self, blueprint: Blueprint) -> None:
        super().__init__(blueprint)
        values = sum(high - low + 1 for low, high in (blueprint.bounds[x >> 1] for x in blueprint.with_holes))
        self.last_value = -self.cells[1 : self.views : 2]
        self.detailed_entries = self.detail_limit(values)
        self.most_entries = self.detailed_entries + 4 * self.views + values + 8
        self.log, self.conflict, self.has_new_facts = Log(self.views), NONE, True
        self.first_entry, self.decisions = ints(1, ROOT + 1), ints(0)
        self.arc_cause, self.arc_hint = ints(len(self.arc_guard), FACT), ints(len(self.arc_guard))

    def detail_limit(self, values: int) -> int:
        """Given how many values the bit sets hold."""
        return DETAILED_ENTRIES + 8 * self.views + values

    def make_room(self) -> None:
        super().make_room()
        self.log.reserve(self.log.size + self.most_entries)
        self.first_entry = extended(self.first_entry, len(self.level_start) + 1, self.level + 1)
        self.decisions = extended(self.decisions, len(self.log.code), self.decision_count)

    def keeps_details(self) -> bool:
        return self.log.size < self.detailed_until

    def is_fact(self, entry: int) -> bool:
        return entry == ROOT or self.log.cause[entry] == FACT

    def entry_of(self, code: int, value: int) -> tuple[int, int]:
        """The entry that made a literal true, and the value of it that the literal needs."""
        log = self.log
        if code < self.views:
            return log.entry_of_bound(code, value), value
        if not code & 1:
            return log.latest[code], value
        x, entry = code - 1 - self.views, log.entry_of_value(code, value)
        if entry != ROOT:
            return entry, value
        if self.min(x) <= value <= self.max(x) or self._was_never_there(x, value):
            return ROOT, value
        x, value = (x, value + 1) if value < self.min(x) else (negated(x), 1 - value)
        return log.entry_of_bound(x, value), value

    def raise_logged(self, x: int, value: int) -> bool:
        return self._raise_and_log(x, value, self.cause)

    def remove_logged(self, x: int, value: int) -> bool:
        """The value is still in the domain."""
        if x & 1:
            x, value = negated(x), -value
        is_inner = self.min(x) < value < self.max(x)
        if is_inner and not self.can_have_holes(x):
            return True
        if self.is_fixed(x):
            self.failed_variable = x
            return self._refuse(self.equality(x) + 1, value, self.cause)
        # Without holes, x ≠ value is no literal. It gets an entry only for its rule to be asked about.
        cause = self.cause
        if self._is_worth_an_entry() and (self.can_have_holes(x) or (cause >= 0 and self.keeps_details())):
            self._append(self.equality(x) + 1, value, cause)
            cause = SKIPPED_HOLES
        if self.can_have_holes(x):
            self._clear_bit(x, value)
        if is_inner:
            self.announce(self.hole_event(x))
            return True
        if value == self.min(x):
            return self._raise_and_log(x, value + 1, cause)
        return self._raise_and_log(negated(x), 1 - value, cause)

    def fix_logged(self, x: int, value: int) -> bool:
        if x & 1:
            x, value = negated(x), -value
        cause = self.cause
        if self.can_have_holes(x):
            if not self.contains(x, value):
                self.failed_variable = x
                return self._refuse(self.equality(x), value, cause)
            if self._is_worth_an_entry() and not self.is_fixed(x):
                self._append(self.equality(x), value, cause)
            cause = EQUALITY
        return (value <= self.min(x) or self._raise_and_log(x, value, cause)) and (
            value >= self.max(x) or self._raise_and_log(negated(x), -value, cause)
        )

    def log_new_arc(self, arc: int) -> None:
        cause, hint = self.cause, self.hint
        self.arc_cause[arc], self.arc_hint[arc] = FACT if self.level == 0 else cause, self.log.size
        if self.level > 0 and not self.keeps_details():
            self.arc_cause[arc] = EVERY_DECISION
        if self.level > 0 and cause == DECISION:
            if self.premise == NONE:
                raise ValueError("with learning, a search cannot add precedences of its own")
            self.arc_cause[arc], self.arc_hint[arc] = DECISION, self.max(self.premise)
        earliest = self.min(self.arc_source[arc]) + self.arc_gap[arc]
        if earliest > self.min(self.arc_target[arc]):
            self._follow(arc, earliest)
        self.hint = hint

    def _note_failure(self) -> None:
        self._refuse(RULE_FAILED, 0, self.cause)

    def _follow(self, arc: int, earliest: int) -> bool:
        target = self.arc_target[arc]
        if not self.is_logging:
            return self._write_min(target, earliest)
        self.hint = arc
        if self._closes_cycle(arc):
            self.failed_variable = target
            return self._refuse(CYCLE, 0, ARC)
        return self._raise_and_log(target, earliest, ARC)

    def _refute(self, arc: int) -> None:
        guard, self.hint = self.arc_guard[arc], arc
        self._raise_and_log(negated(guard), 1 - truth(guard), REFUTED_ARC)

    def _closes_cycle(self, arc: int) -> bool:
        """Without this, bounds would creep round a cycle, and the reason would be as long as their way."""
        log, target, since = self.log, self.arc_target[arc], self.first_entry[self.level]
        if log.previous[log.latest[target]] < since or not self.keeps_details():
            return False  # a cycle will be back for a third lap, and most rises never are
        entry = log.latest[self.arc_source[arc]]
        while entry >= since:
            if log.code[entry] == target:
                return True
            if log.cause[entry] != ARC:
                break
            entry = self.pushed_by(entry)
        return False

    def pushed_by(self, entry: int) -> int:
        """The entry that an arc carried on to this one."""
        arc = self.log.hint[entry]
        return self.log.entry_of_bound(self.arc_source[arc], self.log.value[entry] - self.arc_gap[arc])

    def _raise_and_log(self, x: int, value: int, cause: int) -> bool:
        old = self.min(x)
        if value > self.max(x):
            self.failed_variable = x
            return self._refuse(x, value, cause)
        self._write_min(x, value)
        if not self._is_worth_an_entry():
            self.has_new_facts |= cause == FACT
            return True
        log, low = self.log, self.min(x)
        if self.keeps_details() or cause == DECISION:
            log.old[self._append(x, value, cause)] = old
            if low > value:
                log.old[self._append(x, low, SKIPPED_HOLES)] = value
        elif log.latest[x] >= self._first_without_details():
            log.value[log.latest[x]], log.cause[log.latest[x]] = low, EVERY_DECISION
        else:
            log.old[self._append(x, low, EVERY_DECISION)] = old
        if self.can_have_holes(x) and cause != EQUALITY and self.is_fixed(x):
            self._append(self.equality(x), self.min(x & ~1), BOUNDS_MET)
        return True

    def _was_never_there(self, x: int, value: int) -> bool:
        """For a value beyond the bounds that no entry removed."""
        return self.first_value[x] <= value <= self.last_value[x >> 1] and self.is_hole(x, value)

    def _first_without_details(self) -> int:
        """Of the entries that may be overwritten. They must follow every decision that they rest on."""
        latest = self.decisions[self.decision_count - 1] if self.decision_count else ROOT
        return max(self.detailed_until, latest + 1)

    @inline
    def _is_worth_an_entry(self) -> bool:
        """What a rule does after a conflict is undone before anybody asks about it."""
        if self.failed:
            self._note_failure()
        return self.is_logging and self.level > 0

    @inline
    def _append(self, code: int, value: int, cause: int) -> int:
        log = self.log
        if cause != DECISION and not self.keeps_details():
            cause = EVERY_DECISION
        entry = log.append(code, value, self.level, cause)
        log.hint[entry] = self.hint
        if cause >= 0:
            log.begin[entry], log.end[entry] = self.begin, self.end
        elif cause == DECISION:
            self.decisions[self.decision_count] = entry
            self.decision_count += 1
        return entry

    def _refuse(self, code: int, value: int, cause: int) -> bool:
        """Only the first conflict counts."""
        self.failed = True
        if self.is_logging and self.level > 0 and self.conflict == NONE:
            log, entry = self.log, self.log.size
            self.conflict, log.size = entry, entry + 1
            log.code[entry], log.value[entry], log.level[entry] = code, value, self.level
            log.cause[entry] = cause if entry < self.detailed_until or cause == DECISION else EVERY_DECISION
            log.hint[entry], log.begin[entry], log.end[entry] = self.hint, self.begin, self.end
        return False
