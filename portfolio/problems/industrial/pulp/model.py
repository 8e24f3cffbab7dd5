from itertools import pairwise

from portfolio.problems.industrial.planning.problem import Draft, entry_at
from portfolio.problems.industrial.pulp.data import PulpStage
from solver_core import Cumulative, Expression, Model, Reservoir


def draft_stage(stage: PulpStage) -> Draft:
    model, batches = Model(horizon=stage.steps), []
    for due in stage.due:
        deadline = min(due, stage.steps)
        batches.append((model.task(stage.mixing, 0, deadline), model.task(stage.spilling, 0, deadline)))
    mixes, spills = ([batch[k] for batch in batches] for k in (0, 1))
    model.add(*(mix.before(spill) for mix, spill in batches))
    # Batches are alike, so sorting the mixes and the spills of any plan gives one that is as good.
    model.add(*(a.start <= b.start for tasks in (mixes, spills) for a, b in pairwise(tasks)))
    held = [model.span(mix, spill, stage.mixing + stage.spilling) for mix, spill in batches]
    model.add(Cumulative(held, [1] * len(held), stage.pulpers))
    draws = [(step, -stage.draws[step // stage.steps_per_hour]) for step in range(stage.steps)]
    tank, fills = stage.tank, [(spill.end, stage.batch) for spill in spills]
    model.add(Reservoir([*fills, *draws], tank.lowest, tank.highest, tank.initial))

    def energy() -> Expression:
        prices = [price for price in stage.prices for _ in range(stage.steps_per_hour)]
        costs = [stage.power * sum(prices[start : start + stage.mixing]) for start in range(stage.steps)]
        return Expression((1, entry_at(model, costs, mix.start)) for mix in mixes)

    answer = {"mixes": [mix.start for mix in mixes], "spills": [spill.start for spill in spills]}
    return Draft(model, {"energy": energy}, answer)
