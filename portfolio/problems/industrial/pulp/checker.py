from collections import Counter

from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.common.checking import first_overload, whole_numbers
from portfolio.problems.industrial.pulp.data import PulpStage


def levels_of(stage: PulpStage, spills: list[int]) -> list[int]:
    """The tank's, after all that happens at each step, and at the end of the last."""
    arrivals, level, levels = Counter(spill + stage.spilling for spill in spills), stage.tank.initial, []
    for step in range(stage.steps + 1):
        level += stage.batch * arrivals[step]
        level -= stage.draws[step // stage.steps_per_hour] if step < stage.steps else 0
        levels.append(level)
    return levels


def check_stage(stage: PulpStage, answer: Answer) -> dict[str, int]:
    mixes, spills = (
        whole_numbers(answer, key, len(stage.due), range(stage.steps)) for key in ("mixes", "spills")
    )
    for number, (mix, spill, due) in enumerate(zip(mixes, spills, stage.due, strict=True), 1):
        if not mix + stage.mixing <= spill <= min(due, stage.steps) - stage.spilling:
            raise InvalidSolution(f"batch {number} is spilled before it is mixed, or too late")
    held = ((mix, spill + stage.spilling, 1) for mix, spill in zip(mixes, spills, strict=True))
    if (step := first_overload(held, stage.pulpers)) is not None:
        raise InvalidSolution(f"no pulper is free at step {step}")
    for step, level in enumerate(levels_of(stage, spills)):
        if not stage.tank.lowest <= level <= stage.tank.highest:
            raise InvalidSolution(f"the tank holds {level} at step {step}")
    steps = (step for mix in mixes for step in range(mix, mix + stage.mixing))
    return {"energy": stage.power * sum(stage.prices[step // stage.steps_per_hour] for step in steps)}
