from typing import Annotated, Literal, get_args

from pydantic import BeforeValidator, Field

from portfolio.problems.industrial.planning.problem import Goal, one_or_more, some_of
from portfolio.problems.industrial.planning.records import Count, Name, Plan, Positive, Record
from solver_core.errors import ModelError

WeekdayName = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
Weekday = Annotated[WeekdayName, BeforeValidator(lambda name: str(name).lower())]
WEEKDAYS = get_args(WeekdayName)
CRITERIA = ("time", "tight_gaps", "snout_changes", "overloads")
MOST_DAYS = 1000


class Weights(Record):
    time: Count = 1
    tight_gaps: Count = 1
    snout_changes: Count = 1
    overloads: Count = 1


class Day(Record):
    capacity: Count  # minutes; 0 if the centre is closed
    booked: Count = 0
    snouts: tuple[Name, ...] = ()  # those that are mounted at some time of the day anyway


class Session(Record):
    minutes: Positive
    snout: Name


class Gap(Record):
    """In days, between two sessions, which count from 1."""

    first: Positive
    second: Positive
    shortest: Count
    longest: Count


class Calendar(Plan):
    first_weekday: Weekday
    weights: Weights = Weights()
    days: tuple[Day, ...] = Field(min_length=1, max_length=MOST_DAYS)
    sessions: tuple[Session, ...] = Field(min_length=1, max_length=MOST_DAYS)
    gaps: tuple[Gap, ...] = Field((), max_length=10 * MOST_DAYS)

    def validate_references(self) -> None:
        for position, gap in enumerate(self.gaps):
            if not gap.first < gap.second <= len(self.sessions):
                message = f"a gap leads from one session to a later one, of {len(self.sessions)} in all"
                raise ModelError(message, ("gaps", position))
            if gap.shortest > gap.longest:
                raise ModelError("shortest is above longest", ("gaps", position))


class Wishes(Goal):
    """What a planner adds or takes back between two runs. Days count from 0."""

    minimize: Annotated[tuple[str, ...], some_of(*CRITERIA)] = CRITERIA
    first_from: int = Field(0, ge=0, le=MOST_DAYS)
    first_until: int = Field(MOST_DAYS, ge=0, le=MOST_DAYS)
    last_from: int = Field(0, ge=0, le=MOST_DAYS)
    last_until: int = Field(MOST_DAYS, ge=0, le=MOST_DAYS)
    not_on: Annotated[tuple[Weekday, ...], BeforeValidator(one_or_more)] = ()
    not_on_days: Annotated[tuple[Count, ...], BeforeValidator(one_or_more)] = ()
