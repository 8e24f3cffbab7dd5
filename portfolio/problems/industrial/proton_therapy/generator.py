"""A centre with the rooms of Dejemeppe's figure 6.1. Workflows, durations and staff are ours."""

from random import Random

from pydantic import Field

from portfolio.problems.industrial.proton_therapy.data import (
    BEAM,
    MOST_MINUTES,
    ROOM,
    Day,
    Hold,
    Patient,
    Resource,
    Room,
    Snout,
    Step,
    Weights,
)
from solver_core.options import Options

CAPACITIES = {"preparation room": 3, "scanner": 2, "anaesthesia room": 1, "awakening room": 1, "table": 6}
STAFF = {"nurse": 4, "therapist": 4}
SNOUTS = ("small", "medium", "large")
SNOUT_CHANGE = 5
LONGEST_ANAESTHESIA = 70
MINUTES_PER_PATIENT = 40  # of the horizon, which is never tight

# Each step has its shortest and longest duration, and what it uses.
TREATMENT = [
    ("position", 5, 9, ["therapist"]),
    ("irradiate", 2, 5, [BEAM, "therapist"]),
    ("leave", 2, 4, ["nurse"]),
]
PREPARATION, SCAN = ("prepare", 6, 12, ["preparation room", "nurse"]), ("scan", 5, 10, ["scanner"])
WORKFLOWS = {
    "standard": [PREPARATION, *TREATMENT],
    "scanned": [PREPARATION, SCAN, *TREATMENT],
    "child": [
        ("anaesthetise", 10, 15, ["anaesthesia room", "nurse"]),
        SCAN,
        *TREATMENT,
        ("wake", 15, 25, ["awakening room", "nurse"]),
    ],
}


class DayOptions(Options):
    patients: int = Field(20, ge=1, le=120)
    rooms: int = Field(3, ge=1, le=10)
    children: float = Field(0.15, ge=0, le=1)  # the share of patients who need anaesthesia


def random_day(options: DayOptions, random: Random) -> Day:
    rooms = range(options.rooms)
    return Day(
        version=1,
        minutes=min(MOST_MINUTES, 60 + MINUTES_PER_PATIENT * options.patients),
        weights=Weights(makespan=20, comfort=1, staff=1),
        resources=tuple(
            Resource(name=name, capacity=capacity, staff=name in STAFF)
            for name, capacity in (CAPACITIES | STAFF).items()
        ),
        rooms=tuple(
            Room(name=f"room {a + 1}", beam_switches=tuple(min(2, abs(a - b)) for b in rooms)) for a in rooms
        ),
        snouts=tuple(Snout(name=a, changes=tuple(SNOUT_CHANGE * (a != b) for b in SNOUTS)) for a in SNOUTS),
        steps=tuple(
            Step(workflow=workflow, step=name, minutes=(shortest + longest) // 2, uses=tuple(uses))
            for workflow, steps in WORKFLOWS.items()
            for name, shortest, longest, uses in steps
        ),
        holds=tuple(hold for workflow in WORKFLOWS for hold in _holds(workflow)),
        patients=tuple(_patient(number, options, random) for number in range(1, options.patients + 1)),
    )


def _holds(workflow: str) -> list[Hold]:
    longest = LONGEST_ANAESTHESIA if workflow == "child" else None
    return [
        Hold(
            workflow=workflow, first=WORKFLOWS[workflow][0][0], last="leave", uses=("table",), longest=longest
        ),
        Hold(workflow=workflow, first="position", last="leave", uses=(ROOM,)),
    ]


def _patient(number: int, options: DayOptions, random: Random) -> Patient:
    workflow = "child" if random.random() < options.children else random.choice(["standard", "scanned"])
    minutes = tuple(random.randint(shortest, longest) for _, shortest, longest, _ in WORKFLOWS[workflow])
    return Patient(
        name=f"patient {number}",
        workflow=workflow,
        room=f"room {random.randint(1, options.rooms)}",
        snout=random.choice(SNOUTS),
        preferred=sum(minutes) + len(minutes) - 1,
        minutes=minutes,
    )
