"""Checks another solver's solution by giving it to the model."""

import json
import math
import re
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from portfolio.errors import InputError
from portfolio.problems.base import InvalidSolution
from portfolio.problems.minizinc.data import Sources
from portfolio.problems.minizinc.driver import Allowance
from portfolio.problems.minizinc.flattening import flattened
from solver_core import solve
from solver_core.flatzinc.checker import Checker
from solver_core.flatzinc.posting import FlatModel
from solver_core.flatzinc.reader import read_flatzinc

MOST_SECONDS = 60  # to find values for the variables that the solution does not show
# The model has been flattened within the user's limits, which may be above the default ones.
UNLIMITED = Allowance(math.inf, sys.maxsize)

_ASSIGNMENT = re.compile(r"""('[^'\n]*'|\w+)\s*=\s*((?:[^;"]|"(?:[^"\\]|\\.)*+")*+);""")
_ESCAPES = {"n": "\n", "t": "\t"}


def assignments(text: str) -> dict[str, Any]:
    """Numbers, Booleans, flat lists of them and the output are read. The rest stays as MiniZinc wrote it."""
    found = {}
    for name, value in _ASSIGNMENT.findall(text):
        found[name] = value.strip()
        if name == "_output":
            found[name] = re.sub(r"\\(.)", lambda each: _ESCAPES.get(each[1], each[1]), found[name][1:-1])
        elif not re.search(r'["{.]', value):
            with suppress(ValueError):
                found[name] = json.loads(value)
    return found


def assignment(name: str, value: Any) -> str:
    return f"{name} = {value if isinstance(value, str) else json.dumps(value)};\n"


def check_by_feeding_back(sources: Sources, answer: Mapping[str, Any]) -> int | None:
    """The objective in the model's own sense. The answer has each value as MiniZinc writes it."""
    shown = {name: value for name, value in answer.items() if name not in ("_objective", "_output")}
    try:
        as_data = "".join(assignment(name, value) for name, value in shown.items())
        return _check(sources, "solution.dzn", as_data, answer.get("_objective"))
    except InvalidSolution:  # data are far quicker, but they change a model that reads its variables' bounds
        as_rules = "".join(_constraint(name, value) for name, value in shown.items())
        return _check(sources, "solution-constraints.mzn", as_rules, answer.get("_objective"))


def _constraint(name: str, value: Any) -> str:
    text = assignment(name, value).removeprefix(f"{name} = ").removesuffix(";\n")
    if text.startswith(("[", "array")):
        name, text = f"array1d({name})", f"array1d({text})"
    return "" if text == "array1d([])" else f"constraint {name} = {text};\n"


def _check(sources: Sources, name: str, text: str, claimed: int | None) -> int | None:
    fed = Sources((*sources.files, (name, text)), (*sources.arguments, name))
    try:
        program = read_flatzinc(flattened(fed, None, ["--allow-multiple-assignments"], UNLIMITED).text)
    except InputError as error:
        raise InvalidSolution(f"the model does not take it: {error}") from None
    objective = program.objective
    if objective is not None and claimed is not None:  # hidden variables may leave it open
        if not program.lows[objective] <= claimed <= program.highs[objective]:
            raise InvalidSolution(f"the model does not give it the objective {claimed}")
        program.lows[objective] = program.highs[objective] = claimed
    values = program.lows
    if values != program.highs:
        flat = FlatModel(program)
        result = solve(flat.model, search="dom-wdeg", time_limit=MOST_SECONDS)
        if result.status == "unknown":
            raise TimeoutError(f"a solution could not be checked in {MOST_SECONDS} s")
        if result.solution is None:
            raise InvalidSolution("the model has no solution with these values")
        values = flat.values(result.solution)
    if Checker(program).fault(values):
        raise InvalidSolution("the model has no solution with these values")
    return None if objective is None else values[objective]
