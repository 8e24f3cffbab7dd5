"""What an outside solver is given for each kind of instance, and how its solutions become answers."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Protocol

from portfolio.errors import ProgramError
from portfolio.problems.base import Answer
from portfolio.problems.minizinc.data import Flat, ModelInstance, Sources, packed, program_of
from portfolio.problems.minizinc.feedback import assignments
from portfolio.problems.minizinc.problem import flat_answer, through_output_model
from portfolio.solvers.minizinc.export import as_minizinc
from portfolio.solvers.native import formulation_of
from portfolio.spec.run import Run
from solver_core import Solution
from solver_core.flatzinc.reader import without_comments

Claimed = tuple[Answer, int | None]  # with the objective that is minimised

OBJECTIVE_AS_NUMBER = '\noutput ["_objective = ", show(_objective + 0), ";\\n"];\n'


class Flattener(Protocol):
    def __call__(self, sources: Sources) -> Flat: ...


class Task:
    """`flat` is what the solver reads."""

    flat: Flat
    optimises: bool

    def answers(self, solutions: Sequence[str]) -> list[Claimed]:
        raise NotImplementedError

    def count(self, solutions: Iterable[str]) -> int:
        """A solver may print one again, if it differs in a variable that is not shown."""
        return len(set(solutions))


class ModelTask(Task):
    def __init__(self, sources: Sources, goal: str, flatten: Flattener) -> None:
        self.flat, self.optimises, self._sign = (
            flatten(sources),
            goal != "satisfy",
            -1 if goal == "maximize" else 1,
        )

    def answers(self, solutions: Sequence[str]) -> list[Claimed]:
        found = list(map(assignments, through_output_model(self.flat, list(solutions))))
        if self.optimises and any(type(each["_objective"]) is not int for each in found):  # it is an enum
            numeric = replace(self.flat, output_model=self.flat.output_model + OBJECTIVE_AS_NUMBER)
            for each, text in zip(found, through_output_model(numeric, list(solutions)), strict=True):
                each["_objective"] = assignments(text)["_objective"]
        return [(each, self._sign * each["_objective"] if self.optimises else None) for each in found]


class BuiltInTask(ModelTask):
    def __init__(self, run: Run, flatten: Flattener) -> None:
        self._formulation = formulation_of(run)
        model = self._formulation.model
        sources = Sources((("model.mzn", as_minizinc(model)),), ("model.mzn",))
        super().__init__(sources, "satisfy" if model.objective is None else "minimize", flatten)

    def answers(self, solutions: Sequence[str]) -> list[Claimed]:
        count = len(self._formulation.model.variables)
        return [
            (self._formulation.answer(Solution([shown[f"x{k}"] for k in range(count)])), objective)
            for shown, objective in super().answers(solutions)
        ]


class FlatTask(Task):
    """The solver is made to print every variable."""

    def __init__(self, data: ModelInstance) -> None:
        self._data, self.optimises = data, data.goal != "satisfy"
        statements = without_comments(data.flat.text).split(";")
        is_hidden = re.compile(r"\s*var\b(?!.*output_var)[^=]*", re.DOTALL).fullmatch
        self.flat = Flat(
            packed(
                ";".join(f"{each} :: output_var" if is_hidden(each) else each for each in statements).encode()
            )
        )

    def answers(self, solutions: Sequence[str]) -> list[Claimed]:
        program, found = program_of(self._data.flat), []
        for shown in map(assignments, solutions):
            terms = zip(program.names, program.lows, program.highs, strict=True)
            try:
                values = [low if low == high else int(shown[name]) for name, low, high in terms]
            except (KeyError, TypeError, ValueError) as error:
                raise ProgramError(f"a solution has no whole number for {error}") from None
            objective = None if program.objective is None else values[program.objective]
            found.append(
                (
                    flat_answer(self._data, values),
                    -objective if objective and program.goal == "maximize" else objective,
                )
            )
        return found

    def count(self, solutions: Iterable[str]) -> int:
        names = [each.name for each in program_of(self._data.flat).outputs]
        shown = (str([each.get(name) for name in names]) for each in map(assignments, solutions))
        return super().count(shown if names else solutions)


def task_for(run: Run, flatten: Flattener) -> Task:
    if not isinstance(run.data, ModelInstance):
        return BuiltInTask(run, flatten)
    return ModelTask(run.data.sources, run.data.goal, flatten) if run.data.sources else FlatTask(run.data)
