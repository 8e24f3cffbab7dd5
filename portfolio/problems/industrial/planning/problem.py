"""The base of problems with several criteria."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Literal

from pydantic import BeforeValidator

from portfolio.problems.base import Answer, Formulation, Problem, Tradeoff
from portfolio.problems.common.checking import whole_numbers
from portfolio.problems.industrial.planning.files import SomePlan, read_plan, write_plan
from solver_core import Element, Expression, IntVar, Model, ModelError, Solution
from solver_core.errors import unknown
from solver_core.options import Options


def one_or_more(given: Any) -> Any:
    """A list may also be written as one value, or as names with commas."""
    if isinstance(given, str):
        return [name.strip() for name in given.split(",")]
    return [given] if isinstance(given, int) else given


def some_of(*criteria: str) -> BeforeValidator:
    """For a problem's option `minimize`."""

    def checked(given: Any) -> Any:
        names = one_or_more(given)
        if not isinstance(names, list | tuple) or not names:
            raise ModelError(f"minimize needs one or more of {', '.join(criteria)}")
        for position, name in enumerate(names):
            if name not in criteria:
                raise ModelError(unknown("criterion", name, criteria))
            if name in names[:position]:
                raise ModelError(f"the criterion {name} is named twice")
        return names

    return BeforeValidator(checked)


def entry_at(model: Model, entries: Sequence[int], index: IntVar) -> IntVar:
    entry = model.derived_var(min(entries), max(entries))
    model.add(Element(entries, index, entry))
    return entry


class Goal(Options):
    """A subclass gives `minimize` its type and its default."""

    minimize: tuple[str, ...]
    combine: Literal["weighted", "lexicographic", "pareto"] = "weighted"


@dataclass(frozen=True)
class Draft:
    """A model without its objective. A criterion adds its constraints only if it is asked for."""

    model: Model
    criteria: Mapping[str, Callable[[], Expression]]
    answer: Mapping[str, Sequence[IntVar]]


class PlanningProblem(Problem[SomePlan]):
    """An instance with more than one criterion has a field `weights`, with a field for each."""

    suffix = ".yaml"
    schema: ClassVar[Any]
    only_criterion: ClassVar[str | None] = None  # with several, the options are the goal

    @abstractmethod
    def draft(self, plan: SomePlan, options: Any, /) -> Draft: ...

    @abstractmethod
    def criteria(self, plan: SomePlan, answer: Answer, options: Any, /) -> dict[str, int]: ...

    def goal(self, options: Any, /) -> Goal:
        return options if self.only_criterion is None else Goal(minimize=(self.only_criterion,))

    def read(self, text: str, path: Path) -> Iterator[tuple[None, SomePlan]]:
        yield None, read_plan(self.schema, text, path)

    def write(self, plan: SomePlan) -> str:
        return write_plan(plan)

    def formulate(self, plan: SomePlan, options: Any) -> Formulation:
        draft, tradeoff = self.draft(plan, options), self.tradeoff(options)
        if tradeoff is None:
            weights = self._weights(plan, options).items()
            terms = [weight * draft.criteria[name]() for name, weight in weights if weight]
            draft.model.minimize(sum(terms[1:], terms[0]) if terms else 0)
        elif tradeoff.is_lexicographic:
            draft.model.minimize_lexicographic([draft.criteria[name]() for name in tradeoff.criteria])
        else:
            draft.model.minimize_pareto([draft.criteria[name]() for name in tradeoff.criteria])

        def answer_of(solution: Solution) -> Answer:
            return {key: [solution[x] for x in variables] for key, variables in draft.answer.items()}

        def values_in(answer: Answer) -> dict[IntVar, int]:
            lists = ((own, whole_numbers(answer, key, len(own))) for key, own in draft.answer.items())
            return {x: value for own, values in lists for x, value in zip(own, values, strict=True)}

        return Formulation(draft.model, answer_of, values_in)

    def check(self, plan: SomePlan, answer: Answer) -> int:
        return self.check_variant(plan, answer, self.model_options())

    def check_variant(self, plan: SomePlan, answer: Answer, options: Any) -> int:
        values = self.criteria(plan, answer, options)
        if tradeoff := self.tradeoff(options):
            return values[tradeoff.criteria[0]]
        return sum(weight * values[name] for name, weight in self._weights(plan, options).items())

    def tradeoff(self, options: Any) -> Tradeoff | None:
        goal = self.goal(options)
        if goal.combine == "weighted" or len(goal.minimize) == 1:
            return None
        return Tradeoff(goal.minimize, goal.combine == "lexicographic")

    def variant(self, options: Any) -> str | None:
        changed = options.model_dump(mode="json", exclude_defaults=True)
        texts = {
            key: "+".join(map(str, own)) if isinstance(own, list) else own for key, own in changed.items()
        }
        return ", ".join(f"{key} {text}" for key, text in texts.items()) or None

    def _weights(self, plan: Any, options: Any) -> dict[str, int]:
        names = self.goal(options).minimize
        return {name: getattr(plan.weights, name) if len(names) > 1 else 1 for name in names}
