"""An experiment scaled down, to try it out and to learn what it will cost."""

import math
from dataclasses import replace
from pathlib import Path

from portfolio.errors import InputError
from portfolio.experiment.plan import Plan, load_plan
from portfolio.experiment.study import LIMIT_WITHOUT_TIME
from portfolio.spec.config import Config, ReplayOptions

FEWEST_INSTANCES = 6  # on fewer, no difference is significant


def load_pilot(path: Path, factor: float) -> Plan:
    """Its limits shrink by the factor, and its instances, taken evenly from all, by the square root."""
    if not 0 < factor < 1:
        raise InputError(f"--pilot takes a number between 0 and 1, such as 0.01, not {factor:g}")
    plan = load_plan(path, lambda config: _scaled(config, factor))
    total = len(plan.instances)
    count = min(total, max(FEWEST_INSTANCES, math.ceil(total * math.sqrt(factor) - 1e-9)))
    return replace(
        plan,
        name=f"{plan.name}-pilot-{factor:g}",
        instances=[plan.instances[(2 * k + 1) * total // (2 * count)] for k in range(count)],
        pilot={"factor": factor, "of_instances": total},
    )


def _scaled(config: Config, factor: float) -> Config:
    time, backtracks, replay = config.limits.time, config.limits.backtracks, config.replay
    limits = {"time": time and time * factor, "backtracks": backtracks and math.ceil(backtracks * factor)}
    if config.mode == "replay":
        replay = replay or ReplayOptions()
        if seconds := replay.time or (None if time else LIMIT_WITHOUT_TIME):  # else it follows `limits.time`
            replay = replay.model_copy(update={"time": seconds * factor})
    return config.model_copy(update={"limits": config.limits.model_copy(update=limits), "replay": replay})
