"""Operations whose options, or modes, share renewable resources and budgets."""

import numpy as np

from solver_core.engine.domains import NONE
from solver_core.kernels.struct import IntMatrix, Ints
from solver_core.model.arithmetic import Linear
from solver_core.model.constraint import Constraint
from solver_core.model.model import Model
from solver_core.propagators.cumulative.constraint import Cumulative
from solver_core.propagators.resource.activities import id_or_none
from solver_core.search.local.operations import Operations
from solver_core.search.network import BeyondNetwork


class ModeProject(Operations):
    """A budget is an inequality over presences. It may allow more for each unit of the makespan."""

    cost: IntMatrix  # per mode, then per budget
    allowed: Ints  # per budget, as is the next
    allowed_per_time: Ints
    is_usable: Ints  # per mode: whether its demands are within the capacities

    def __init__(self, model: Model) -> None:
        self.resources: list[tuple[int, dict[int, int]]] = []  # a capacity, and the demands of modes
        self._budgets: list[Linear] = []
        super().__init__(model)
        self.is_usable = np.ones(len(self.options), np.int64)
        for capacity, demands in self.resources:
            self.is_usable[[mode for mode, demand in demands.items() if demand > capacity]] = False
        if not np.maximum.reduceat(self.is_usable, self.first_option[:-1]).all():
            raise BeyondNetwork("a task fits in none of its modes")
        self._read_budgets()

    def take_resource(self, constraint: Constraint) -> bool:
        if type(constraint) is Linear and constraint.relation == "<=":
            self._budgets.append(constraint)
            return True
        if type(constraint) is not Cumulative or any(task not in self.position for task in constraint.tasks):
            return False
        modes = (self.position[task] for task in constraint.tasks)
        self.resources.append((constraint.capacity, dict(zip(modes, constraint.demands, strict=True))))
        return True

    def _read_budgets(self) -> None:
        mode_of = {id_or_none(option.presence): mode for mode, option in enumerate(self.options)}
        mode_of[self.objective] = NONE  # the last row
        table = np.zeros((len(self.options) + 1, len(self._budgets)), np.int64)
        for budget, linear in enumerate(self._budgets):
            for factor, x in linear.expression.terms:
                if x.id not in mode_of or (x.id == self.objective and factor > 0):
                    raise BeyondNetwork("an inequality is no budget")
                table[mode_of[x.id], budget] += factor
        self.cost, self.allowed_per_time = table[:-1], -table[-1]
        self.allowed = np.array([-linear.expression.constant for linear in self._budgets])
