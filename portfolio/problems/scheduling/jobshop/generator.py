"""Taillard's generator (1993): his seeds give his instances."""

from random import Random

from pydantic import Field

from portfolio.problems.scheduling.jobshop.data import Shop
from solver_core.options import Options

MODULUS = 2**31 - 1


class ShopOptions(Options):
    jobs: int = Field(10, ge=1, le=10_000)
    machines: int = Field(10, ge=1, le=100)
    time_seed: int | None = Field(None, ge=1, lt=MODULUS)  # drawn from the seed if left out
    machine_seed: int | None = Field(None, ge=1, lt=MODULUS)


class TaillardRandom:
    def __init__(self, seed: int) -> None:
        self._state = seed

    def between(self, low: int, high: int) -> int:
        self._state = self._state * 16807 % MODULUS
        return low + self._state * (high - low + 1) // MODULUS


def generate_shop(options: ShopOptions, random: Random) -> Shop:
    times = TaillardRandom(options.time_seed or random.randrange(1, MODULUS))
    routes = TaillardRandom(options.machine_seed or random.randrange(1, MODULUS))
    jobs = []
    for _ in range(options.jobs):
        route = list(range(options.machines))
        for k in range(options.machines):
            other = routes.between(k, options.machines - 1)
            route[k], route[other] = route[other], route[k]
        jobs.append(tuple((machine, times.between(1, 99)) for machine in route))
    return Shop(options.machines, tuple(jobs))
