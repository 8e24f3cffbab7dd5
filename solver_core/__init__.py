"""A finite-domain constraint solver compiled with numba. The names here are its public modelling API."""

from solver_core.errors import ModelError
from solver_core.model.expressions import Expression, IntVar, Solution, Task
from solver_core.model.model import Model
from solver_core.propagators.cumulative.constraint import Cumulative
from solver_core.propagators.unary.constraint import Unary
from solver_core.solver import Result, solve

__all__ = [
    "Cumulative",
    "Expression",
    "IntVar",
    "Model",
    "ModelError",
    "Result",
    "Solution",
    "Task",
    "Unary",
    "solve",
]
