"""What problems share that also have a model with an Order constraint."""

from collections.abc import Mapping
from typing import Any, ClassVar

from portfolio.problems.base import Data, Problem
from solver_core.options import Options


class ListOptions(Options):
    order: bool = False


class ListedProblem(Problem[Data]):
    """The search `order` brings the Order model. Any other gets the plain one, unless it asks."""

    default_search = "order"
    model_options: ClassVar[type[Options]] = ListOptions
    model_for_search: ClassVar[Mapping[str, Mapping[str, Any]]] = {"order": {"order": True}}

    def default_search_for(self, options: ListOptions) -> str:
        if "order" not in options.model_fields_set:
            return self.default_search
        return "order" if options.order else Problem.default_search
