from collections.abc import Callable
from functools import partial
from itertools import pairwise

from portfolio.problems.industrial.appointments.data import WEEKDAYS, Calendar, Day, Session, Wishes
from portfolio.problems.industrial.planning.problem import Draft, entry_at
from solver_core import Expression, Model, Reified


def draft_calendar(calendar: Calendar, wishes: Wishes) -> Draft:
    model, weekday = Model(), WEEKDAYS.index(calendar.first_weekday)
    open_days = [
        number
        for number, day in enumerate(calendar.days)
        if day.capacity
        and number not in wishes.not_on_days
        and WEEKDAYS[(weekday + number) % 7] not in wishes.not_on
    ]
    days = [model.int_var_from(open_days) for _ in calendar.sessions]
    model.add(*(earlier < later for earlier, later in pairwise(days)))
    model.add(days[0] >= wishes.first_from, days[0] <= wishes.first_until)
    model.add(days[-1] >= wishes.last_from, days[-1] <= wishes.last_until)
    gaps = [(days[gap.second - 1] - days[gap.first - 1], gap) for gap in calendar.gaps]
    for length, gap in gaps:
        model.add(length >= gap.shortest, length <= gap.longest)

    def by_day(cost: Callable[[Session, Day], int]) -> Expression:
        tables = ([cost(session, day) for day in calendar.days] for session in calendar.sessions)
        return sum(map(partial(entry_at, model), tables, days), Expression())

    def tight_gaps() -> Expression:
        total = Expression()
        for length, gap in gaps:
            for at_bound in length <= gap.shortest, length >= gap.longest:
                is_tight = model.derived_var(0, 1)
                model.add(Reified(is_tight, at_bound))
                total += is_tight
        return total

    criteria: dict[str, Callable[[], Expression]] = {
        "time": partial(
            by_day, lambda own, day: own.minutes + own.minutes * day.booked // (day.capacity or 1)
        ),
        "tight_gaps": tight_gaps,
        "snout_changes": partial(by_day, lambda own, day: int(own.snout not in day.snouts)),
        "overloads": partial(by_day, lambda own, day: int(day.booked + own.minutes > day.capacity)),
    }
    return Draft(model, criteria, {"days": days})
