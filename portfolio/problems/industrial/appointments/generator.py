"""The thesis gives the ten weeks. All else is ours."""

from random import Random

from pydantic import Field

from portfolio.problems.industrial.appointments.data import WEEKDAYS, Calendar, Day, Gap, Session, Weights
from solver_core.options import Options

SNOUTS = ("small", "medium", "large")
WEEKDAY_MINUTES, WEEKEND_MINUTES = 720, 300
SESSIONS_A_WEEK = 5


class CalendarOptions(Options):
    sessions: int = Field(30, ge=1, le=500)
    days: int = Field(70, ge=1, le=1000)


def random_calendar(options: CalendarOptions, random: Random) -> Calendar:
    """The near days are nearly full. A course changes its snout once, and can keep to weekdays."""
    first_weekday, days = random.randrange(7), []
    for day in range(options.days):
        capacity = WEEKDAY_MINUTES if (first_weekday + day) % 7 < 5 else WEEKEND_MINUTES
        booked = round(capacity * min(1, random.uniform(0.7, 1.15) - 0.3 * day / options.days))
        days.append(Day(capacity=capacity, booked=booked, snouts=tuple(random.sample(SNOUTS, 2))))
    snouts, boost_from = random.sample(SNOUTS, 2), random.uniform(0.6, 0.9) * options.sessions
    numbers = range(1, options.sessions + 1)
    return Calendar(
        version=1,
        first_weekday=WEEKDAYS[first_weekday],
        weights=Weights(time=1, tight_gaps=10, snout_changes=15, overloads=60),
        days=tuple(days),
        sessions=tuple(
            Session(minutes=random.randint(20, 45), snout=snouts[k > boost_from]) for k in numbers
        ),
        gaps=tuple(
            Gap(first=k, second=k + apart, shortest=shortest, longest=longest)
            for apart, shortest, longest in ((1, 1, 4), (SESSIONS_A_WEEK, 7, 11))
            for k in numbers[:-apart]
        ),
    )
