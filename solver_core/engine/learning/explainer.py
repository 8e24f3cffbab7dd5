"""From an entry of the log to the earlier entries that it rests on."""

from collections.abc import Sequence

import numpy as np

from solver_core.engine.domains import (
    ARC,
    BOUNDS_MET,
    DECISION,
    EQUALITY,
    EVERY_DECISION,
    FACT,
    NOGOOD,
    NONE,
    REFUTED_ARC,
    SKIPPED_HOLES,
    negated,
)
from solver_core.engine.learning.logging_store import CYCLE, RULE_FAILED, LoggingStore
from solver_core.engine.learning.nogoods import Nogoods
from solver_core.engine.learning.witness import Witness
from solver_core.engine.precedences import truth
from solver_core.engine.reason import BOUND, FAILURE, REMOVAL, Reason
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import Ints, Struct, ints


class Explainer(Struct):
    """Asks the causes, and checks that what they name did hold. The answers pile up in `entries`."""

    reason: Reason
    nogoods: Nogoods
    witness: Witness
    explains: Ints  # per propagator, whether to ask it
    count: int
    entries: Ints
    values: Ints  # per answer: of a bound, the value that is needed
    asked: int  # literals written, so far
    rules_asked: int
    generic_reasons: int

    def __init__(
        self, store: LoggingStore, nogoods: Nogoods, scopes: Sequence[Sequence[int]], scope_of: Sequence[int]
    ) -> None:
        self.reason = Reason(store, store.log, Lists(scopes), np.array(scope_of), store.most_entries)
        self.nogoods, self.witness = nogoods, Witness()
        self.explains = np.array([propagator.prepare_explanations() for propagator in store.propagators])
        self.entries, self.values = ints(0), ints(0)

    def make_room(self, store: LoggingStore) -> None:
        room = 2 * len(store.log.code)
        if len(self.entries) < room:
            self.entries, self.values = ints(room), ints(room)
            self.reason.codes, self.reason.values = ints(room // 2), ints(room // 2)

    def explain(self, store: LoggingStore, entry: int, value: int) -> None:
        """Why the entry's literal holds. For a bound, `value` may be weaker than the entry's."""
        self.write_reason(store, entry, value)
        self.witness.check(store, self.reason, store.log.code[entry], value, store.log.cause[entry])
        self._locate(store, entry)

    def explain_conflict(self, store: LoggingStore) -> None:
        time = self.write_conflict(store)
        cause = EVERY_DECISION if store.conflict == NONE else store.log.cause[time]
        self.witness.check(store, self.reason, NONE, 0, cause)
        self._locate(store, time)

    def write_reason(self, store: LoggingStore, entry: int, value: int) -> None:
        self.reason.count = 0
        self._add_reason(store, entry, value)
        self._mend_overflow(store, entry)

    def write_conflict(self, store: LoggingStore) -> int:
        """Returns its time."""
        log, reason, entry = store.log, self.reason, store.conflict
        reason.count = 0
        if entry == NONE:
            self._add_decisions(store, log.size)
            return log.size
        code, value = log.code[entry], log.value[entry]
        if 0 <= code < store.views:
            reason.time = entry
            highest = reason.max(code)
            if store.is_fact(log.entry_of_bound(negated(code), -highest)):
                value = highest + 1  # the maximum costs nothing, so ask the least of the minimum
        self._add_reason(store, entry, value)
        if code >= store.views and code & 1:
            reason.equal(code - 1 - store.views, value)
        elif code >= 0:
            reason.add(code ^ 1, store.opposite_value(code, value))
        self._mend_overflow(store, entry)
        return entry

    def _add_reason(self, store: LoggingStore, entry: int, value: int) -> None:
        log, reason = store.log, self.reason
        code, cause = log.code[entry], log.cause[entry]
        reason.time = entry
        if cause == SKIPPED_HOLES:
            reason.at_least(code, log.old[entry])
            if store.can_have_holes(code):
                reason.holes_between(code, log.old[entry], value - 1)
                return
            entry -= 1  # the removal, which can be no literal of a nogood
            code, cause, value, reason.time = log.code[entry], log.cause[entry], log.value[entry], entry
        if cause >= 0:
            self._ask_rule(store, entry, value)
        elif cause == NOGOOD:
            self.nogoods.explain(log.hint[entry], reason)
        elif cause == ARC:
            self._add_arcs(store, entry, value)
        elif cause == REFUTED_ARC:
            arc = log.hint[entry]
            latest = reason.max(store.arc_target[arc])
            reason.at_least(store.arc_source[arc], latest + 1 - store.arc_gap[arc])
            reason.at_most(store.arc_target[arc], latest)
        elif cause == EQUALITY:
            reason.add(store.equality(code), log.value[log.latest[store.equality(code)]])
        elif cause == BOUNDS_MET:
            reason.at_least(code - store.views, value)
            reason.at_most(code - store.views, value)
        elif cause != FACT:
            self._add_decisions(store, entry)

    def _ask_rule(self, store: LoggingStore, entry: int, value: int) -> None:
        log, reason = store.log, self.reason
        code, propagator, count = log.code[entry], log.cause[entry], reason.count
        reason.scope, self.rules_asked = reason.scope_of[propagator], self.rules_asked + 1
        if self.explains[propagator]:
            reason.kind, reason.variable, reason.value = BOUND, code, value
            if code == RULE_FAILED:
                reason.kind, reason.variable = FAILURE, NONE
            elif code >= store.views:
                reason.kind, reason.variable = REMOVAL, code - 1 - store.views
            reason.hint, reason.begin, reason.end = log.hint[entry], log.begin[entry], log.end[entry]
            if store.propagators[propagator].explain(reason):
                return
        reason.count, self.generic_reasons = count, self.generic_reasons + 1
        if reason.scope == NONE:
            self._add_decisions(store, entry)
        else:
            reason.whole_scope()

    def _add_arcs(self, store: LoggingStore, entry: int, value: int) -> None:
        log, arc = store.log, store.log.hint[entry]
        self._add_condition(store, arc)
        if log.code[entry] != CYCLE:
            self.reason.at_least(store.arc_source[arc], value - store.arc_gap[arc])
            return
        self.reason.time, source = entry, store.arc_source[arc]
        link = log.entry_of_bound(source, self.reason.min(source))
        while log.code[link] != store.arc_target[arc]:
            self._add_condition(store, log.hint[link])
            link = store.pushed_by(link)

    def _add_condition(self, store: LoggingStore, arc: int) -> None:
        """Why the arc is in force."""
        reason, guard, cause = self.reason, store.arc_guard[arc], store.arc_cause[arc]
        if guard != NONE:
            reason.at_least(guard, truth(guard))
        elif cause == DECISION:
            reason.at_most(store.premise, store.arc_hint[arc])
        elif cause >= 0 and reason.scope_of[cause] != NONE:
            reason.time, reason.scope = store.arc_hint[arc], reason.scope_of[cause]
            reason.whole_scope()
        elif cause != FACT:
            self._add_decisions(store, store.arc_hint[arc])

    def _add_decisions(self, store: LoggingStore, time: int) -> None:
        for entry in store.decisions[: store.decision_count]:
            if entry < time:
                self.reason.add(store.log.code[entry], store.log.value[entry])

    def _mend_overflow(self, store: LoggingStore, time: int) -> None:
        """The limit does not depend on the room at hand, so that every machine searches the same tree."""
        if self.reason.count > store.most_entries:
            self.reason.count = 0
            self._add_decisions(store, time)

    def _locate(self, store: LoggingStore, time: int) -> None:
        reason, count = self.reason, self.count
        self.asked += reason.count
        for k in range(reason.count):
            code, value = reason.codes[k], reason.values[k]
            if not store.holds(code, value):
                entry = time
            elif code < store.views:  # by far the commonest, and spared a call
                entry = store.log.entry_of_bound(code, value)
            else:
                entry, value = store.entry_of(code, value)
            if entry >= time:
                raise ValueError("a rule's reason names a fact that did not hold before the change")
            if not store.is_fact(entry):
                self.entries[count], self.values[count] = entry, value
                count += 1
        self.count = count
