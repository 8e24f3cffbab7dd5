from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from portfolio.problems.industrial.planning.problem import Goal, some_of
from portfolio.problems.industrial.planning.records import (
    Count,
    Name,
    Named,
    Plan,
    Positive,
    Record,
    positions,
)
from solver_core.errors import ModelError

MOST_PATIENTS, MOST_MINUTES, MOST_STOCK = 500, 5000, 10**12
MOST_HALF_LIVES = 64

Minutes = Annotated[int, Field(strict=True, ge=0, le=MOST_MINUTES)]


class Weights(Record):
    makespan: Count = 1
    tracer: Count = 1


class Scanner(Named):
    count: Positive = 1


class Tracer(Named):
    half_life: Positive
    stock: int = Field(strict=True, ge=0, le=MOST_STOCK)  # at minute 0, in the unit of the doses
    weight: int = Field(1, strict=True, ge=0, le=1000)


class Patient(Named):
    tracer: Name
    dose: Positive
    injection: Positive
    shortest_wait: Minutes
    longest_wait: Minutes
    scanner: Name
    scan: Positive  # α: its minutes if there were no wait
    stretch: Count  # 100 β: more minutes of scan per 100 minutes of wait


class Department(Plan):
    minutes: Minutes
    weights: Weights = Weights()
    injection_rooms: Positive = 1
    scanners: tuple[Scanner, ...] = Field(min_length=1)
    tracers: tuple[Tracer, ...] = Field(min_length=1, max_length=100)
    patients: tuple[Patient, ...] = Field(min_length=1, max_length=MOST_PATIENTS)

    def validate_references(self) -> None:
        self.require_known("patients", "tracer", positions(self.tracers))
        self.require_known("patients", "scanner", positions(self.scanners))
        for position, patient in enumerate(self.patients):
            if patient.shortest_wait > patient.longest_wait:
                raise ModelError("shortest_wait is above longest_wait", ("patients", position))
        for position, tracer in enumerate(self.tracers):
            if self.minutes > MOST_HALF_LIVES * tracer.half_life:
                message = f"the day lasts more than {MOST_HALF_LIVES} half-lives of {tracer.name}: shorten it"
                raise ModelError(message, ("tracers", position))


class Variant(Goal):
    """v1: fixed scans. v2: scans grow with the wait. v3 and v4: stocks are limited too."""

    variant: Annotated[Literal["v1", "v2", "v3", "v4"], BeforeValidator(lambda name: str(name).lower())] = (
        "v4"
    )
    minimize: Annotated[tuple[str, ...], some_of("makespan", "tracer")] = ()  # the variant's own
    combine: Literal["weighted", "lexicographic", "pareto"] = "pareto"

    @property
    def scans_stretch(self) -> bool:
        return self.variant != "v1"

    @property
    def stocks_bind(self) -> bool:
        return self.variant in ("v3", "v4")
