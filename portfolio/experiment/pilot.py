"""An experiment scaled down, to try it out and to learn what it will cost."""

import math
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from random import Random

from portfolio.errors import InputError
from portfolio.experiment.instances import Instance
from portfolio.experiment.plan import Plan, load_plan
from portfolio.experiment.study import LIMIT_WITHOUT_TIME
from portfolio.spec.config import Config, ReplayOptions

FEWEST_INSTANCES = 6  # on fewer, no difference is significant


def load_pilot(path: Path, factor: float, instances: int | None = None) -> Plan:
    """Its limits shrink by the factor, and its number of instances, unless given, by the square root."""
    if not 0 < factor < 1:
        raise InputError(f"--pilot takes a number between 0 and 1, such as 0.01, not {factor:g}")
    scale: dict[str, float] = {"factor": factor}

    def sample(found: list[Instance]) -> list[Instance]:
        """One from each stretch, at random: a fixed stride could meet only one value of a swept option."""
        total = scale["of_instances"] = len(found)
        count = min(total, instances or max(FEWEST_INSTANCES, math.ceil(total * math.sqrt(factor) - 1e-9)))
        random, edges = Random(0), [k * total // count for k in range(count + 1)]
        return [random.choice(found[first:last]) for first, last in pairwise(edges)]

    plan = load_plan(path, lambda config: _scaled(config, factor), sample)
    return replace(plan, name=f"{plan.name}-pilot-{factor:g}", pilot=scale)


def _scaled(config: Config, factor: float) -> Config:
    time, backtracks, replay = config.limits.time, config.limits.backtracks, config.replay
    limits = {"time": time and time * factor, "backtracks": backtracks and math.ceil(backtracks * factor)}
    if config.mode == "replay":
        replay = replay or ReplayOptions()
        if seconds := replay.time or (None if time else LIMIT_WITHOUT_TIME):  # else it follows `limits.time`
            replay = replay.model_copy(update={"time": seconds * factor})
    scaled = {"limits": config.limits.model_copy(update=limits), "min_baseline": config.min_baseline * factor}
    return config.model_copy(update=scaled | {"replay": replay})
