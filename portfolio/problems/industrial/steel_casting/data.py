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

MOST_SLOTS, MOST_BATCHES, LONGEST_PROFILE = 5000, 1000, 100


class Program(Named):
    aod: bool = True  # whether its batches pass the argon oxygen decarburisation


class Batch(Record):
    """A program's batches are cast in the order of the file."""

    program: Name
    furnace: tuple[Count, ...] = Field(min_length=1, max_length=LONGEST_PROFILE)  # consumption in each slot
    casting: Positive


class Steelworks(Plan):
    ladle: tuple[Count, ...] = Field(min_length=1, max_length=LONGEST_PROFILE)  # consumption in each slot
    aod: Positive  # slots
    longest_transit: int = Field(150, strict=True, ge=100, le=10_000)  # % of the ladle's and the AOD's slots
    prices: tuple[Price, ...] = Field(min_length=1, max_length=MOST_SLOTS)
    programs: tuple[Program, ...] = Field(min_length=1)
    batches: tuple[Batch, ...] = Field(min_length=1, max_length=MOST_BATCHES)

    def validate_references(self) -> None:
        self.require_known("batches", "program", positions(self.programs))
