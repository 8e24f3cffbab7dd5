from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random

from pydantic import Field

from portfolio.problems.base import Answer, Formulation, InvalidSolution, Problem, problem
from portfolio.problems.common.bin_picture import draw_stacks
from portfolio.problems.common.checking import whole_numbers
from portfolio.problems.picture import Picture
from portfolio.reading.lines import Lines
from solver_core import BinPacking, IntVar, Model, ModelError
from solver_core.options import Options

MAX_ITEMS, MAX_CAPACITY = 10_000, 10**9


@dataclass(frozen=True)
class Items:
    capacity: int
    weights: tuple[int, ...]


class ItemsOptions(Options):
    items: int = Field(50, ge=1, le=MAX_ITEMS)
    capacity: int = Field(100, ge=1, le=MAX_CAPACITY)
    min_weight: int = Field(1, ge=1)
    max_weight: int | None = Field(None, ge=1)  # by default, the capacity


def first_fit(weights: Sequence[int], capacity: int) -> int:
    """The number of bins that it opens."""
    loads: list[int] = []
    for weight in weights:
        j = next((j for j, load in enumerate(loads) if load + weight <= capacity), len(loads))
        loads[j : j + 1] = [sum(loads[j : j + 1]) + weight]
    return len(loads)


@problem
class BinPackingProblem(Problem[Items]):
    """Bin packing, minimising the number of bins."""

    name = "binpacking"
    constraints = ("binpacking",)
    default_search = "static"
    suffix = ".BPP"
    generator_options = ItemsOptions

    def read(self, text: str, path: Path) -> Iterator[tuple[None, Items]]:
        lines = Lines(text, path)

        def take(what: str, low: int, high: int) -> int:
            line = lines.take(what)
            (number,) = line.numbers(what, 1)
            if not low <= number <= high:
                raise line.error(f"{what} must be from {low} to {high:,}, not {number:,}")
            return number

        count, capacity = take("the number of items", 1, MAX_ITEMS), take("the capacity", 1, MAX_CAPACITY)
        weights = tuple(
            take(f"the weight of item {item + 1} of {count}", 0, capacity) for item in range(count)
        )
        lines.expect_end(f"the {count} weights")
        yield None, Items(capacity, weights)

    def write(self, items: Items) -> str:
        return "".join(f"{number}\n" for number in (len(items.weights), items.capacity, *items.weights))

    def generate(self, options: ItemsOptions, random: Random) -> Items:
        heaviest = options.max_weight or options.capacity
        if not options.min_weight <= heaviest <= options.capacity:
            raise ModelError("min_weight, max_weight and capacity must ascend")
        weights = (random.randint(options.min_weight, heaviest) for _ in range(options.items))
        return Items(options.capacity, tuple(sorted(weights, reverse=True)))

    def formulate(self, items: Items, options: Options) -> Formulation:
        """Of the packings that differ only in the names of bins or of equal items, it keeps the first."""
        model, order = Model(), sorted(range(len(items.weights)), key=lambda item: -items.weights[item])
        weights = [items.weights[item] for item in order]
        count = first_fit(weights, items.capacity)
        bins: list[IntVar] = [model.int_var(0, min(k, count - 1)) for k in range(len(weights))]
        last_used = bins[0]
        for k in range(1, len(bins)):
            model.add(bins[k] == k if 2 * weights[k] > items.capacity else bins[k] <= last_used + 1)
            if weights[k] == weights[k - 1]:
                model.add(bins[k - 1] <= bins[k])
            last_used = model.maximum([last_used, bins[k]])
        model.add(BinPacking(bins, weights, [model.int_var(0, items.capacity) for _ in range(count)]))
        model.add(items.capacity * (last_used + 1) >= sum(weights))
        model.branch_on(bins)
        model.minimize(last_used + 1)
        bin_of = dict(zip(order, bins, strict=True))
        return Formulation(
            model, lambda solution: {"bins": [solution[bin_of[item]] for item in sorted(bin_of)]}
        )

    def check(self, items: Items, answer: Answer) -> int:
        """`bins` has the bin of each item, in file order."""
        loads = Counter[int]()
        bins = whole_numbers(answer, "bins", len(items.weights), range(len(items.weights)))
        for place, weight in zip(bins, items.weights, strict=True):
            loads[place] += weight
            if loads[place] > items.capacity:
                raise InvalidSolution(f"bin {place} is overfull")
        return len(loads)

    def picture(self, items: Items, answer: Answer) -> Picture:
        return draw_stacks("bin", answer["bins"], items.weights, "load")
