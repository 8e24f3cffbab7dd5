import functools
import tempfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from portfolio.errors import InputError
from portfolio.problems.base import Answer, Formulation, InvalidSolution, Problem, Reservation, problem
from portfolio.problems.minizinc import driver
from portfolio.problems.minizinc.data import Flat, ModelInstance, packed, program_of, unpacked
from portfolio.problems.minizinc.feedback import assignment, assignments, check_by_feeding_back
from portfolio.problems.minizinc.flattening import DATA_SUFFIXES, from_flatzinc, from_model, kind_of
from solver_core import IntVar, ModelError, Solution
from solver_core.flatzinc.checker import Checker
from solver_core.flatzinc.domains import Domains
from solver_core.flatzinc.output import SOLUTION_END, output_values, solution_text
from solver_core.flatzinc.posting import FlatModel

ALL_VALUES = "_flat"  # in an answer: a value for each term of the flat model, packed


def flat_answer(data: ModelInstance, values: list[int]) -> Answer:
    content = np.array(values, "<i8").tobytes()
    return output_values(program_of(data.flat), values) | {ALL_VALUES: packed(content)}


def _values(answer: Answer) -> list[int]:
    try:
        return np.frombuffer(unpacked(answer[ALL_VALUES]), "<i8").tolist()
    except (KeyError, TypeError, ValueError, zlib.error):
        raise InvalidSolution("it lacks the values of the flat model") from None


@functools.lru_cache(maxsize=1)
def _checker(flat: Flat) -> Checker:
    return Checker(program_of(flat))


@functools.lru_cache(maxsize=1)
def _domains(flat: Flat) -> Domains:
    return Domains(program_of(flat))


@problem
class MiniZinc(Problem[ModelInstance]):
    """Any integer model in MiniZinc, with its data, or in FlatZinc."""

    name = "minizinc"
    suffix = ".fzn"
    constraints = (
        *("alldifferent", "binpacking", "circuit", "cumulative", "element", "gcc", "inverse", "max", "min"),
        *("regular", "table", "unary", "variable-cumulative", "abs", "member", "power", "product"),
        *("quotient", "clauses", "disequalities", "equalities", "indicators", "parities", "sums"),
    )

    def read(self, text: str, path: Path) -> Iterator[tuple[str | None, ModelInstance]]:
        if kind_of(path) in DATA_SUFFIXES:
            raise InputError(
                "this is data: name its model too, as in {mzn: MODEL, data: DATA} or MODEL --data DATA", path
            )
        yield (
            None,
            from_model(path, (), driver.Allowance())
            if kind_of(path) == ".mzn"
            else from_flatzinc(text, path),
        )

    def write(self, data: ModelInstance) -> str:
        return data.flat.text

    def sense(self, data: ModelInstance) -> str:
        return "maximize" if data.goal == "maximize" else "minimize"

    def formulate(self, data: ModelInstance, options: Any) -> Formulation:
        flat = FlatModel(program_of(data.flat))

        def answer(solution: Solution) -> Answer:
            return flat_answer(data, flat.values(solution))

        def start(earlier: Answer) -> Mapping[IntVar, int]:
            values = _values(earlier)
            if len(values) != len(flat.program.names):
                raise InvalidSolution("it is a solution of another flat model")
            return {flat.variable(term): value for term, value in enumerate(values)}

        return Formulation(flat.model, answer, start)

    def check(self, data: ModelInstance, answer: Answer) -> int | None:
        if ALL_VALUES not in answer and data.sources:
            objective = check_by_feeding_back(data.sources, answer)
        else:
            program, values = program_of(data.flat), _values(answer)
            if fault := _checker(data.flat).fault(values):
                raise InvalidSolution(fault)
            objective = None if program.objective is None else values[program.objective]
        return -objective if objective and data.goal == "maximize" else objective

    def reservation(self, data: ModelInstance, answer: Answer | None) -> Reservation | None:
        domains = _domains(data.flat)
        if not domains.guessed:
            return None
        return Reservation(domains.caveat, domains.voids_proof(None if answer is None else _values(answer)))

    def text(self, data: ModelInstance, answer: Answer) -> str:
        if ALL_VALUES not in answer:
            return _as_printed(answer)
        flat = solution_text(program_of(data.flat), _values(answer))
        try:
            return (
                _as_printed(assignments(through_output_model(data.flat, [flat])[0])) if data.sources else flat
            )
        except (ModelError, InputError) as error:  # the solution must not be lost
            return f"% the model's output failed: {error}\n{flat}"


def _as_printed(shown: Mapping[str, Any]) -> str:
    """The model's output, or its variables if it has none."""
    text = shown.get("_output") or "".join(assignment(*each) for each in shown.items() if each[0][0] != "_")
    return text if text.endswith("\n") or not text else f"{text}\n"


def through_output_model(flat: Flat, solutions: list[str]) -> list[str]:
    """What the model prints for each solution of its FlatZinc."""
    separator = "%%% end of a solution"
    with tempfile.TemporaryDirectory(prefix="portfolio-minizinc-") as folder:
        Path(folder, "flat.ozn").write_text(flat.output_model, "utf-8")
        arguments = ["--ozn-file", "flat.ozn", "--non-unique", "--soln-sep", separator]
        printed = driver.run(
            arguments, Path(folder), given="".join(f"{each}{SOLUTION_END}\n" for each in solutions)
        )
    texts = printed.split(f"{separator}\n")[:-1]
    if len(texts) != len(solutions):
        raise InputError(f"MiniZinc printed {len(texts)} of {len(solutions)} solutions: {printed[-200:]}")
    return texts
