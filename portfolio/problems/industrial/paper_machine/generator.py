"""Orders made from a plan, as in Dejemeppe's section 8.3.1. His data were real; ours are drawn."""

from collections import Counter
from itertools import accumulate, pairwise
from random import Random

from pydantic import Field

from portfolio.problems.industrial.paper_machine.data import (
    MOST_HOURS,
    MOST_TYPES,
    Batch,
    OrderBook,
    PaperType,
    Quantity,
)
from portfolio.problems.industrial.planning.prices import hourly_prices
from solver_core.options import Options

LEAST_CONSUMPTION, MOST_CONSUMPTION = 100, 115
LEAST_TRANSITION, MOST_TRANSITION = 500, 5000
LONGEST_RUN = 4  # times the shortest


class OrderBookOptions(Options):
    hours: int = Field(96, ge=1, le=MOST_HOURS)
    types: int = Field(8, ge=2, le=MOST_TYPES)
    shortest_run: int = Field(4, ge=1, le=100)
    slack: int | None = Field(None, ge=0, le=MOST_HOURS)  # δ; by default 24 at 96 hours, and 72 at 264
    forbidden: float = Field(0.1, ge=0, le=1)  # the share of the transitions that the plan does not use
    limits: bool = True  # state each type's total, which the orders imply anyway


def random_order_book(options: OrderBookOptions, random: Random) -> OrderBook:
    hours, shortest = options.hours, min(options.shortest_run, options.hours)
    names = [f"type {number}" for number in range(1, options.types + 1)]
    plan = _plan(names, hours, shortest, random)
    slack = min(72, max(24, 24 + (hours - 96) * 48 // 168)) if options.slack is None else options.slack
    used, totals = {(a.type, b.type) for a, b in pairwise(plan)}, Counter[str]()
    for batch in plan:
        totals[batch.type] += batch.hours

    def transition(a: str, b: str) -> int | None:
        if a != b and (a, b) not in used and random.random() < options.forbidden:
            return None
        return 0 if a == b else random.randint(LEAST_TRANSITION, MOST_TRANSITION)

    return OrderBook(
        version=1,
        shortest_run=shortest,
        prices=tuple(hourly_prices(hours, random)),
        types=tuple(
            PaperType(
                name=a,
                consumption=random.randint(LEAST_CONSUMPTION, MOST_CONSUMPTION),
                transitions=tuple(transition(a, b) for b in names),
            )
            for a in names
        ),
        orders=tuple(
            Quantity(type=batch.type, hours=batch.hours, by=min(hours, end + slack))
            for batch, end in zip(plan, accumulate(batch.hours for batch in plan), strict=True)
        ),
        limits=tuple(Quantity(type=name, hours=totals[name], by=hours) for name in names if options.limits),
        current_plan=tuple(plan),
    )


def _plan(names: list[str], hours: int, shortest: int, random: Random) -> list[Batch]:
    plan: list[Batch] = []
    while hours:
        length = random.randint(shortest, LONGEST_RUN * shortest)
        length = length if hours - length >= shortest else hours
        others = [name for name in names if not plan or name != plan[-1].type]
        plan.append(Batch(type=random.choice(others), hours=length))
        hours -= length
    return plan
