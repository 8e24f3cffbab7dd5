from pydantic import Field

from portfolio.problems.industrial.planning.records import (
    Count,
    Name,
    Named,
    Plan,
    Positive,
    Price,
    Record,
    positions,
)
from solver_core.errors import ModelError

MOST_HOURS, MOST_TYPES = 2000, 50


class Weights(Record):
    energy: Count = 1
    transitions: Count = 1


class PaperType(Named):
    consumption: Count  # per hour
    transitions: tuple[Count | None, ...]  # the cost of changing to each type; None if that is forbidden


class Quantity(Record):
    type: Name
    hours: Count
    by: Count  # the end of this hour, counted from 1


class Batch(Record):
    type: Name
    hours: Positive


class OrderBook(Plan):
    shortest_run: int = Field(strict=True, ge=1, le=100)
    weights: Weights = Weights()
    prices: tuple[Price, ...] = Field(min_length=1, max_length=MOST_HOURS)
    types: tuple[PaperType, ...] = Field(min_length=1, max_length=MOST_TYPES)
    orders: tuple[Quantity, ...] = Field((), max_length=MOST_HOURS)  # they add up
    limits: tuple[Quantity, ...] = Field((), max_length=MOST_HOURS)  # the most that may be made by then
    current_plan: tuple[Batch, ...] = ()

    def validate_references(self) -> None:
        for key in "orders", "limits", "current_plan":
            self.require_known(key, "type", positions(self.types))
        self.require_square("types", "transitions")
        for position, own in enumerate(self.types):
            if own.transitions[position] != 0:
                raise ModelError(f"the transition from {own.name} to itself must be 0", ("types", position))
        planned = sum(batch.hours for batch in self.current_plan)
        if self.current_plan and planned != len(self.prices):
            message = f"the current plan has {planned} hours, and there are {len(self.prices)} prices"
            raise ModelError(message, ("current_plan",))
