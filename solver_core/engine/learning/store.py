"""The store with learning switched on."""

from collections.abc import Sequence

from solver_core.engine.domains import DECISION, FACT, NOGOOD, NONE
from solver_core.engine.learning.activity import Activity
from solver_core.engine.learning.analysis import Analysis
from solver_core.engine.learning.explainer import Explainer
from solver_core.engine.learning.logging_store import LoggingStore
from solver_core.engine.learning.nogoods import Nogoods
from solver_core.engine.literals import Literals
from solver_core.engine.store import Blueprint
from solver_core.kernels.struct import link

FIRST_BUDGET, BUDGET_STEP, LARGEST_BUDGET = 4000, 200, 50_000  # nogoods
MOST_WORDS = 2**23  # of all the nogoods, which is 64 MB
MOST_WAITING = 256
ENTRY_EFFORT = 3

_HOOKS = ("has_room", "after_push", "after_pop", "raise_logged", "remove_logged", "fix_logged", "log_new_arc")


class LearningStore(LoggingStore):
    """A search may switch `is_logging` at the root. While it is off, nogoods act only at the root."""

    nogoods: Nogoods
    explainer: Explainer
    analysis: Analysis
    activity: Activity
    applied: int  # the entries before this have visited their watches
    waiting: Literals  # false in every solution, but found so above the root
    budget: int
    budget_step: int
    learnt: int  # nogoods, so far
    learnt_literals: int

    def __init__(
        self,
        blueprint: Blueprint,
        scopes: Sequence[Sequence[int]],
        scope_of: Sequence[int],
        activity: Activity | None = None,
    ) -> None:
        """`scope_of` has for each propagator its list in `scopes`, or NONE if only decisions explain it."""
        super().__init__(blueprint)
        self.nogoods, self.activity = Nogoods(self), activity or Activity([], [], [])
        self.explainer = Explainer(self, self.nogoods, scopes, scope_of)
        self.analysis = Analysis(self, self.explainer, self.activity)
        self.waiting, self.budget, self.applied = Literals(MOST_WAITING), FIRST_BUDGET, self.log.size
        self.budget_step = BUDGET_STEP
        link(self, *_HOOKS, "learn", "aim_at")

    def make_room(self) -> None:
        super().make_room()
        self.nogoods.make_room(self.log.size)
        self.explainer.make_room(self)
        self.analysis.make_room(self)

    def has_room(self) -> bool:
        return self.log.size + self.most_entries <= len(self.log.code) and self.nogoods.has_room(
            self.log.size
        )

    def after_push(self) -> None:
        if self.level == 1 and self.has_new_facts:
            self.has_new_facts = False
            self.nogoods.tidy(self, self.nogoods.count, True)
        self.first_entry[self.level] = self.log.size
        self.detailed_until = self.log.size + self.detailed_entries

    def after_pop(self) -> None:
        log, first = self.log, self.first_entry[self.level + 1]
        if self.activity.saves_phases:
            for entry in range(first, log.size):
                if log.code[entry] < self.views and entry != self.conflict:
                    self.activity.save_phase(log.code[entry], log.value[entry])
        self.activity.jump_to(self.level)
        if self.conflict != NONE:
            log.forget_from(self.conflict + 1)
            log.size, self.conflict = self.conflict, NONE
        log.forget_from(first)
        while self.decision_count > 0 and self.decisions[self.decision_count - 1] >= first:
            self.decision_count -= 1
        self.applied, self.detailed_until = first, self.first_entry[self.level] + self.detailed_entries
        if self.level == 0:
            for k in range(min(self.waiting.count, MOST_WAITING)):
                self.nogoods.falsify(self, self.waiting.codes[k], self.waiting.values[k], FACT)
            self.waiting.count = 0

    def learn(self, floor: int) -> bool:
        analysis, nogoods, nogood = self.analysis, self.nogoods, self.analysis.nogood
        if self.level <= floor:
            return False
        if self.conflict != NONE and self.log.cause[self.conflict] == DECISION:
            self.pop_to(self.level - 1)  # the brancher tried a value that was gone
            return True
        asked = self.explainer.asked
        if not analysis.analyse(self, floor):
            return False
        self.effort += self.explainer.asked - asked
        self.explainer.witness.check(self, nogood, NONE, 0, NOGOOD)
        self.learnt, self.learnt_literals = self.learnt + 1, self.learnt_literals + nogood.count
        self.pop_to(max(floor, analysis.jump_level))
        self.activity.decay()
        if nogoods.count > self.budget or nogoods.size - nogoods.first > MOST_WORDS:
            nogoods.tidy(self, nogoods.count // 2, self.level == 0)
            self.budget = min(self.budget + self.budget_step, LARGEST_BUDGET)
        if nogood.count > 1:
            self.hint = nogoods.add(self, nogood, analysis.levels)
        elif self.level > 0:
            self.waiting.add(nogood.codes[0], nogood.values[0])
        nogoods.falsify(self, nogood.codes[0], nogood.values[0], NOGOOD if nogood.count > 1 else FACT)
        return True

    def aim_at(self, variable: int, value: int) -> None:
        self.activity.saves_phases = False
        if variable < self.activity.variables:
            self.activity.phase[variable] = value

    def _raise_min(self, x: int, value: int) -> bool:
        return self._raise_and_log(x, value, self.cause)

    def _apply_nogoods(self) -> bool:
        nogoods, applied, visits = self.nogoods, self.applied, self.nogoods.visits
        while self.applied < min(self.log.size, self.detailed_until) and not self.failed:
            nogoods.propagate_entry(self, self.applied)
            self.applied += 1
        self.effort += ENTRY_EFFORT * (self.applied - applied) + ((nogoods.visits - visits) >> 1)
        return not self.failed

    def _apply_nogoods_on(self, event: int) -> bool:
        is_unseen = self.level == 0 or (self.is_logging and not self.keeps_details())
        if not is_unseen or self.nogoods.count == 0:
            return True
        return self.nogoods.propagate_variable(
            self, event if event < self.views else 2 * (event - self.views)
        )
