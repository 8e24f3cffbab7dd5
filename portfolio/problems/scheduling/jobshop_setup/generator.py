"""Setup times added to Taillard's job shops, after Dejemeppe (2016) and Van Cauwelaert (2018)."""

from random import Random
from statistics import mean
from typing import Literal, Self

from pydantic import Field, model_validator

from portfolio.problems.scheduling.jobshop.data import Shop
from portfolio.problems.scheduling.jobshop.generator import ShopOptions, generate_shop
from portfolio.problems.scheduling.jobshop_setup.data import MAX_FAMILIES, SetupShop
from solver_core.errors import ModelError
from solver_core.propagators.unary.transitions import without_shortcuts

CYCLE_STEP = 10


class SetupOptions(ShopOptions):
    jobs: int = Field(10, ge=1, le=MAX_FAMILIES)
    machines: int = Field(5, ge=1, le=100)
    families: int | None = Field(None, ge=1, le=MAX_FAMILIES)  # if left out, as many as jobs
    setups: Literal["uniform", "cyclic"] = "uniform"
    low: int = Field(50, ge=0, le=10_000)  # uniform setups, in percent of the mean duration
    high: int = Field(100, ge=0, le=10_000)

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.low > self.high:
            raise ModelError(f"low is {self.low}, above high, which is {self.high}")
        return self


def generate_setup_shop(options: SetupOptions, random: Random) -> SetupShop:
    shop = generate_shop(options, random)
    if options.setups == "cyclic":
        return _cyclic(shop, options.families or options.jobs)
    count, unit = options.families or options.jobs, mean(time for job in shop.jobs for _, time in job) / 100
    low, high = round(options.low * unit), round(options.high * unit)
    drawn = [[random.randint(low, high) * (f != g) for g in range(count)] for f in range(count)]
    if options.families:
        families = [random.randrange(count) for job in shop.jobs for _ in job]
    else:  # each operation of a machine has a family of its own, dealt afresh for each machine
        dealt = [random.sample(range(count), count) for _ in range(shop.machines)]
        families = [dealt[machine][j] for j, job in enumerate(shop.jobs) for machine, _ in job]
    return SetupShop(
        shop, tuple(families), (0,) * count, tuple(map(tuple, without_shortcuts(drawn).tolist()))
    )


def _cyclic(shop: Shop, count: int) -> SetupShop:
    """As in Brucker and Thiele's t2-ps files: a job has one family, and setups turn a wheel forward."""
    families = tuple(j % count for j, job in enumerate(shop.jobs) for _ in job)
    setups = tuple(tuple(CYCLE_STEP * ((g - f) % count) for g in range(count)) for f in range(count))
    return SetupShop(shop, families, tuple(CYCLE_STEP * (f + 1) for f in range(count)), setups)
