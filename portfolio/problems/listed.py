"""What problems share whose best model is an Order constraint."""

from collections.abc import Mapping
from typing import Any, ClassVar

from portfolio.problems.base import Data, Problem
from solver_core.options import Options


class ListOptions(Options):
    order: bool = False


class ListedProblem(Problem[Data]):
    """The search `order` is the default, and brings the Order model. Any other gets the plain one."""

    default_search = "order"
    model_options: ClassVar[type[Options]] = ListOptions
    model_for_search: ClassVar[Mapping[str, Mapping[str, Any]]] = {"order": {"order": True}}

    def default_search_for(self, options: ListOptions) -> str:
        declined = "order" in options.model_fields_set and not options.order
        return Problem.default_search if declined else self.default_search
