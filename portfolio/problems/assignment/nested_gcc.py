from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

from pydantic import Field

from portfolio.problems.base import Answer, Formulation, InvalidSolution, Problem, problem
from portfolio.problems.common.checking import whole_numbers
from portfolio.problems.common.json_files import VERSION, read_versioned, write_json
from solver_core import Element, Expression, Model, NestedGCC
from solver_core.options import Options

MAX_PERIODS, MAX_VALUES, MAX_FACTOR = 5000, 1000, 10**6


@dataclass(frozen=True)
class Periods:
    costs: tuple[int, ...]  # per period
    weights: tuple[int, ...]  # per value
    bounds: tuple[tuple[int, ...], ...]  # value, length of the prefix, fewest and most occurrences


class PeriodsOptions(Options):
    variables: int = Field(20, ge=1, le=MAX_PERIODS)
    values: int = Field(5, ge=1, le=MAX_VALUES)
    bounds: int = Field(20, ge=0, le=100_000)
    slack: int = Field(2, ge=0)  # the most by which a bound differs from a hidden solution's count


@problem
class RandomNestedGCC(Problem[Periods]):
    """A value per period under bounds on prefixes, minimising cost times weight (Dejemeppe 2016)."""

    name = "nested-gcc"
    constraints = ("nested-gcc",)
    suffix = ".json"
    generator_options = PeriodsOptions

    def read(self, text: str, path: Path) -> Iterator[tuple[None, Periods]]:
        document = read_versioned(text, path, ["costs", "weights", "bounds"])
        costs, weights = (tuple(document[key].numbers(high=MAX_FACTOR)) for key in ("costs", "weights"))
        for key, count, most in ("costs", len(costs), MAX_PERIODS), ("weights", len(weights), MAX_VALUES):
            if not 1 <= count <= most:
                raise document[key].error(f"expected from 1 to {most:,} {key}, found {count:,}")
        bounds = []
        for bound in document["bounds"].items():
            value, length, low, high = bound.items(4)
            bounds.append(
                (value.whole(0, len(weights) - 1), length.whole(0, len(costs)), low.whole(), high.whole())
            )
        yield None, Periods(costs, weights, tuple(bounds))

    def write(self, periods: Periods) -> str:
        return write_json(
            version=VERSION, costs=periods.costs, weights=periods.weights, bounds=periods.bounds
        )

    def generate(self, options: PeriodsOptions, random: Random) -> Periods:
        """The thesis gives no magnitudes. Here they come from a hidden solution, so none is infeasible."""
        hidden, bounds = random.choices(range(options.values), k=options.variables), []
        for _ in range(options.bounds):
            value, length = random.randrange(options.values), random.randint(1, options.variables)
            count, slack = hidden[:length].count(value), random.randint(0, options.slack)
            low, high = random.choice([(max(0, count - slack), length), (0, min(length, count + slack))])
            bounds.append((value, length, low, high))
        costs, weights = (
            random.choices(range(1, 101), k=size) for size in (options.variables, options.values)
        )
        return Periods(tuple(costs), tuple(weights), tuple(bounds))

    def formulate(self, periods: Periods, options: Options) -> Formulation:
        model, weights, terms = Model(), periods.weights, []
        values = [model.int_var(0, len(weights) - 1) for _ in periods.costs]
        model.add(NestedGCC(values, periods.bounds))
        for x, cost in zip(values, periods.costs, strict=True):
            terms.append((cost, model.int_var(min(weights), max(weights))))
            model.add(Element(weights, x, terms[-1][1]))
        model.branch_on(values)
        model.minimize(Expression(terms))
        return Formulation(model, lambda solution: {"values": [solution[x] for x in values]})

    def check(self, periods: Periods, answer: Answer) -> int:
        values = whole_numbers(answer, "values", len(periods.costs), range(len(periods.weights)))
        for value, length, low, high in periods.bounds:
            if not low <= (count := values[:length].count(value)) <= high:
                raise InvalidSolution(
                    f"{value} occurs {count} times in {length} periods, not {low} to {high}"
                )
        return sum(cost * periods.weights[value] for cost, value in zip(periods.costs, values, strict=True))
