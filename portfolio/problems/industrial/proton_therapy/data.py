from typing import Annotated

from pydantic import Field

from portfolio.problems.industrial.planning.records import (
    Count,
    Name,
    Named,
    Plan,
    Positive,
    Record,
    positions,
)
from solver_core.errors import ModelError, unknown, within
from solver_core.propagators.unary.transitions import checked_matrix

ROOM, BEAM = "room", "beam"  # in `uses`: the patient's own treatment room, and the beam that all rooms share
MOST_PATIENTS, MOST_STEPS, MOST_MINUTES = 1000, 200, 5000

Minutes = Annotated[int, Field(strict=True, ge=1, le=MOST_MINUTES)]


class Weights(Record):
    makespan: Count = 1
    comfort: Count = 1
    staff: Count = 1


class Resource(Named):
    capacity: Positive
    staff: bool = False


class Room(Named):
    beam_switches: tuple[Count, ...]  # minutes, to each room


class Snout(Named):
    changes: tuple[Count, ...]  # minutes, to each snout


class Step(Record):
    workflow: Name
    step: Name
    minutes: Minutes
    uses: tuple[Name, ...] = ()  # a name for each unit


class Hold(Record):
    """From the start of the first step to the end of the last."""

    workflow: Name
    first: Name
    last: Name
    uses: tuple[Name, ...] = ()
    longest: Minutes | None = None


class Patient(Named):
    workflow: Name
    room: Name
    snout: Name
    preferred: Minutes  # the length of the whole visit
    minutes: tuple[Minutes, ...] | None = None  # per step, if they differ from the workflow's


class Day(Plan):
    minutes: Minutes
    weights: Weights = Weights()
    resources: tuple[Resource, ...] = ()
    rooms: tuple[Room, ...] = Field(min_length=1, max_length=100)
    snouts: tuple[Snout, ...] = Field(min_length=1, max_length=100)
    steps: tuple[Step, ...] = Field(min_length=1, max_length=MOST_STEPS)
    holds: tuple[Hold, ...] = Field((), max_length=MOST_STEPS)
    patients: tuple[Patient, ...] = Field(min_length=1, max_length=MOST_PATIENTS)

    def workflow(self, name: str) -> list[Step]:
        return [step for step in self.steps if step.workflow == name]

    def validate_references(self) -> None:
        for name in {ROOM, BEAM} & positions(self.resources).keys():
            where = ("resources", positions(self.resources)[name])
            raise ModelError(f"the name {name!r} is taken: it needs no line under resources", where)
        workflows = {step.workflow for step in self.steps}
        for key in "steps", "holds":
            self.require_known(key, "uses", [ROOM, BEAM, *positions(self.resources)])
            self._refuse_double_use(key)
        for key in "holds", "patients":
            self.require_known(key, "workflow", workflows)
        for key, column, row in ("rooms", "room", "beam_switches"), ("snouts", "snout", "changes"):
            self.require_known("patients", column, positions(getattr(self, key)))
            self.require_square(key, row)
            with within(key):
                checked_matrix([getattr(record, row) for record in getattr(self, key)])
        self._validate_steps()

    def _refuse_double_use(self, key: str) -> None:
        for position, record in enumerate(getattr(self, key)):
            if max(record.uses.count(ROOM), record.uses.count(BEAM)) > 1:
                raise ModelError("a patient has one room and one beam", (key, position, "uses"))

    def _validate_steps(self) -> None:
        names: dict[str, list[str]] = {}
        for position, step in enumerate(self.steps):
            if step.step in names.setdefault(step.workflow, []):
                raise ModelError(f"{step.workflow} has two steps named {step.step!r}", ("steps", position))
            names[step.workflow].append(step.step)
        for position, hold in enumerate(self.holds):
            own = names[hold.workflow]
            for name in {hold.first, hold.last}.difference(own):
                raise ModelError(unknown("step", name, own), ("holds", position))
            if own.index(hold.first) > own.index(hold.last):
                raise ModelError(f"{hold.first!r} comes after {hold.last!r}", ("holds", position))
        for position, patient in enumerate(self.patients):
            if patient.minutes is not None and len(patient.minutes) != len(names[patient.workflow]):
                message = f"minutes needs a value for each of the {len(names[patient.workflow])} steps"
                raise ModelError(message, ("patients", position, "minutes"))
