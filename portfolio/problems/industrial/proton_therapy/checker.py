from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.common.checking import first_overload, starts_of
from portfolio.problems.industrial.proton_therapy.data import BEAM, ROOM, Day


class Use(NamedTuple):
    """One unit of a resource."""

    start: int
    end: int
    patient: int


Steps = dict[str, tuple[int, int]]  # a patient's, with their starts and ends


def visits_in(day: Day, answer: Answer) -> list[Steps]:
    workflows = {name: day.workflow(name) for name in {patient.workflow for patient in day.patients}}
    starts = iter(starts_of(answer, sum(len(workflows[patient.workflow]) for patient in day.patients)))
    visits: list[Steps] = []
    for patient in day.patients:
        visits.append({})
        for k, step in enumerate(workflows[patient.workflow]):
            start = next(starts)
            visits[-1][step.step] = start, start + (patient.minutes[k] if patient.minutes else step.minutes)
    return visits


def uses_in(day: Day, visits: list[Steps]) -> dict[str, list[Use]]:
    """By resource, in order of start."""
    needs: dict[str, list[tuple[str, str, str]]] = defaultdict(list)
    for step in day.steps:
        needs[step.workflow] += [(name, step.step, step.step) for name in step.uses]
    for hold in day.holds:
        needs[hold.workflow] += [(name, hold.first, hold.last) for name in hold.uses]
    uses = defaultdict(list)
    for number, (patient, steps) in enumerate(zip(day.patients, visits, strict=True)):
        for name, first, last in needs[patient.workflow]:
            uses[name].append(Use(steps[first][0], steps[last][1], number))
    return defaultdict(list, {name: sorted(own) for name, own in uses.items()})


def check_day(day: Day, answer: Answer) -> dict[str, int]:
    visits = visits_in(day, answer)
    _check_visits(day, visits)
    uses = uses_in(day, visits)
    for resource in day.resources:
        time = first_overload(((start, end, 1) for start, end, _ in uses[resource.name]), resource.capacity)
        if time is not None:
            raise InvalidSolution(f"{resource.name} is overloaded at minute {time}")
    _check_changes(day, uses)
    spans = [(min(steps.values())[0], max(steps.values())[1]) for steps in visits]
    return {
        "makespan": max(end for _, end in spans),
        "comfort": sum(
            (end - start - patient.preferred) ** 2
            for patient, (start, end) in zip(day.patients, spans, strict=True)
        ),
        "staff": sum(_roughness(uses[resource.name]) for resource in day.resources if resource.staff),
    }


def _check_visits(day: Day, visits: list[Steps]) -> None:
    limited = [hold for hold in day.holds if hold.longest]
    for patient, steps in zip(day.patients, visits, strict=True):
        for (_, end), (start, _) in pairwise([*steps.values(), (day.minutes, 0)]):
            if start < end:
                raise InvalidSolution(f"a step of {patient.name} runs into the next, or past the day's end")
        for hold in limited:
            own = hold.workflow == patient.workflow
            if own and steps[hold.last][1] - steps[hold.first][0] > (hold.longest or 0):
                raise InvalidSolution(f"{patient.name} takes too long from {hold.first} to {hold.last}")


def _check_changes(day: Day, uses: dict[str, list[Use]]) -> None:
    rooms, snouts = [room.name for room in day.rooms], [snout.name for snout in day.snouts]
    room_of = [rooms.index(patient.room) for patient in day.patients]
    snout_of = [snouts.index(patient.snout) for patient in day.patients]
    for a, b in pairwise(uses[BEAM]):
        if a.end + day.rooms[room_of[a.patient]].beam_switches[room_of[b.patient]] > b.start:
            raise InvalidSolution(f"the beam is not ready at minute {b.start}")
    for room, name in enumerate(rooms):
        for a, b in pairwise(use for use in uses[ROOM] if room_of[use.patient] == room):
            if a.end + day.snouts[snout_of[a.patient]].changes[snout_of[b.patient]] > b.start:
                raise InvalidSolution(f"{name} is not ready at minute {b.start}")


def _roughness(uses: list[Use]) -> int:
    changes = Counter(use.start for use in uses)
    changes.subtract(use.end for use in uses)
    return sum(change**2 for change in changes.values())
