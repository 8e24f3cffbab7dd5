"""From a conflict to a nogood, by resolving up to the first unique implication point."""

from solver_core.engine.domains import INFINITY, NONE
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.search.learning.activity import Activity
from solver_core.search.learning.bounds import DECISION, NOGOOD, Literals
from solver_core.search.learning.rules import ExplainedRules

UNNEEDED = -INFINITY
PATIENCE = 60  # literals that may be looked at to show that one is redundant


class Analysis(Struct):
    rules: ExplainedRules
    activity: Activity
    reason: Literals
    nogood: Literals  # the result: the implication point, then the latest of the others
    levels: int  # how many the nogood spans
    jump_level: int  # where all of it but the implication point is still true
    conflict_level: int
    unresolved: int
    needed: Ints  # per event of the conflict's level: the value of it that the conflict relies on
    # Per view, the strongest literal from earlier levels.
    kept_value: Ints
    kept_event: Ints
    kept_views: Ints
    kept_count: int
    level_seen: Ints  # per level, the last conflict whose nogood has a literal from it

    def __init__(self, rules: ExplainedRules, activity: Activity) -> None:
        views = len(rules.bounds.low)
        self.rules, self.activity = rules, activity
        self.reason, self.nogood = Literals(3 * views + PATIENCE), Literals(views)
        self.kept_value, self.kept_event, self.kept_views = ints(views, UNNEEDED), ints(views), ints(views)
        self.needed = self.level_seen = ints(0)
        self.make_room()

    def make_room(self) -> None:
        events = len(self.rules.bounds.views)
        if len(self.needed) < events:
            self.needed, self.level_seen = ints(events, UNNEEDED), ints(events)

    def learn(self) -> bool:
        """Fill in `nogood`. False if the conflict depends on no decision."""
        rules, bounds, reason = self.rules, self.rules.bounds, self.reason
        if bounds.level == 0:
            return False
        rules.nogoods.conflicts += 1
        reason.count = self.conflict_level = self.unresolved = self.kept_count = 0
        self._note_use(bounds.size)
        rules.explain_conflict(reason)
        for k in range(reason.count):
            level = bounds.level_of[bounds.event_of(reason.views[k], reason.values[k])]
            self.conflict_level = max(self.conflict_level, level)
        if self.conflict_level == 0:
            return False
        event = bounds.size
        while True:
            self._absorb_reason()
            event -= 1
            while self.needed[event] == UNNEEDED:
                event -= 1
            value, self.needed[event] = self.needed[event], UNNEEDED
            self.unresolved -= 1
            if self.unresolved == 0:
                self._write_nogood(bounds.views[event], value)
                return True
            self.activity.bump(bounds.views[event], value)
            reason.count = 0
            self._note_use(event)
            rules.explain(event, value, reason)

    def _note_use(self, event: int) -> None:
        bounds, nogoods = self.rules.bounds, self.rules.nogoods
        if bounds.cause[event] == NOGOOD:
            nogoods.used_at[bounds.index[event]] = nogoods.conflicts

    def _absorb_reason(self) -> None:
        bounds = self.rules.bounds
        for k in range(self.reason.count):
            view, value = self.reason.views[k], self.reason.values[k]
            if value <= self.kept_value[view]:
                continue
            event = bounds.event_of(view, value)
            level = bounds.level_of[event]
            if level == self.conflict_level:
                self.unresolved += self.needed[event] == UNNEEDED
                self.needed[event] = max(self.needed[event], value)
            elif level > 0:
                if self.kept_value[view] == UNNEEDED:
                    self.kept_views[self.kept_count] = view
                    self.kept_count += 1
                self.kept_value[view], self.kept_event[view] = value, event
                self.level_seen[level] = self.rules.nogoods.conflicts

    def _write_nogood(self, implication_view: int, implication_value: int) -> None:
        bounds, nogood = self.rules.bounds, self.nogood
        nogood.count = self.jump_level = 0
        nogood.add(implication_view, implication_value)
        self.activity.bump(implication_view, implication_value)
        for view in self.kept_views[: self.kept_count]:
            self.activity.bump(view, self.kept_value[view])
            if view != implication_view and not self._is_redundant(view):
                nogood.add(view, self.kept_value[view])
        self.levels = 1
        for k in range(1, nogood.count):
            level = bounds.level_of[self.kept_event[nogood.views[k]]]
            self.levels += self.level_seen[level] != NONE
            self.level_seen[level] = NONE
            if level > self.jump_level:
                self.jump_level = level
                nogood.views[1], nogood.views[k] = nogood.views[k], nogood.views[1]
                nogood.values[1], nogood.values[k] = nogood.values[k], nogood.values[1]
        for view in self.kept_views[: self.kept_count]:
            self.kept_value[view] = UNNEEDED

    def _is_redundant(self, kept_view: int) -> bool:
        """Whether kept literals imply this one. Only earlier ones count, or two could excuse each other."""
        rules, bounds, reason = self.rules, self.rules.bounds, self.reason
        origin = self.kept_event[kept_view]
        if bounds.cause[origin] == DECISION:
            return False
        reason.count = k = 0
        rules.explain(origin, self.kept_value[kept_view], reason)
        while k < reason.count:
            view, value = reason.views[k], reason.values[k]
            k += 1
            if value <= self.kept_value[view] and self.kept_event[view] < origin:
                continue
            event = bounds.event_of(view, value)
            level = bounds.level_of[event]
            if level > 0:
                is_foreign = self.level_seen[level] != rules.nogoods.conflicts
                if is_foreign or bounds.cause[event] == DECISION or reason.count > PATIENCE:
                    return False
                rules.explain(event, value, reason)
        return True
