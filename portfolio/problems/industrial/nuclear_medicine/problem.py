from collections.abc import Mapping
from itertools import accumulate
from random import Random
from typing import Any

from portfolio.problems.base import Answer, problem
from portfolio.problems.industrial.nuclear_medicine.checker import check_department, visits_in
from portfolio.problems.industrial.nuclear_medicine.data import Department, Variant
from portfolio.problems.industrial.nuclear_medicine.generator import DepartmentOptions, random_department
from portfolio.problems.industrial.nuclear_medicine.model import draft_department
from portfolio.problems.industrial.planning.problem import Draft, Goal, PlanningProblem
from portfolio.problems.picture import Bar, Curve, Picture

OWN_CRITERIA = {"v1": ("makespan",), "v2": ("makespan",), "v3": ("tracer",), "v4": ("makespan", "tracer")}


@problem
class NuclearMedicine(PlanningProblem[Department]):
    """Injections of a decaying tracer, and scans that lengthen with the wait (Dejemeppe 2016)."""

    name = "nuclear-medicine"
    constraints = ("cumulative", "unary")
    default_propagators = ("unary.binary",)
    schema, generator_options, model_options = Department, DepartmentOptions, Variant

    def default_search_for(self, options: Any) -> Mapping[str, Any]:
        return {"name": "lns", "failures": 30, "neighbourhoods": ["variables", "segment", "time-window"]}

    def generate(self, options: DepartmentOptions, random: Random) -> Department:
        return random_department(options, random)

    def goal(self, options: Variant) -> Goal:
        return Goal(minimize=options.minimize or OWN_CRITERIA[options.variant], combine=options.combine)

    def draft(self, department: Department, options: Variant) -> Draft:
        return draft_department(department, options)

    def criteria(self, department: Department, answer: Answer, options: Variant) -> dict[str, int]:
        return check_department(department, answer, options)

    def picture_variant(self, department: Department, answer: Answer, options: Variant) -> Picture:
        visits, bars, curves = visits_in(department, answer, options.scans_stretch), [], []
        for number, (patient, injection, scan, end, _) in enumerate(visits):
            bars.append(Bar("injection", injection, injection + patient.injection, patient.name, number))
            bars.append(Bar(patient.scanner, scan, end, patient.name, number))
        for tracer in department.tracers:
            own = sorted(
                (each.injection, each.quantity) for each in visits if each.patient.tracer == tracer.name
            )
            totals = accumulate(quantity for _, quantity in own)
            curves.append(
                Curve(f"{tracer.name} used", [*zip((time for time, _ in own), totals, strict=True)])
            )
        return Picture(bars, curves, ["injection"], "minute")

    def picture(self, department: Department, answer: Answer) -> Picture:
        return self.picture_variant(department, answer, Variant())
