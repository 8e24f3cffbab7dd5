from collections.abc import Mapping
from random import Random
from typing import Any

from portfolio.problems.base import Answer, problem
from portfolio.problems.industrial.appointments.checker import check_calendar
from portfolio.problems.industrial.appointments.data import Calendar, Wishes
from portfolio.problems.industrial.appointments.generator import CalendarOptions, random_calendar
from portfolio.problems.industrial.appointments.model import draft_calendar
from portfolio.problems.industrial.planning.problem import Draft, PlanningProblem
from portfolio.problems.picture import Bar, Picture, usage


@problem
class Appointments(PlanningProblem[Calendar]):
    """A day for each session of a treatment, up to ten weeks ahead (Dejemeppe 2016)."""

    name = "appointments"
    constraints = ("element",)
    schema, generator_options, model_options = Calendar, CalendarOptions, Wishes

    def default_search_for(self, options: Any) -> Mapping[str, Any]:
        return {"name": "lns", "inner": "first-fail", "neighbourhoods": ["variables", "segment"]}

    def generate(self, options: CalendarOptions, random: Random) -> Calendar:
        return random_calendar(options, random)

    def draft(self, calendar: Calendar, wishes: Wishes) -> Draft:
        return draft_calendar(calendar, wishes)

    def criteria(self, calendar: Calendar, answer: Answer, wishes: Wishes) -> dict[str, int]:
        return check_calendar(calendar, answer, wishes)

    def picture(self, calendar: Calendar, answer: Answer) -> Picture:
        sessions = dict(zip(answer["days"], calendar.sessions, strict=True))
        bars = [
            Bar(f"{session.snout} snout", day, day + 1, f"session {k}", 0)
            for k, (day, session) in enumerate(sessions.items(), 1)
        ]
        loads = [
            (k, k + 1, 100 * (day.booked + (sessions[k].minutes if k in sessions else 0)) // day.capacity)
            for k, day in enumerate(calendar.days)
            if day.capacity
        ]
        return Picture(
            bars, [usage("load, %", loads, 100)], axis=f"day, from a {calendar.first_weekday.title()}"
        )
