from typing import Any, ClassVar, Literal

from solver_core.engine.domains import INFINITY, NONE, negated
from solver_core.engine.store import Store
from solver_core.errors import ModelError
from solver_core.kernels.random import Random
from solver_core.kernels.struct import Ints, ints
from solver_core.options import Options
from solver_core.search.base import EXHAUSTED, LIMIT, SOLUTION, WORKING, search
from solver_core.search.learning.activity import Activity
from solver_core.search.learning.analysis import Analysis
from solver_core.search.learning.bounds import DECISION, NOGOOD
from solver_core.search.learning.rules import ExplainedRules
from solver_core.search.network import BeyondNetwork, Network
from solver_core.search.phase import TURN_OVER, Phase
from solver_core.search.progress import Progress
from solver_core.search.restarts.limits import LimitOptions, RestartLimits
from solver_core.setup import Setup

NODE_EFFORT = 20
JITTER = 20  # failures added at random to each restart limit, so that seeds differ
FIRST_BUDGET, BUDGET_STEP = 4000, 200  # nogoods


class LearningOptions(LimitOptions):
    sequence: Literal["geometric", "luby"] = "luby"


@search("learning", source="Schutt, Feydy, Stuckey and Wallace 2011")
class Learning(Phase):
    """Learns a nogood from each failure, and branches on what took part in recent ones.

    It filters with explained rules of its own, not with the store's.
    """

    options: ClassVar[type[Options]] = LearningOptions

    why_not_recordable = "it learns nogoods, and filters without the store"

    network: Network
    rules: ExplainedRules
    activity: Activity
    analysis: Analysis
    limits: RestartLimits
    random: Random
    is_refuted: bool
    has_failed: bool  # a conflict is waiting to be resolved
    failures_left: int  # until the next restart
    nogood_budget: int
    budget_step: int
    root_ceiling: int  # the ceiling when it was last at the root
    solution: Ints

    def __init__(self, setup: Setup, options: LearningOptions) -> None:
        super().__init__()
        try:
            self.network = network = Network(setup.model)
        except BeyondNetwork as reason:
            raise ModelError(f"learning cannot solve this model: {reason}") from None
        self.rules = rules = ExplainedRules(network)
        is_branched_on = ints(len(rules.bounds.low) // 2, 1)
        if network.objective != NONE:
            is_branched_on[network.objective >> 1] = 0
        self.activity = Activity(rules.bounds.low, is_branched_on)
        self.analysis = Analysis(rules, self.activity)
        self.limits, self.random = RestartLimits(options), Random(setup.seed)
        self.is_refuted = network.is_plainly_infeasible()
        self.nogood_budget, self.budget_step, self.root_ceiling = FIRST_BUDGET, BUDGET_STEP, INFINITY
        self.solution = ints(network.variables)

    @classmethod
    def under_named_rules(cls) -> dict[str, Any]:
        raise ModelError("learning filters with rules of its own, so it takes no propagators")

    def uses_store(self) -> bool:
        return False

    def own_rules(self) -> tuple[str, ...]:
        kinds = {
            "learning.pairs": self.rules.pair_first,
            "learning.time-table": self.rules.time_tables.capacity,
        }
        return tuple(name for name, members in kinds.items() if len(members))

    def skips_solutions(self) -> bool:
        return True

    def make_room(self, store: Store) -> None:
        self.rules.bounds.make_room()
        self.rules.nogoods.make_room()
        self.analysis.make_room()

    def advance(self, store: Store, progress: Progress) -> int:
        rules, bounds = self.rules, self.rules.bounds
        if self.is_refuted:
            progress.nodes += 1
            progress.backtracks += 1
            return EXHAUSTED
        if self.root_ceiling != progress.ceiling:  # a better solution has come from outside
            self._jump_to(0)
        while store.fuel >= 0 and bounds.has_room() and rules.nogoods.has_room():
            if progress.backtracks >= progress.backtrack_limit:
                return LIMIT
            if bounds.level == 0 and self.failures_left <= 0 and self.turn_is_over(progress):
                return TURN_OVER
            effort = rules.effort()
            is_consistent = (bounds.level > 0 or self._demand_improvement(progress)) and rules.propagate()
            progress.spend(store, NODE_EFFORT + rules.effort() - effort)
            if bounds.is_full:
                break
            progress.nodes += 1
            if not is_consistent:
                progress.backtracks += 1
                if not self._learn():
                    return EXHAUSTED
            elif bounds.level > 0 and self.failures_left <= 0:
                self._jump_to(0)
            else:
                if bounds.level == 0:
                    self._settle_root(progress)
                if not self._decide(progress):
                    self._publish(progress)
                    return SOLUTION
        return WORKING

    def _demand_improvement(self, progress: Progress) -> bool:
        bounds, objective = self.rules.bounds, self.network.objective
        if objective == NONE or bounds.high(objective) <= progress.ceiling:
            return True
        return bounds.raise_to(negated(objective), -progress.ceiling, DECISION, 0, 0)

    def _settle_root(self, progress: Progress) -> None:
        bounds, nogoods = self.rules.bounds, self.rules.nogoods
        if self.network.objective != NONE:
            progress.bound = max(progress.bound, bounds.low[self.network.objective])
        if nogoods.count > self.nogood_budget:
            nogoods.tidy(bounds, self.nogood_budget // 2)
            self.nogood_budget += self.budget_step
        elif self.root_ceiling != progress.ceiling:
            nogoods.tidy(bounds, nogoods.count)
        self.root_ceiling = progress.ceiling
        if self.failures_left <= 0:
            self.failures_left = self.limits.take() + self.random.below(JITTER)

    def _learn(self) -> bool:
        analysis, nogood = self.analysis, self.analysis.nogood
        if not analysis.learn():
            return False
        self._jump_to(analysis.jump_level)
        index = self.rules.nogoods.add(nogood, analysis.levels) if nogood.count > 1 else NONE
        self.rules.bounds.raise_to(negated(nogood.views[0]), 1 - nogood.values[0], NOGOOD, index, 0)
        self.activity.decay()
        self.failures_left -= 1
        if self.rules.nogoods.count > 2 * self.nogood_budget:
            self.failures_left = 0
        return True

    def _jump_to(self, level: int) -> None:
        self.rules.jump_to(level)
        self.activity.jump_to(level)

    def _decide(self, progress: Progress) -> bool:
        """False if every variable is fixed."""
        bounds = self.rules.bounds
        split = self.activity.most_active(bounds)
        if split == NONE:
            return self._start_earliest()
        x, value = self.activity.variable[split], self.activity.values[split]
        if self._prefers_at_least(progress, x, value):
            bounds.decide(x, value)
        else:
            bounds.decide(negated(x), 1 - value)
        return True

    def _prefers_at_least(self, progress: Progress, x: int, value: int) -> bool:
        """As in the incumbent. Without one: early times, and the earlier task of a pair first."""
        rules, is_guided = self.rules, progress.incumbents > 0
        if x < rules.first_pair:
            return is_guided and progress.best_value(x) >= value
        pair = (x - rules.first_pair) >> 1
        first, second = rules.pair_first[pair], rules.pair_second[pair]
        if is_guided:
            return progress.best_value(first) < progress.best_value(second)
        bounds = rules.bounds
        return bounds.low[first] + bounds.high(first) <= bounds.low[second] + bounds.high(second)

    def _start_earliest(self) -> bool:
        bounds, chosen = self.rules.bounds, NONE
        for x in range(0, len(self.network.low), 2):
            if bounds.low[x] < bounds.high(x) and (
                chosen == NONE or (bounds.low[x], bounds.high(x)) < (bounds.low[chosen], bounds.high(chosen))
            ):
                chosen = x
        if chosen != NONE:
            bounds.decide(negated(chosen), -bounds.low[chosen])
        return chosen != NONE

    def _publish(self, progress: Progress) -> None:
        for variable in range(len(self.solution)):
            self.solution[variable] = self.rules.bounds.low[2 * variable]
        self.network.publish(self.solution, progress)
        progress.backtracks += 1
        self.failures_left -= 1
        self._jump_to(0)
