"""The ranges are those of Van Cauwelaert's section 5.3.3. His prices were real; ours are drawn."""

from random import Random

from pydantic import Field

from portfolio.problems.industrial.planning.prices import hourly_prices
from portfolio.problems.industrial.steel_casting.data import Batch, Program, Steelworks
from solver_core.options import Options

SLOTS_PER_HOUR = 4
FEWEST_BATCHES, MOST_BATCHES = 2, 15
LONGEST_CASTING = 5


class SteelworksOptions(Options):
    slots: int = Field(96, ge=48, le=4000)


def random_steelworks(options: SteelworksOptions, random: Random) -> Steelworks:
    """The caster is busy for 60% to 80% of the slots."""
    room = random.randint(-(-6 * options.slots // 10) + LONGEST_CASTING - 1, 8 * options.slots // 10)
    castings = []
    while room >= LONGEST_CASTING:
        castings.append(random.randint(4, LONGEST_CASTING))
        room -= castings[-1]
    programs: list[Program] = []
    batches = []
    while castings:
        size = random.randint(FEWEST_BATCHES, MOST_BATCHES)
        size = size if len(castings) - size >= FEWEST_BATCHES else len(castings)
        if size <= MOST_BATCHES:
            programs.append(Program(name=f"program {len(programs) + 1}", aod=random.random() < 0.8))
            for _ in range(size):
                furnace = _ramp(random.randint(3, 4), random)
                batches.append(Batch(program=programs[-1].name, furnace=furnace, casting=castings.pop()))
    hours = hourly_prices(-(-options.slots // SLOTS_PER_HOUR), random)
    return Steelworks(
        version=1,
        ladle=_ramp(4, random),
        aod=4,
        prices=tuple(hours[slot // SLOTS_PER_HOUR] + random.randint(-2, 2) for slot in range(options.slots)),
        programs=tuple(programs),
        batches=tuple(batches),
    )


def _ramp(slots: int, random: Random) -> tuple[int, ...]:
    first, rest = sorted(random.sample(range(1, 101), 2))
    return first, *[rest] * (slots - 1)
