"""The thesis gives the number of patients, one injection room and unique scanners. All else is ours."""

from random import Random

from pydantic import Field

from portfolio.problems.industrial.nuclear_medicine.data import (
    MOST_STOCK,
    Department,
    Patient,
    Scanner,
    Tracer,
)
from solver_core.options import Options

HALF_LIVES = {"F-18": 110, "Tc-99m": 360}
SCANNER_FOR = {"F-18": "PET", "Tc-99m": "gamma camera"}


class DepartmentOptions(Options):
    patients: int = Field(10, ge=1, le=70)


def random_department(options: DepartmentOptions, random: Random) -> Department:
    """The day and the stocks suffice if each scanner's patients come in any order, and wait longest."""
    patients = [_patient(number, random) for number in range(1, options.patients + 1)]
    tracers, ends = [], []
    for name, half_life in HALF_LIVES.items():
        own = [patient for patient in patients if patient.tracer == name]
        paces = sorted(
            each.injection + each.scan + -(-each.stretch * each.longest_wait // 100) for each in own
        )
        dose, time, stock = max((patient.dose for patient in own), default=0), 0, 0.0
        for pace in reversed(paces):
            time += pace
            stock += dose * 2 ** (time / half_life)
        tracers.append(Tracer(name=name, half_life=half_life, stock=min(MOST_STOCK, round(stock))))
        ends.append(time + max((patient.longest_wait for patient in own), default=0))
    scanners = tuple(Scanner(name=name) for name in SCANNER_FOR.values())
    return Department(
        version=1, minutes=max(ends) + 60, scanners=scanners, tracers=tuple(tracers), patients=tuple(patients)
    )


def _patient(number: int, random: Random) -> Patient:
    tracer, wait = list(HALF_LIVES)[number % 2], random.randint(30, 60)
    return Patient(
        name=f"patient {number}",
        tracer=tracer,
        dose=random.randint(200, 700),
        injection=random.randint(8, 20),
        shortest_wait=wait,
        longest_wait=wait + random.randint(15, 30),
        scanner=SCANNER_FOR[tracer],
        scan=random.randint(10, 25),
        stretch=random.randint(25, 60),
    )
