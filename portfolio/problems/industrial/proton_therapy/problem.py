from collections.abc import Mapping
from random import Random
from typing import Annotated, Any

from portfolio.problems.base import Answer, problem
from portfolio.problems.industrial.planning.problem import Draft, Goal, PlanningProblem, some_of
from portfolio.problems.industrial.proton_therapy.checker import check_day, uses_in, visits_in
from portfolio.problems.industrial.proton_therapy.data import BEAM, ROOM, Day
from portfolio.problems.industrial.proton_therapy.generator import DayOptions, random_day
from portfolio.problems.industrial.proton_therapy.model import DayModel
from portfolio.problems.picture import Bar, Picture, usage


class DayGoal(Goal):
    minimize: Annotated[tuple[str, ...], some_of("makespan", "comfort", "staff")] = (
        "makespan",
        "comfort",
        "staff",
    )


@problem
class ProtonTherapy(PlanningProblem[Day]):
    """A day's treatments that share a beam, for throughput, comfort and even staff work (Dejemeppe 2016)."""

    name = "proton-therapy"
    constraints = ("cumulative", "unary")
    default_propagators = ("unary.binary",)
    schema, generator_options, model_options = Day, DayOptions, DayGoal

    def default_search_for(self, options: DayGoal) -> Mapping[str, Any]:
        """A partial order lets all tasks move up, which shortens the day but is slow to shorten waits."""
        if options.minimize == ("makespan",):
            return {"name": "lns"}
        return {"name": "lns", "first": "static", "failures": 20, "neighbourhoods": ["segment", "variables"]}

    def generate(self, options: DayOptions, random: Random) -> Day:
        return random_day(options, random)

    def draft(self, day: Day, options: DayGoal) -> Draft:
        return DayModel(day).draft()

    def criteria(self, day: Day, answer: Answer, options: DayGoal) -> dict[str, int]:
        return check_day(day, answer)

    def picture(self, day: Day, answer: Answer) -> Picture:
        uses, bars, curves = uses_in(day, visits_in(day, answer)), [], []
        staff = {resource.name: resource.capacity for resource in day.resources if resource.staff}
        for name, own in uses.items():
            if name in staff:
                curves.append(usage(name, ((start, end, 1) for start, end, _ in own), staff[name]))
                continue
            for start, end, number in own:
                patient = day.patients[number]
                bars.append(Bar(patient.room if name == ROOM else name, start, end, patient.name, number))
        return Picture(bars, curves, [BEAM, *(room.name for room in day.rooms)], "minute")
