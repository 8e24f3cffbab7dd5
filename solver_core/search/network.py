"""A model seen as time lags and classical resources, for the searches that do not use the store."""

from collections import Counter

import numpy as np

from solver_core.engine.domains import MAX_VALUE, NONE, negated
from solver_core.errors import ModelError
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.model.arithmetic import Linear, Maximum, Precedence
from solver_core.model.constraint import Constraint
from solver_core.model.model import Model
from solver_core.propagators.cumulative.constraint import Cumulative
from solver_core.propagators.resource.constraint import Resource
from solver_core.propagators.unary.constraint import Unary
from solver_core.search.progress import Progress

Lag = tuple[int, int, int]  # (x, y, gap) for y ≥ x + gap


class BeyondNetwork(ModelError):
    """The model says something that a network cannot."""


class Network(Struct):
    """Exactly the model: making one refuses any constraint that it would have to drop or approximate.

    Only a makespan is loosened, to "no less than its terms". Nothing reads it, and `publish` restores it.
    """

    low: Ints  # per view, as in the store
    objective: int
    makespan_terms: Ints  # empty unless the objective is a makespan
    makespan_offsets: Ints
    variables: int

    def __init__(self, model: Model) -> None:
        if any(x.values and len(x.values) <= x.high - x.low for x in model.variables):
            raise BeyondNetwork("a variable has holes in its domain")
        self.low = np.array([bound for x in model.variables for bound in (x.low, -x.high)])
        self.objective = NONE if model.objective is None else model.objective.id
        self.makespan_terms, self.makespan_offsets = ints(0), ints(0)
        self.variables = len(model.variables)
        self.lags: list[Lag] = []
        self.resources: list[Resource] = []  # those that can be overloaded
        self.durations: dict[int, int] = {}  # by start variable, for the tasks on those resources
        mentions = Counter(x.id for constraint in model.constraints for x in constraint.variables)
        for constraint in model.constraints:
            if not self._take(constraint, mentions[self.objective] == 1):
                raise BeyondNetwork(f"it has no rule for one of the {constraint.kind} constraints")

    def is_plainly_infeasible(self) -> bool:
        too_greedy = any(max(each.demands) > each.capacity for each in self.resources)
        return too_greedy or bool((self.low[::2] > -self.low[1::2]).any())

    def publish(self, values: Ints, progress: Progress) -> None:
        """Make `values` the incumbent."""
        for k in range(len(self.makespan_terms)):
            end = values[self.makespan_terms[k] >> 1] + self.makespan_offsets[k]
            if k == 0 or end > values[self.objective >> 1]:
                values[self.objective >> 1] = end
        progress.record_values(values)

    def _take(self, constraint: Constraint, objective_is_unread: bool) -> bool:
        # Types are matched exactly, since a subclass may mean more.
        if type(constraint) is Precedence:
            self.lags.append((constraint.first.id, constraint.second.id, constraint.gap))
            return True
        if type(constraint) is Linear:
            return self._take_linear(constraint)
        if type(constraint) is Maximum:
            return objective_is_unread and self._take_makespan(constraint)
        if type(constraint) is Unary or type(constraint) is Cumulative:
            return self._take_resource(constraint)
        return False

    def _take_linear(self, linear: Linear) -> bool:
        terms, constant = linear.expression.terms, linear.expression.constant
        if linear.relation == "!=" or sorted(a for a, _ in terms) not in ([1], [-1], [-1, 1]):
            return False
        for sign in (1, -1) if linear.relation == "==" else (1,):
            by_sign = {sign * a: x.id for a, x in terms}
            if len(terms) == 2:
                if abs(constant) > 2 * MAX_VALUE:
                    return False
                self.lags.append((by_sign[1], by_sign[-1], sign * constant))
            else:
                view = by_sign[-1] if -1 in by_sign else negated(by_sign[1])
                emptying = 1 - int(self.low[negated(view)])
                self.low[view] = max(int(self.low[view]), min(sign * constant, emptying))
        return True

    def _take_makespan(self, maximum: Maximum) -> bool:
        if maximum.result.id != self.objective or maximum.result.low > max(
            x.low + c for x, c in maximum.terms
        ):
            return False
        self.makespan_terms = np.array([x.id for x, _ in maximum.terms])
        self.makespan_offsets = np.array([offset for _, offset in maximum.terms])
        self.lags += [(x.id, self.objective, offset) for x, offset in maximum.terms]
        return True

    def _take_resource(self, resource: Resource) -> bool:
        if not resource.is_plain or len(set(resource.variables)) < len(resource.tasks):
            return False
        if sum(resource.demands) <= resource.capacity:
            return True
        self.resources.append(resource)
        return all(
            self.durations.setdefault(task.start.id, task.duration) == task.duration
            for task in resource.tasks
        )
