from dataclasses import dataclass
from random import Random

from pydantic import Field

from portfolio.problems.base import Answer, Formulation, InvalidSolution, Problem, problem
from portfolio.problems.common.checking import whole_numbers
from solver_core import AllDifferent, Model
from solver_core.options import Options


@dataclass(frozen=True)
class Board:
    size: int


class BoardOptions(Options):
    n: int = Field(8, ge=1, le=10_000)


@problem
class Queens(Problem[Board]):
    """N queens that do not attack each other."""

    name = "queens"
    constraints = ("alldifferent",)
    default_propagators = ("alldifferent.forward-checking",)
    default_search = "first-fail"
    generator_options = BoardOptions
    seeded = False

    def generate(self, options: BoardOptions, random: Random) -> Board:
        return Board(options.n)

    def formulate(self, board: Board, options: Options) -> Formulation:
        model = Model()
        columns = [model.int_var(0, board.size - 1) for _ in range(board.size)]
        for slope in (0, 1, -1):
            model.add(AllDifferent(column + slope * row for row, column in enumerate(columns)))
        return Formulation(model, lambda solution: {"columns": [solution[x] for x in columns]})

    def check(self, board: Board, answer: Answer) -> None:
        """`columns` has the queen of each row."""
        attacked: set[tuple[str, int]] = set()
        for row, column in enumerate(whole_numbers(answer, "columns", board.size, range(board.size))):
            lines = {("column", column), ("rising", row + column), ("falling", row - column)}
            if lines & attacked:
                raise InvalidSolution(f"the queen in row {row} is attacked")
            attacked |= lines
