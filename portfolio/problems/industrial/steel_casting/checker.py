from operator import mul

from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.common.checking import first_overlap, whole_numbers
from portfolio.problems.industrial.steel_casting.data import Steelworks

MACHINES = ("furnace", "ladle", "aod", "caster")


def stays_in(works: Steelworks, answer: Answer) -> list[dict[str, tuple[int, int]]]:
    """Per batch and machine. Each stay lasts until the next begins; one that is skipped is empty."""
    starts = (whole_numbers(answer, key, len(works.batches)) for key in ("furnace", "aod", "caster"))
    stays = []
    for batch, furnace, aod, caster in zip(works.batches, *starts, strict=True):
        times = furnace, furnace + len(batch.furnace), aod, caster, caster + batch.casting
        stays.append({machine: (times[k], times[k + 1]) for k, machine in enumerate(MACHINES)})
    return stays


def check_steelworks(works: Steelworks, answer: Answer) -> dict[str, int]:
    stays, with_aod = stays_in(works, answer), {program.name for program in works.programs if program.aod}
    caster_free: dict[str, int] = {}
    energy = 0
    for number, (batch, stay) in enumerate(zip(works.batches, stays, strict=True), 1):
        in_ladle, in_aod = (end - start for start, end in (stay["ladle"], stay["aod"]))
        needs_aod = works.aod if batch.program in with_aod else 0
        if stay["furnace"][0] < 0 or stay["caster"][1] > len(works.prices):
            raise InvalidSolution(f"batch {number} lies outside the horizon")
        if in_ladle < len(works.ladle) or in_aod < needs_aod or (in_aod and not needs_aod):
            raise InvalidSolution(f"batch {number} has {in_ladle} slots in the ladle and {in_aod} in the AOD")
        if 100 * (in_ladle + in_aod) > works.longest_transit * (len(works.ladle) + needs_aod):
            raise InvalidSolution(f"batch {number} takes too long from the furnace to the caster")
        if caster_free.get(batch.program, stay["caster"][0]) != stay["caster"][0]:
            raise InvalidSolution(f"the casting of {batch.program} is interrupted before batch {number}")
        caster_free[batch.program] = stay["caster"][1]
        energy += sum(map(mul, batch.furnace + works.ladle, works.prices[stay["furnace"][0] :]))
    for machine in MACHINES:
        if (slot := first_overlap(stay[machine] for stay in stays)) is not None:
            raise InvalidSolution(f"the {machine} holds two batches in slot {slot}")
    return {"energy": energy}
