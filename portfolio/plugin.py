"""What a plug-in may import, besides the modelling API of `solver_core`. See docs/how-to/extending.md."""

from portfolio.errors import InputError
from portfolio.problems.base import Formulation, InvalidSolution, Problem, Tradeoff, problem
from portfolio.problems.picture import Bar, Picture
from portfolio.reading.lines import Lines
from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.queue import Priority
from solver_core.engine.reason import BOUND, FAILURE, REMOVAL, Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, Struct, ints, kernel
from solver_core.model.constraint import Constraint
from solver_core.model.expressions import ids
from solver_core.options import Options
from solver_core.propagators.order.algorithm import NOT_YET, ListAlgorithm
from solver_core.propagators.order.constraint import Order
from solver_core.propagators.resource.rule import ResourceRule
from solver_core.propagators.resource.tasks import Tasks
from solver_core.rules import rule
from solver_core.search.base import Brancher, search
from solver_core.search.branching.variable_order import VariableOrder
from solver_core.search.choice import DONE, Choice
from solver_core.setup import Setup
from solver_core.testing import check_rule

__all__ = [
    "BOUND",
    "DONE",
    "FAILURE",
    "INFINITY",
    "NONE",
    "NOT_YET",
    "REMOVAL",
    "Bar",
    "Brancher",
    "Choice",
    "Constraint",
    "Formulation",
    "InputError",
    "Ints",
    "InvalidSolution",
    "Lines",
    "ListAlgorithm",
    "Options",
    "Order",
    "Picture",
    "Priority",
    "Problem",
    "Propagator",
    "Reason",
    "ResourceRule",
    "Setup",
    "Store",
    "Struct",
    "Tasks",
    "Tradeoff",
    "VariableOrder",
    "check_rule",
    "ids",
    "ints",
    "kernel",
    "problem",
    "rule",
    "search",
    "sort_by",
]
