import math
from collections.abc import Callable
from decimal import Context, Decimal
from functools import cache, partial

from portfolio.problems.industrial.nuclear_medicine.data import Department, Patient, Tracer, Variant
from portfolio.problems.industrial.planning.problem import Draft
from solver_core import Cumulative, Expression, IntVar, Model, Task, Unary, View, ViewSum

EXACT = Context(prec=60)  # floats would round some quantities differently from one machine to the next


@cache
def _growth(half_life: int, minute: int) -> Decimal:
    return EXACT.power(2, EXACT.divide(minute, half_life))


def _quantity(dose: int, half_life: int, minute: int) -> int:
    """How much of the morning's stock a dose takes at this minute."""
    return math.ceil(EXACT.multiply(dose, _growth(half_life, minute)))


def _scan_length(patient: Patient, wait: int) -> int:
    return patient.scan + -(-patient.stretch * wait // 100)


def draft_department(department: Department, variant: Variant) -> Draft:
    model = Model(horizon=department.minutes)
    visits = [_visit(model, patient, variant) for patient in department.patients]
    model.branch_on(task.start for visit in visits for task in visit)
    injections, scans = ([visit[k] for visit in visits] for k in (0, 1))
    _share(model, injections, department.injection_rooms)
    for scanner in department.scanners:
        own = zip(scans, department.patients, strict=True)
        _share(model, [scan for scan, patient in own if patient.scanner == scanner.name], scanner.count)

    @cache
    def consumption() -> Expression:
        total = Expression()
        for tracer in department.tracers:
            own = zip(department.patients, injections, strict=True)
            doses = [(patient.dose, task.start) for patient, task in own if patient.tracer == tracer.name]
            total += tracer.weight * _used(model, tracer, doses, variant.stocks_bind)
        return total

    if variant.stocks_bind:
        consumption()
    criteria: dict[str, Callable[[], Expression]] = {
        "makespan": lambda: model.maximum(scan.end for scan in scans),
        "tracer": consumption,
    }
    answer = {"injections": [task.start for task in injections], "scans": [task.start for task in scans]}
    return Draft(model, criteria, answer)


def _visit(model: Model, patient: Patient, variant: Variant) -> tuple[Task, Task]:
    injection = model.task(patient.injection)
    if variant.scans_stretch:
        wait = model.derived_var(patient.shortest_wait, patient.longest_wait)
        stretched = View(wait, partial(_scan_length, patient))
        length = model.derived_var(*stretched.bounds())
        scan = model.task(length)
        model.add(injection.end + wait == scan.start, ViewSum([stretched], length))
    else:
        scan = model.task(_scan_length(patient, patient.shortest_wait))
    model.add(
        injection.before(scan, patient.shortest_wait), scan.start <= injection.end + patient.longest_wait
    )
    return injection, scan


def _share(model: Model, tasks: list[Task], count: int) -> None:
    model.add(Unary(tasks) if count == 1 else Cumulative(tasks, [1] * len(tasks), count))


def _used(model: Model, tracer: Tracer, doses: list[tuple[int, IntVar]], is_limited: bool) -> IntVar:
    """Under a limit, larger quantities need not be told apart, and could overflow."""
    cap = tracer.stock + 1 if is_limited else math.inf

    def quantity(dose: int, minute: int) -> int:
        return int(min(cap, _quantity(dose, tracer.half_life, minute)))

    views = [View(start, partial(quantity, dose)) for dose, start in doses]
    used = model.derived_var(0, tracer.stock if is_limited else sum(view.bounds()[1] for view in views))
    model.add(ViewSum(views, used))
    return used
