from itertools import pairwise
from typing import NamedTuple

from portfolio.problems.industrial.planning.problem import Draft
from portfolio.problems.industrial.steel_casting.data import Batch, Steelworks
from solver_core import Bill, Expression, IntVar, Model, Task, Unary


class Route(NamedTuple):
    furnace: Task
    ladle: Task
    aod: Task | None
    caster: Task


def draft_steelworks(works: Steelworks) -> Draft:
    model, routes = Model(horizon=len(works.prices)), []
    uses_aod, last_cast = {program.name: program.aod for program in works.programs}, dict[str, Task]()
    for batch in works.batches:
        routes.append(route := _route(model, works, batch, uses_aod[batch.program]))
        if batch.program in last_cast:
            _chain(model, last_cast[batch.program], route.caster)
        last_cast[batch.program] = route.caster
    for machine in zip(*routes, strict=True):
        model.add(Unary(filter(None, machine)))
    model.branch_on(task.start for route in routes for task in route if task)

    def bill(tasks: list[Task], profiles: list[tuple[int, ...]]) -> IntVar:
        energy = sum(map(sum, profiles))
        total = model.derived_var(energy * min(works.prices), energy * max(works.prices))
        model.add(Bill([task.start for task in tasks], profiles, works.prices, total))
        return total

    def energy() -> Expression:
        furnace = bill([route.furnace for route in routes], [batch.furnace for batch in works.batches])
        return furnace + bill([route.ladle for route in routes], [works.ladle] * len(routes))

    answer = {
        "furnace": [route.furnace.start for route in routes],
        "aod": [(route.aod or route.caster).start for route in routes],
        "caster": [route.caster.start for route in routes],
    }
    return Draft(model, {"energy": energy}, answer)


def _route(model: Model, works: Steelworks, batch: Batch, uses_aod: bool) -> Route:
    """The ladle and the AOD may keep a batch for longer than they work on it."""
    work = len(works.ladle) + works.aod * uses_aod
    transit = work * works.longest_transit // 100

    def stocking(slots: int) -> Task:
        return model.task(model.derived_var(slots, slots + transit - work))

    furnace, ladle = model.task(len(batch.furnace)), stocking(len(works.ladle))
    aod, caster = stocking(works.aod) if uses_aod else None, model.task(batch.casting)
    _chain(model, *filter(None, (furnace, ladle, aod, caster)))
    model.add(caster.start <= furnace.end + transit)
    return Route(furnace, ladle, aod, caster)


def _chain(model: Model, *tasks: Task) -> None:
    for earlier, later in pairwise(tasks):
        model.add(earlier.end <= later.start, later.start <= earlier.end)
