"""The thesis gives the steps, the pulpers and the size of a batch. Levels, draws and prices are ours."""

from itertools import accumulate
from random import Random

from pydantic import Field

from portfolio.problems.industrial.planning.prices import hourly_prices
from portfolio.problems.industrial.pulp.data import PulpStage, Tank
from solver_core.options import Options

STEPS_PER_HOUR = 12
TANK, BATCH = Tank(initial=1000, lowest=200, highest=2000), 350  # two tanks of 1,000 as one


class PulpOptions(Options):
    hours: int = Field(24, ge=2, le=400)


def random_stage(options: PulpOptions, random: Random) -> PulpStage:
    """There are just enough batches, and each is due at the step that cannot do without it."""
    draws = [random.randint(40, 50) for _ in range(options.hours)]
    due: list[int] = []
    for step, drawn in enumerate(accumulate(draw for draw in draws for _ in range(STEPS_PER_HOUR))):
        if TANK.initial + BATCH * len(due) - drawn < TANK.lowest:
            due.append(step)
    return PulpStage(
        version=1,
        pulpers=2,
        mixing=4,
        spilling=1,
        batch=BATCH,
        power=5,
        tank=TANK,
        steps_per_hour=STEPS_PER_HOUR,
        prices=tuple(hourly_prices(options.hours, random)),
        draws=tuple(draws),
        due=tuple(due),
    )
