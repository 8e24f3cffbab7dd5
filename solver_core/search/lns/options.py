"""The settings of `lns`, and the neighbourhoods that they name."""

from contextlib import suppress
from typing import Literal, Self

from pydantic import Field, model_validator

from solver_core.errors import ModelError
from solver_core.model.expressions import ids
from solver_core.options import Options
from solver_core.propagators.resource.constraint import Resource
from solver_core.search.base import InnerSearch
from solver_core.search.lns.fixing import ByValue, RandomVariables, Segment
from solver_core.search.lns.neighbourhood import Neighbourhood
from solver_core.search.lns.partial_order import PartialOrder, RandomTasks, Resources, TimeWindow
from solver_core.search.lns.precedences import Combined, Precedences
from solver_core.search.lns.schedule import Schedule
from solver_core.search.local.base import LocalSearch
from solver_core.search.local.flexible_shop import FlexibleShop
from solver_core.search.local.reinsertion import Reinsertion
from solver_core.search.network import BeyondNetwork
from solver_core.search.phase import has_alternatives
from solver_core.setup import Setup

Name = Literal[
    "random",
    "time-window",
    "resource",
    "starts",
    "precedences",
    "resource-precedences",
    "combined",
    "variables",
    "segment",
    "values",
]
FOR_SCHEDULES: tuple[Name, ...] = ("random", "time-window", "resource")
ON_DECISIONS = {"variables": RandomVariables, "segment": Segment, "values": ByValue}


class LnsOptions(Options):
    inner: InnerSearch = None  # set-times where it is safe, else cos
    first: InnerSearch = None  # for the first solution; `inner` if left out
    relax: float | None = Field(None, gt=0, le=1)  # a fixed share to free; it adapts if left out
    failures: int = Field(100, ge=1, le=10**9)  # the smallest failure limit
    max_failures: int | None = Field(None, ge=1)
    shrink: float = Field(0.5, gt=0, le=1)  # of the failure limit, after a better solution
    growth: float = Field(1.005, ge=1, le=100)  # of the failure limit, after reaching it in vain
    rounds: int | None = Field(None, ge=1, le=10**15)
    reinsertion: bool | None = None  # on a job shop, most rounds put operations back without propagating
    neighbourhoods: tuple[Name, ...] = Field(FOR_SCHEDULES, min_length=1)

    @model_validator(mode="after")
    def _limits_in_order(self) -> Self:
        if self.max_failures is not None and self.max_failures < self.failures:
            raise ModelError(f"max_failures is below failures, which is {self.failures}", ("max_failures",))
        return self

    def ends_in_a_proof(self) -> bool:
        return self.relax is None and self.max_failures is None and self.growth > 1


def reinsertion_for(setup: Setup, options: LnsOptions) -> list[LocalSearch]:
    """Unless told: for a bare `lns` on alternatives, if it would take no work from named rules."""
    is_wanted = options.reinsertion
    if is_wanted is None:
        is_bare = options == LnsOptions() and not (setup.selection.has_named_rules or setup.learning)
        is_wanted = is_bare and has_alternatives(setup)
    if is_wanted and not setup.is_recorded:
        with suppress(BeyondNetwork):
            return [Reinsertion(FlexibleShop(setup.model), setup.seed)]
    if options.reinsertion:
        setup.notes.append("lns used no reinsertion, which needs a job shop that is not being recorded")
    return []


def neighbourhoods_for(setup: Setup, names: tuple[str, ...]) -> list[Neighbourhood]:
    if not setup.model.tasks and names == FOR_SCHEDULES:
        names = tuple(ON_DECISIONS)
    return [_neighbourhood(setup, name) for name in names]


def _neighbourhood(setup: Setup, name: str) -> Neighbourhood:
    model = setup.model
    if name in ON_DECISIONS:
        return ON_DECISIONS[name](ids(model.decisions))
    if not model.tasks:
        raise ModelError(f"the neighbourhood {name} needs tasks; choose from {', '.join(ON_DECISIONS)}")
    if name == "starts":
        return RandomVariables(ids(dict.fromkeys(task.start for task in model.tasks)))
    if name == "precedences":
        return Precedences(setup, [model.tasks])
    if name == "resource-precedences":
        return Precedences(setup, [each.tasks for each in model.constraints if isinstance(each, Resource)])
    if name == "combined":
        return Combined(neighbourhoods_for(setup, ("starts", "precedences", "resource-precedences")))
    schedule = setup.shared(Schedule, lambda: Schedule(setup))
    if name == "time-window":
        return PartialOrder(schedule, TimeWindow())
    return PartialOrder(schedule, RandomTasks(schedule) if name == "random" else Resources(schedule))
