"""The program that `minizinc --solver portfolio` starts."""

import argparse
import gc
import hashlib
import signal
import sys
import time
from pathlib import Path
from typing import Any

from portfolio.errors import InputError
from portfolio.reading.text import read_text
from solver_core.errors import ModelError
from solver_core.flatzinc.checker import Checker
from solver_core.flatzinc.configuration import EXTRA_FLAGS
from solver_core.flatzinc.output import COMPLETE, SOLUTION_END, UNKNOWN, UNSATISFIABLE, solution_text
from solver_core.flatzinc.posting import FlatModel
from solver_core.flatzinc.program import FlatZincError
from solver_core.flatzinc.reader import read_flatzinc
from solver_core.model.solution import Solution
from solver_core.search.base import for_named_rules
from solver_core.solver import Result, Solver


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("portfolio", description="Solves a FlatZinc file.", allow_abbrev=False)
    parser.add_argument("file", type=Path)
    for flag, meaning in (
        ("-a", "print every solution, or every improving one"),
        ("-i", "print every improving solution"),
        ("-f", "search freely, with `auto`"),
        ("-s", "print statistics"),
        ("-v", "report progress on standard error"),
    ):
        parser.add_argument(flag, action="store_true", help=meaning)
    parser.add_argument("-n", type=int, default=0, help="stop after so many solutions")
    parser.add_argument("-r", type=int, default=1, help="the seed")
    parser.add_argument("-t", type=int, default=0, help="a limit on the elapsed time, in milliseconds")
    for flag, meaning, kind, default in EXTRA_FLAGS:
        how: dict[str, Any] = {"action": "store_true"} if kind == "bool" else {"default": default}
        parser.add_argument(flag, help=meaning, **how)
    return parser


class _Enough(Exception):
    pass


class _Session:
    def __init__(self, options: argparse.Namespace) -> None:
        self._options, self._began = options, time.monotonic()
        self._flat = FlatModel(read_flatzinc(read_text(options.file, lenient=True)))
        self._checker, model = Checker(self._flat.program), self._flat.model
        self._enumerates = model.objective is None and (options.a or options.n > 1)
        self._prints_each = options.a or options.i or options.n > 0 or model.objective is None
        self._printed: set[int] = set()
        self._count, self._is_interrupted = 0, False
        # The model's search is followed also where it names hidden variables.
        model.shown = [
            *(x for stage in model.annotation.stages for x in stage.variables),
            *(model.shown or ()),
        ]
        rules = [name for name in options.propagators.split(",") if name.strip()]
        search = options.search or ("annotation" if model.annotation.stages and not options.f else "auto")
        self._solver = Solver(
            model,
            propagators=rules,
            search=for_named_rules(search) if rules else search,
            seed=options.r,
            all_solutions=self._enumerates,
            learning=True if options.learning else False if options.no_learning else None,
        )
        self._ready = time.monotonic()
        self._say(f"{len(model.variables):,} variables, searched with {search}")

    def solve(self) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._interrupt)
        try:
            result, is_cut_short = (
                self._solver.run(sys.float_info.max, None, self._found, self._must_stop),
                False,
            )
        except _Enough:
            result, is_cut_short = self._solver.result(), True
        values = None if result.solution is None else self._flat.values(result.solution)
        if values is not None and not self._prints_each:
            self._print(values)
        domains = self._flat.domains
        for note in (*result.notes, *([domains.caveat] if domains.guessed else [])):
            print(f"% {note}")
        is_complete = is_sure = not domains.voids_proof(values)
        if self._flat.model.objective is None:
            is_complete = self._enumerates and not is_cut_short and not domains.guessed
        if values is None:
            print(UNSATISFIABLE if result.status == "infeasible" and is_sure else UNKNOWN)
        elif result.status == "optimal" and is_complete:
            print(COMPLETE)
        if self._options.s:
            self._print_statistics(result, result.bound if is_sure else None)

    def _interrupt(self, *_: object) -> None:
        self._is_interrupted = True

    def _must_stop(self) -> bool:
        return self._is_interrupted or 0 < self._options.t <= 1000 * (time.monotonic() - self._began)

    def _found(self, solution: Solution) -> None:
        values, objective = self._flat.values(solution), self._flat.program.objective
        self._say("a solution" if objective is None else f"a solution with the objective {values[objective]}")
        if self._prints_each:
            self._print(values)
        if self._count == self._options.n > 0:
            raise _Enough

    def _print(self, values: list[int]) -> None:
        if fault := self._checker.fault(values):
            raise ModelError(f"the checker rejected a solution: {fault}")
        text = solution_text(self._flat.program, values)
        if self._enumerates:  # solutions may differ only in variables that are not shown
            key = int.from_bytes(hashlib.blake2b(text.encode(), digest_size=16).digest())
            if key in self._printed:
                return
            self._printed.add(key)
        self._count += 1
        print(text + SOLUTION_END, flush=True)

    def _print_statistics(self, result: Result, bound: int | None) -> None:
        sign = -1 if self._flat.program.goal == "maximize" else 1
        statistics = {
            "initTime": round(self._ready - self._began, 4),
            "solveTime": round(result.time, 4),
            "variables": len(self._flat.model.variables),
            "nodes": result.nodes,
            "failures": max(0, result.backtracks - result.solutions),
            "solutions": result.solutions,
            "nogoods": result.nogoods,
            "objective": result.objective and sign * result.objective,
            "objectiveBound": bound and sign * bound,
        }
        for name, value in statistics.items():
            if value is not None:
                print(f"%%%mzn-stat: {name}={value}")
        print("%%%mzn-stat-end")

    def _say(self, news: str) -> None:
        if self._options.v:
            print(f"% {time.monotonic() - self._began:.2f} s: {news}", file=sys.stderr)


def main() -> None:
    options = _parser().parse_args()
    try:
        _Session(options).solve()
    except (ModelError, InputError, OSError) as error:
        line = f"{options.file}:{error.line}: " if isinstance(error, FlatZincError) and error.line else ""
        sys.exit(f"error: {line}{error}")
    except KeyboardInterrupt:
        print(UNKNOWN)
    gc.freeze()  # or Python spends a fifth of a second on numba's objects at exit


if __name__ == "__main__":
    main()
