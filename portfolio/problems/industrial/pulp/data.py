from pydantic import Field

from portfolio.problems.industrial.planning.records import Count, Plan, Positive, Price, Record
from solver_core.errors import ModelError

MOST_STEPS, MOST_BATCHES = 5000, 1000


class Tank(Record):
    initial: Count
    lowest: Count
    highest: Count


class PulpStage(Plan):
    """Time is in steps, from 0."""

    pulpers: Positive
    mixing: Positive
    spilling: Positive
    batch: Positive  # what one batch adds to the tank
    power: Count  # per step of mixing
    tank: Tank
    steps_per_hour: int = Field(strict=True, ge=1, le=60)
    prices: tuple[Price, ...] = Field(min_length=1)  # per hour
    draws: tuple[Count, ...]  # per hour: what the paper machine takes at the start of each step
    due: tuple[Count, ...] = Field(min_length=1, max_length=MOST_BATCHES)  # per batch, the end of its spill

    @property
    def steps(self) -> int:
        return self.steps_per_hour * len(self.prices)

    def validate_references(self) -> None:
        if len(self.draws) != len(self.prices):
            raise ModelError(f"draws needs a value for each of the {len(self.prices)} prices", ("draws",))
        if self.steps > MOST_STEPS:
            raise ModelError(f"there are more than the limit of {MOST_STEPS:,} steps", ("prices",))
        if not self.tank.lowest <= self.tank.initial <= self.tank.highest:
            raise ModelError("the initial level is not between the lowest and the highest", ("tank",))
        if list(self.due) != sorted(self.due):
            raise ModelError("list the batches in order of their due steps", ("due",))
