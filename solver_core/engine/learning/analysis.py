"""From a conflict to a nogood, by resolving up to the first unique implication point."""

from solver_core.engine.domains import DECISION, NOGOOD, NONE
from solver_core.engine.learning.activity import Activity
from solver_core.engine.learning.explainer import Explainer
from solver_core.engine.learning.logging_store import LoggingStore
from solver_core.engine.literals import Literals
from solver_core.engine.log import ROOT
from solver_core.kernels.struct import Ints, Struct, ints

PATIENCE = 20  # literals that may be looked at to show that one is redundant


class Analysis(Struct):
    explainer: Explainer
    activity: Activity
    nogood: Literals  # the result: the implication point, then the latest of the others
    levels: int  # how many the nogood spans
    jump_level: int  # where all of it but the implication point is still true
    conflict_level: int
    unresolved: int
    # Per entry: the last conflict that needed it, and the value of it that was needed.
    marked_in: Ints
    needed: Ints
    kept: Ints  # the marked entries of earlier levels
    kept_count: int
    strongest: Ints  # per view, the latest of its kept entries, or ROOT
    level_seen: Ints  # per level, the last conflict with a kept entry from it

    def __init__(self, store: LoggingStore, explainer: Explainer, activity: Activity) -> None:
        self.explainer, self.activity, self.nogood = explainer, activity, Literals(0)
        self.marked_in = self.needed = self.kept = self.level_seen = ints(0)
        self.strongest = ints(store.views, ROOT)

    def make_room(self, store: LoggingStore) -> None:
        room = len(store.log.code)
        if len(self.needed) < room:
            self.marked_in, self.needed, self.kept, self.nogood.codes, self.nogood.values = (
                ints(room) for _ in range(5)
            )
        if len(self.level_seen) < len(store.first_entry):
            self.level_seen = ints(len(store.first_entry))

    def analyse(self, store: LoggingStore, floor: int) -> bool:
        """Fill in `nogood`. False if the conflict rests on no decision above this level."""
        log, explainer, nogoods = store.log, self.explainer, self.explainer.nogoods
        nogoods.conflicts += 1
        explainer.count = self.conflict_level = self.unresolved = self.kept_count = 0
        explainer.explain_conflict(store)
        entry = log.size if store.conflict == NONE else store.conflict
        if store.conflict != NONE and log.cause[entry] == NOGOOD:
            nogoods.note_use(log.hint[entry])
        for k in range(explainer.count):
            self.conflict_level = max(self.conflict_level, log.level[explainer.entries[k]])
        if self.conflict_level <= floor:
            return False
        while True:
            self._absorb(store)
            entry -= 1
            while self.marked_in[entry] != nogoods.conflicts:
                entry -= 1
            self.activity.bump(store, log.code[entry], self.needed[entry])
            self.unresolved -= 1
            if self.unresolved == 0:
                self._write_nogood(store, entry)
                return True
            if log.cause[entry] == NOGOOD:
                nogoods.note_use(log.hint[entry])
            explainer.count = 0
            explainer.explain(store, entry, self.needed[entry])

    def _absorb(self, store: LoggingStore) -> None:
        log, explainer, conflict = store.log, self.explainer, self.explainer.nogoods.conflicts
        for k in range(explainer.count):
            entry, value = explainer.entries[k], explainer.values[k]
            if self.marked_in[entry] == conflict:
                self.needed[entry] = max(self.needed[entry], value)
                continue
            self.marked_in[entry], self.needed[entry] = conflict, value
            if log.level[entry] == self.conflict_level:
                self.unresolved += 1
                continue
            self.kept[self.kept_count], self.level_seen[log.level[entry]] = entry, conflict
            self.kept_count += 1
            if log.code[entry] < store.views:
                self.strongest[log.code[entry]] = max(self.strongest[log.code[entry]], entry)

    def _write_nogood(self, store: LoggingStore, implication: int) -> None:
        log, nogood, count = store.log, self.nogood, 0
        for k in range(self.kept_count):
            entry = self.kept[k]
            code = log.code[entry]
            if code >= store.views or self.strongest[code] == entry:
                self.activity.bump(store, code, self.needed[entry])
                is_implied = code < store.views and code == log.code[implication]
                if not is_implied and not self._is_redundant(store, entry):
                    self.kept[k], self.kept[count] = self.kept[count], entry
                    count += 1
        self.levels, self.jump_level = 1, 0
        for k in range(count):
            level = log.level[self.kept[k]]
            self.levels += self.level_seen[level] != NONE
            self.level_seen[level] = NONE
            if level > self.jump_level:
                self.jump_level = level
                self.kept[0], self.kept[k] = self.kept[k], self.kept[0]
        nogood.count = 0
        nogood.add(log.code[implication], self.needed[implication])
        for entry in self.kept[:count]:
            nogood.add(log.code[entry], self.needed[entry])
        for entry in self.kept[: self.kept_count]:
            if log.code[entry] < store.views:
                self.strongest[log.code[entry]] = ROOT

    def _is_redundant(self, store: LoggingStore, origin: int) -> bool:
        """Whether the other kept literals imply this one (Sörensson and Biere 2009)."""
        log, explainer = store.log, self.explainer
        if log.cause[origin] == DECISION:
            return False
        explainer.count = k = 0
        explainer.explain(store, origin, self.needed[origin])
        while k < explainer.count:
            entry, value = explainer.entries[k], explainer.values[k]
            k += 1
            if not self._is_covered(store, entry, value, origin):
                is_foreign = self.level_seen[log.level[entry]] != explainer.nogoods.conflicts
                if is_foreign or log.cause[entry] == DECISION or explainer.count > PATIENCE:
                    return False
                explainer.explain(store, entry, value)
        return True

    def _is_covered(self, store: LoggingStore, entry: int, value: int, origin: int) -> bool:
        """Only kept literals from before `origin` count, or two could excuse each other."""
        code = store.log.code[entry]
        if code >= store.views:
            return self.marked_in[entry] == self.explainer.nogoods.conflicts
        strongest = self.strongest[code]
        return entry <= strongest < origin and value <= self.needed[strongest]
