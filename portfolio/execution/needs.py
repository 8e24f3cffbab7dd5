"""What a node must have for the solvers of a plan, besides portfolio."""

from collections.abc import Container
from typing import Any, NamedTuple

from portfolio.experiment.plan import Plan
from portfolio.solvers.base import BACKENDS
from portfolio.spec.settings import NATIVE


class Need(NamedTuple):
    solver: str
    engine: str
    options: dict[str, Any]


def needs_of(plan: Plan, solvers: Container[str]) -> list[Need]:
    return [
        Need(name, settings.engine, settings.options or {})
        for name, settings in plan.solvers.items()
        if name in solvers and settings.engine != NATIVE and settings.engine in BACKENDS
    ]


def lacks(needs: list[Need]) -> list[str]:
    """Of this machine, once the plug-ins are loaded."""
    found = ((need.solver, BACKENDS[need.engine].lack(need.options)) for need in needs)
    return [f"cannot run {solver}: {lack}" for solver, lack in found if lack]
