from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from random import Random

from pydantic import Field

from portfolio.problems.base import Answer, Formulation, InvalidSolution, Problem, problem
from portfolio.problems.common.checking import whole_numbers
from portfolio.problems.common.json_files import write_json
from portfolio.reading.json_values import JsonValue, read_json
from solver_core import AllDiffPrec, Model
from solver_core.options import Options

MAX_SIZE = 5000
MAX_VALUE = 999_999
DRAWS = 100


@dataclass(frozen=True)
class OrderedValues:
    domains: tuple[tuple[int, ...], ...]
    precedences: tuple[tuple[int, int], ...]


class OrderedValuesOptions(Options):
    size: int = Field(50, ge=2, le=300)
    density: float = Field(0.5, gt=0, le=1)  # the share of the values between its bounds that a domain has
    precedence: float = Field(0.2, ge=0, le=1)  # the chance of an arc, for each pair


def _draw(options: OrderedValuesOptions, random: Random) -> OrderedValues:
    """In topological order."""
    size = options.size
    ceiling = size + random.randint(1, size - 1) * size // 10
    highs = sorted(random.randint(size, ceiling) for _ in range(size))
    lows = sorted(random.randrange(max(1, high // 10)) for high in highs)
    ranges = [range(low, high + 1) for low, high in zip(lows, highs, strict=True)]
    domains = (random.sample(values, max(1, round(options.density * len(values)))) for values in ranges)
    arcs = (pair for pair in combinations(range(size), 2) if random.random() < options.precedence)
    return OrderedValues(tuple(tuple(sorted(values)) for values in domains), tuple(arcs))


def _precedences_fit(drawn: OrderedValues) -> bool:
    earliest = [values[0] for values in drawn.domains]
    for i, j in drawn.precedences:
        later = next((value for value in drawn.domains[j] if value > earliest[i]), None)
        if later is None:
            return False
        earliest[j] = max(earliest[j], later)
    return True


def _neighbours(lists: JsonValue, size: int) -> Iterator[tuple[int, int]]:
    for i, listed in enumerate(lists.items(size)):
        for j in listed.numbers(high=size - 1):
            if i == j:
                raise listed.error(f"variable {i} cannot precede itself")
            yield i, j


@problem
class AllDiffPrecProblem(Problem[OrderedValues]):
    """Different values under precedences, minimising the largest (Godet 2021)."""

    name = "alldiffprec"
    constraints = ("alldiffprec",)
    default_propagators = ("alldiffprec.godet-bc",)
    default_search = "static"
    suffix = ".json"
    generator_options = OrderedValuesOptions

    def read(self, text: str, path: Path) -> Iterator[tuple[None, OrderedValues]]:
        document = read_json(text, path)
        document.allow_only(["name", "size", "domains", "ancestors", "descendants"])
        size = document["size"].whole(1, MAX_SIZE)
        domains = []
        for listed in document["domains"].items(size):
            domains.append(tuple(sorted(set(listed.numbers(high=MAX_VALUE)))))
            if not domains[-1]:
                raise listed.error(f"the domain of variable {len(domains) - 1} is empty")
        arcs = set(_neighbours(document["descendants"], size))
        if one_sided := arcs ^ {(i, j) for j, i in _neighbours(document["ancestors"], size)}:
            i, j = min(one_sided)
            raise document["ancestors"].error(
                f"ancestors and descendants disagree on whether {i} precedes {j}"
            )
        yield None, OrderedValues(tuple(domains), tuple(sorted(arcs)))

    def write(self, data: OrderedValues) -> str:
        ancestors, descendants = ([list[int]() for _ in data.domains] for _ in range(2))
        for i, j in data.precedences:
            descendants[i].append(j)
            ancestors[j].append(i)
        return write_json(
            size=len(data.domains), ancestors=ancestors, descendants=descendants, domains=data.domains
        )

    def generate(self, options: OrderedValuesOptions, random: Random) -> OrderedValues:
        """Like Godet's. A draw that the precedences alone refute is repeated, up to a limit."""
        for _ in range(DRAWS):
            if _precedences_fit(drawn := _draw(options, random)):
                break
        order = random.sample(range(options.size), options.size)
        place = {old: new for new, old in enumerate(order)}
        arcs = sorted((place[i], place[j]) for i, j in drawn.precedences)
        return OrderedValues(tuple(drawn.domains[old] for old in order), tuple(arcs))

    def formulate(self, data: OrderedValues, options: Options) -> Formulation:
        model = Model()
        variables = [model.int_var_from(values) for values in data.domains]
        model.add(AllDiffPrec(variables, data.precedences))
        model.minimize(model.maximum(variables))
        return Formulation(model, lambda solution: {"values": [solution[x] for x in variables]})

    def check(self, data: OrderedValues, answer: Answer) -> int:
        values = whole_numbers(answer, "values", len(data.domains))
        for i, (value, domain) in enumerate(zip(values, data.domains, strict=True)):
            if value not in domain:
                raise InvalidSolution(f"variable {i} cannot take the value {value}")
        if len(set(values)) < len(values):
            raise InvalidSolution("two variables take the same value")
        for i, j in data.precedences:
            if values[i] > values[j]:
                raise InvalidSolution(f"variable {i} must be below variable {j}")
        return max(values)
