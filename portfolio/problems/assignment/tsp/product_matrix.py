from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

from pydantic import Field

from portfolio.problems.assignment.tsp.checker import tour_legs
from portfolio.problems.assignment.tsp.data import MAX_CITIES
from portfolio.problems.assignment.tsp.model import formulate_tour
from portfolio.problems.base import Answer, Formulation, Problem, problem
from portfolio.problems.common.json_files import VERSION, read_versioned, write_json
from solver_core import ResourceCostAllDifferent
from solver_core.options import Options

MAX_FACTOR = 10**6


@dataclass(frozen=True)
class Factors:
    consumptions: tuple[int, ...]
    prices: tuple[int, ...]


class FactorsOptions(Options):
    cities: int = Field(20, ge=1, le=MAX_CITIES)
    max_factor: int = Field(100, ge=1, le=MAX_FACTOR)


@problem
class ProductMatrix(Problem[Factors]):
    """Product-matrix TSP: going from i to j costs the consumption of i times the price of j."""

    name = "pmtsp"
    constraints = ("resource-cost", "alldifferent")
    default_propagators = ("alldifferent.forward-checking",)
    default_search = "cos"
    suffix = ".json"
    generator_options = FactorsOptions

    def read(self, text: str, path: Path) -> Iterator[tuple[None, Factors]]:
        document = read_versioned(text, path, ["consumptions", "prices"])
        consumptions = document["consumptions"].numbers(high=MAX_FACTOR)
        if not 1 <= len(consumptions) <= MAX_CITIES:
            raise document["consumptions"].error(f"the number of cities must be from 1 to {MAX_CITIES:,}")
        prices = document["prices"].numbers(len(consumptions), high=MAX_FACTOR)
        yield None, Factors(tuple(consumptions), tuple(prices))

    def write(self, factors: Factors) -> str:
        return write_json(version=VERSION, consumptions=factors.consumptions, prices=factors.prices)

    def generate(self, options: FactorsOptions, random: Random) -> Factors:
        return Factors(
            *(tuple(random.choices(range(1, options.max_factor + 1), k=options.cities)) for _ in range(2))
        )

    def formulate(self, factors: Factors, options: Options) -> Formulation:
        """A search that tries first variables and low values first sends the hungriest to the cheapest."""
        cities = sorted(range(len(factors.prices)), key=factors.prices.__getitem__)
        consumptions, prices = (
            [each[city] for city in cities] for each in (factors.consumptions, factors.prices)
        )
        formulation = formulate_tour(
            cities,
            sum(consumptions) * max(prices),
            lambda successors, length: ResourceCostAllDifferent(successors, consumptions, prices, length),
        )
        consumption_of = dict(zip(formulation.model.decisions, consumptions, strict=True))
        formulation.model.branch_on(sorted(consumption_of, key=lambda x: -consumption_of[x]))
        return formulation

    def check(self, factors: Factors, answer: Answer) -> int:
        return sum(
            factors.consumptions[i] * factors.prices[j] for i, j in tour_legs(answer, len(factors.prices))
        )
