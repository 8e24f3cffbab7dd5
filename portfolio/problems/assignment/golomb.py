from dataclasses import dataclass
from itertools import combinations, count, pairwise
from random import Random

from pydantic import Field

from portfolio.problems.base import Answer, Formulation, InvalidSolution, Problem, problem
from portfolio.problems.common.checking import whole_numbers
from solver_core import AllDifferent, Model
from solver_core.options import Options


@dataclass(frozen=True)
class Ruler:
    marks: int


class RulerOptions(Options):
    marks: int = Field(8, ge=1, le=100)


def greedy_length(marks: int) -> int:
    """Of the ruler that puts each mark as early as it can."""
    ruler, measured = [0], set[int]()
    while len(ruler) < marks:
        new = next(
            place for place in count(ruler[-1] + 1) if measured.isdisjoint(place - old for old in ruler)
        )
        measured.update(new - old for old in ruler)
        ruler.append(new)
    return ruler[-1]


@problem
class Golomb(Problem[Ruler]):
    """The shortest ruler on which no two pairs of marks are equally far apart."""

    name = "golomb"
    constraints = ("alldifferent",)
    default_propagators = ("alldifferent.bounds",)
    default_search = "static"
    generator_options = RulerOptions
    seeded = False

    def generate(self, options: RulerOptions, random: Random) -> Ruler:
        return Ruler(options.marks)

    def formulate(self, ruler: Ruler, options: Options) -> Formulation:
        model, longest = Model(), greedy_length(ruler.marks)
        # Marks k places apart span k different gaps, so at least 1 + 2 + … + k.
        marks = [model.int_var(k * (k + 1) // 2, longest if k else 0) for k in range(ruler.marks)]
        distances = marks[1:]
        for i, j in combinations(range(1, ruler.marks), 2):
            distances.append(model.int_var((j - i) * (j - i + 1) // 2, longest))
            model.add(distances[-1] == marks[j] - marks[i])
        model.add(AllDifferent(distances))
        if ruler.marks > 2:
            model.add(distances[0] < distances[-1])  # of a ruler and its mirror image, keep one
        model.branch_on(marks)
        model.minimize(marks[-1])
        return Formulation(model, lambda solution: {"marks": [solution[x] for x in marks]})

    def check(self, ruler: Ruler, answer: Answer) -> int:
        marks = whole_numbers(answer, "marks", ruler.marks)
        if marks[0] != 0 or any(first >= second for first, second in pairwise(marks)):
            raise InvalidSolution("the marks must ascend from 0")
        distances = [second - first for first, second in combinations(marks, 2)]
        if len(set(distances)) < len(distances):
            raise InvalidSolution("two pairs of marks are equally far apart")
        return marks[-1]
