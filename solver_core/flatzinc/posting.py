"""A flat model as a `Model`."""

from operator import call

from solver_core.engine.domains import NONE
from solver_core.errors import ModelError
from solver_core.flatzinc import builtins, globals_  # noqa: F401 (they fill POSTERS)
from solver_core.flatzinc.annotations import annotation_of
from solver_core.flatzinc.builder import POSTERS, Builder
from solver_core.flatzinc.program import HALF_REIFIED, PLAIN, FlatZincError, Program
from solver_core.kernels.garbage import collecting_rarely
from solver_core.model.expressions import IntVar, Solution


class FlatModel:
    """`model` minimises, so it has minus the objective of a program that maximises."""

    def __init__(self, program: Program) -> None:
        self.program = program
        with collecting_rarely():
            self._builder = builder = Builder(program)
            self.model, self.domains = builder.model, builder.domains
            if builder.is_empty:
                builder.encoder.clause([])
            else:
                self._post_constraints()
            self._post_goal()
        self._places = [x.id >> 1 for x in builder.terms]

    def variable(self, term: int) -> IntVar:
        return self._builder.terms[term]

    def values(self, solution: Solution) -> list[int]:
        """One for each term of the program."""
        values = solution.values
        return [values[place] for place in self._places]

    def _post_constraints(self) -> None:
        builder, terms = self._builder, self._builder.terms
        # Elements come last, when it is known which of their indexes stand for a row and a column.
        for calls in sorted(self.program.calls.values(), key=lambda each: each.relation.endswith("_element")):
            post, convert = POSTERS[calls.relation], [builder.converter(letter) for letter in calls.signature]
            try:
                for k, arguments in enumerate(calls.arguments):
                    builder.wants_domain = k in calls.wants_domain
                    given = list(map(call, convert, arguments))
                    if calls.mode == PLAIN:
                        builder.if_true, builder.if_false = NONE, None
                    else:
                        given.pop()
                        builder.if_true = terms[arguments[-1]].id
                        builder.if_false = None if calls.mode == HALF_REIFIED else builder.if_true ^ 1
                    post(builder, *given)
            except ModelError as error:
                raise FlatZincError(f"{calls.name}: {error}") from None

    def _post_goal(self) -> None:
        program, model, terms = self.program, self.model, self._builder.terms
        model.annotation = annotation_of(program, terms)
        named = [x for stage in model.annotation.stages for x in stage.variables]
        free = [x for term, x in enumerate(terms) if term not in program.derived]
        goal = None if program.objective is None else terms[program.objective]
        decisions = [x for x in dict.fromkeys([*named, *free]) if x.low < x.high and x is not goal]
        model.branch_on(decisions or [x for x in dict.fromkeys(terms) if x.low < x.high and x is not goal])  # type: ignore[arg-type]
        if program.outputs:
            shown = (x for each in program.outputs for x in (each.terms if each.index_sets else [each.terms]))
            model.shown = list(dict.fromkeys(terms[x] for x in shown))
        if goal is not None:
            model.minimize(-goal if program.goal == "maximize" else goal)
