from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from random import Random

from pydantic import Field

from portfolio.problems.base import Answer, Formulation, InvalidSolution, Problem, problem
from portfolio.problems.common.checking import whole_numbers
from portfolio.reading.lines import Lines
from solver_core import AllDifferent, IntVar, Model, ModelError
from solver_core.options import Options

HOLE = -1
MAX_ORDER = 200


@dataclass(frozen=True)
class Square:
    rows: tuple[tuple[int, ...], ...]  # symbols from 0, or HOLE


class SquareOptions(Options):
    order: int = Field(15, ge=1, le=MAX_ORDER)
    holes: int | None = Field(None, ge=0)  # by default 1.6 · order^1.55, where instances are hardest
    balanced: bool = True  # as many in each row and column, give or take one


class CellOptions(Options):
    givens: bool = True  # if not, a constraint has only the holes of its line, whose domains lack the givens


def random_latin_square(order: int, random: Random) -> list[list[int]]:
    """Row by row, each a random matching of the columns to the symbols that they lack."""
    lacking, rows = [list(range(order)) for _ in range(order)], []

    def place(column: int, column_of: dict[int, int], tried: set[int]) -> bool:
        for symbol in lacking[column]:
            if symbol not in tried:
                tried.add(symbol)
                if symbol not in column_of or place(column_of[symbol], column_of, tried):
                    column_of[symbol] = column
                    return True
        return False

    for _ in range(order):
        column_of: dict[int, int] = {}
        for column in random.sample(range(order), order):
            random.shuffle(lacking[column])
            place(column, column_of, set())
        rows.append(sorted(column_of, key=column_of.__getitem__))
        for symbol, column in column_of.items():
            lacking[column].remove(symbol)
    return rows


@problem
class Quasigroup(Problem[Square]):
    """Quasigroup completion: fill the holes of a Latin square."""

    name = "quasigroup"
    constraints = ("alldifferent",)
    default_propagators = ("alldifferent.gac",)
    default_search = "dom-wdeg"
    suffix = ".pls"
    generator_options = SquareOptions
    model_options = CellOptions

    def read(self, text: str, path: Path) -> Iterator[tuple[None, Square]]:
        lines = Lines(text, path)
        head = lines.take("the order")
        words = head.text.lower().split()
        if len(words) != 2 or words[0] != "order":
            raise head.error(f"expected `order N`, found {head.text[:30]!r}")
        order, rows = head.whole(words[1], "the order"), []
        if not 1 <= order <= MAX_ORDER:
            raise head.error(f"the order must be from 1 to {MAX_ORDER}, not {order:,}")
        for number in range(1, order + 1):
            line = lines.take(f"row {number}")
            rows.append(
                tuple(HOLE if word == "-1" else line.whole(word, "a row") for word in line.text.split())
            )
            if len(rows[-1]) != order or max(rows[-1]) >= order:
                raise line.error(f"expected {order} cells in row {number}: symbols up to {order - 1}, or -1")
        lines.expect_end("the last row")
        yield None, Square(tuple(rows))

    def write(self, square: Square) -> str:
        rows = (" ".join(f"{cell:3}" for cell in row) for row in square.rows)
        return "\n".join([f"order {len(square.rows)}", *rows, ""])

    def generate(self, options: SquareOptions, random: Random) -> Square:
        """Holes are punched into a full square, so there is a solution."""
        order = options.order
        holes = min(order**2, round(1.6 * order**1.55)) if options.holes is None else options.holes
        if holes > order**2:
            raise ModelError(f"a square of order {order} has only {order**2} cells for holes", ("holes",))
        rows, cells = random_latin_square(order, random), list(product(range(order), repeat=2))
        random.shuffle(cells)
        if options.balanced:
            pattern = random_latin_square(order, random)
            cells.sort(key=lambda cell: pattern[cell[0]][cell[1]])
        for row, column in cells[:holes]:
            rows[row][column] = HOLE
        return Square(tuple(map(tuple, rows)))

    def formulate(self, square: Square, options: CellOptions) -> Formulation:
        model, order, columns = Model(), len(square.rows), list(zip(*square.rows, strict=True))

        def variable(r: int, c: int) -> IntVar:
            row, column = square.rows[r], columns[c]
            if options.givens:
                return model.int_var(*((0, order - 1) if row[c] == HOLE else (row[c], row[c])))
            symbols = range(order) if row[c] == HOLE else [row[c]]
            return model.int_var_from(set(symbols) - {*row[:c], *row[c + 1 :], *column[:r], *column[r + 1 :]})

        rows = [[variable(r, c) for c in range(order)] for r in range(order)]
        for line, given in zip([*rows, *zip(*rows, strict=True)], [*square.rows, *columns], strict=True):
            cells = zip(line, given, strict=True)
            model.add(AllDifferent(x for x, symbol in cells if options.givens or symbol == HOLE))
        return Formulation(model, lambda solution: {"cells": [solution[x] for row in rows for x in row]})

    def check(self, square: Square, answer: Answer) -> None:
        """`cells` lists the square row by row."""
        order = len(square.rows)
        cells = whole_numbers(answer, "cells", order**2, range(order))
        for k, given in enumerate(square.rows):
            row, column = cells[k * order : (k + 1) * order], cells[k::order]
            if any(symbol not in (HOLE, cell) for symbol, cell in zip(given, row, strict=True)):
                raise InvalidSolution(f"a given cell in row {k} was changed")
            if len(set(row)) < order or len(set(column)) < order:
                raise InvalidSolution(f"row or column {k} repeats a symbol")
