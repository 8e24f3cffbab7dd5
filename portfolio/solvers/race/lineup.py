"""Who races."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import cycle
from typing import Any

from portfolio.problems.base import Problem
from portfolio.solvers.settings import merged_options, settings_for
from portfolio.spec.config import SolverConfig
from portfolio.spec.run import Run
from portfolio.spec.settings import NATIVE, Settings
from solver_core.errors import ModelError, within

MOST_RACERS = 1024
SEED_STRIDE = 1_000_003  # so that the races of neighbouring seeds share no racer

Lineup = dict[str, Settings]


def settled(problem: Problem[Any], solvers: Mapping[str, SolverConfig], model: dict[str, Any]) -> Lineup:
    """With no solvers: `auto` aimed at proofs, aimed at solutions, and as it is, after the problem's own."""
    if not solvers:
        aims = {f"auto-{aim}": {"name": "auto", "aim": aim} for aim in ("proof", "solutions")}
        own = settings_for(problem, SolverConfig(model=model)).search
        searches = aims | {"auto": own} if own["name"] == "auto" else {own["name"]: own} | aims
        solvers = {name: SolverConfig(search=search) for name, search in searches.items()}
    lineup = {}
    for name, solver in solvers.items():
        with within("lineup"), within(name):
            merged = solver.model_copy(update={"model": merged_options(model, solver.model)})
            lineup[name] = settings_for(problem, merged)
    return lineup


def obstacle_to_racing(settings: Settings, variant: str | None) -> str | None:
    if settings.engine != NATIVE:
        return f"the engine {settings.engine} cannot take news while it searches"
    if settings.all_solutions:
        return "it counts solutions"
    return None if settings.variant == variant else "it solves another variant of the problem"


def racer_runs(race: Run, lineup: Lineup) -> list[Run]:
    """One per CPU, going round the line-up with new seeds. They divide the race's limits evenly."""
    for name, settings in lineup.items():
        if obstacle := obstacle_to_racing(settings, race.settings.variant):
            raise ModelError(f"{name} cannot race: {obstacle}", ("lineup", name))
    limits, count = race.limits, race.cpus
    shares = {
        "time": limits.time and limits.time / count,
        "backtracks": limits.backtracks and max(1, limits.backtracks // count),
    }
    runs = []
    for lane, (name, settings) in zip(range(count), cycle(lineup.items())):
        lap = lane // len(lineup)
        runs.append(
            replace(
                race,
                solver=f"{name}#{lap + 1}" if lap else name,
                settings=settings,
                seed=race.seed + lane * SEED_STRIDE,
                limits=limits.model_copy(update=shares),
            )
        )
    return runs
