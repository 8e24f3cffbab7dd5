from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.common.checking import whole_numbers
from portfolio.problems.industrial.appointments.data import CRITERIA, WEEKDAYS, Calendar, Wishes


def check_calendar(calendar: Calendar, answer: Answer, wishes: Wishes) -> dict[str, int]:
    days = whole_numbers(answer, "days", len(calendar.sessions), range(len(calendar.days)))
    if days != sorted(set(days)):
        raise InvalidSolution("the sessions are not on different days, in order")
    if not (
        wishes.first_from <= days[0] <= wishes.first_until
        and wishes.last_from <= days[-1] <= wishes.last_until
    ):
        raise InvalidSolution("the first or the last session is outside its window")
    criteria = dict.fromkeys(CRITERIA, 0)
    for session, number in zip(calendar.sessions, days, strict=True):
        day, weekday = calendar.days[number], WEEKDAYS[(WEEKDAYS.index(calendar.first_weekday) + number) % 7]
        if day.capacity == 0 or weekday in wishes.not_on or number in wishes.not_on_days:
            raise InvalidSolution(f"day {number}, a {weekday}, is ruled out")
        criteria["time"] += session.minutes * (day.capacity + day.booked) // day.capacity
        criteria["snout_changes"] += session.snout not in day.snouts
        criteria["overloads"] += session.minutes > day.capacity - day.booked
    for gap in calendar.gaps:
        length = days[gap.second - 1] - days[gap.first - 1]
        if not gap.shortest <= length <= gap.longest:
            raise InvalidSolution(f"sessions {gap.first} and {gap.second} are {length} days apart")
        criteria["tight_gaps"] += (gap.shortest, gap.longest).count(length)
    return criteria
