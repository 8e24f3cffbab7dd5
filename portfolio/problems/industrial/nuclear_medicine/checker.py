from collections import Counter
from decimal import Decimal, localcontext
from functools import cache
from typing import NamedTuple

from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.common.checking import first_overload, whole_numbers
from portfolio.problems.industrial.nuclear_medicine.data import Department, Patient, Variant


class Visit(NamedTuple):
    patient: Patient
    injection: int
    scan: int
    end: int
    quantity: int  # of the stock at minute 0


@cache
def _root_of_two(numerator: int, denominator: int) -> tuple[int, int]:
    """As a fraction."""
    with localcontext(prec=70):
        return (Decimal(2).ln() * numerator / denominator).exp().as_integer_ratio()


def visits_in(department: Department, answer: Answer, scans_stretch: bool) -> list[Visit]:
    count, day = len(department.patients), range(department.minutes + 1)
    times = (whole_numbers(answer, key, count, day) for key in ("injections", "scans"))
    half_lives, visits = {tracer.name: tracer.half_life for tracer in department.tracers}, []
    for patient, injection, scan in zip(department.patients, *times, strict=True):
        wait = scan - injection - patient.injection if scans_stretch else patient.shortest_wait
        end = scan + patient.scan + (patient.stretch * wait + 99) // 100
        halvings, rest = divmod(injection, half_lives[patient.tracer])
        above, below = _root_of_two(rest, half_lives[patient.tracer])
        quantity = ((patient.dose << halvings) * above + below - 1) // below
        visits.append(Visit(patient, injection, scan, end, quantity))
    return visits


def check_department(department: Department, answer: Answer, variant: Variant) -> dict[str, int]:
    visits, used = visits_in(department, answer, variant.scans_stretch), Counter[str]()
    for patient, injection, scan, end, quantity in visits:
        if not patient.shortest_wait <= scan - injection - patient.injection <= patient.longest_wait:
            raise InvalidSolution(f"{patient.name} waits {scan - injection - patient.injection} minutes")
        if end > department.minutes:
            raise InvalidSolution(f"the scan of {patient.name} ends after the day")
        used[patient.tracer] += quantity
    injections = ((each.injection, each.injection + each.patient.injection, 1) for each in visits)
    if (time := first_overload(injections, department.injection_rooms)) is not None:
        raise InvalidSolution(f"there are too many injections at minute {time}")
    for scanner in department.scanners:
        scans = ((each.scan, each.end, 1) for each in visits if each.patient.scanner == scanner.name)
        if (time := first_overload(scans, scanner.count)) is not None:
            raise InvalidSolution(f"{scanner.name} is overloaded at minute {time}")
    for tracer in department.tracers:
        if variant.stocks_bind and used[tracer.name] > tracer.stock:
            raise InvalidSolution(f"the doses take {used[tracer.name]} of {tracer.name}, above its stock")
    return {
        "makespan": max(visit.end for visit in visits),
        "tracer": sum(tracer.weight * used[tracer.name] for tracer in department.tracers),
    }
