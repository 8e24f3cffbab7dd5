"""The search that a model asks for, in the terms of MiniZinc's annotations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from solver_core.model.variables import Variable

VARIABLE_CHOICES = (
    "input_order",
    "first_fail",
    "anti_first_fail",
    "smallest",
    "largest",
    "occurrence",
    "most_constrained",
    "max_regret",
    "dom_w_deg",
    "random_order",
)
VALUE_CHOICES = (
    "indomain_min",
    "indomain_max",
    "indomain_split",
    "indomain_reverse_split",
    "indomain_split_random",
    "outdomain_min",
    "outdomain_max",
    "indomain_interval",
    "indomain_median",
    "indomain_middle",
    "indomain_random",
    "outdomain_median",
    "outdomain_random",
)


class Stage(NamedTuple):
    """Its variables are all fixed before the next stage begins."""

    variables: Sequence[Variable]
    variable_choice: str
    value_choice: str


class Restart(NamedTuple):
    sequence: str  # constant, linear, geometric or luby
    failures: int
    growth: float = 2.0


@dataclass
class Annotation:
    stages: list[Stage] = field(default_factory=list)
    restart: Restart | None = None
    warm_start: Mapping[Variable, int] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)  # a sentence for each part that cannot be followed
