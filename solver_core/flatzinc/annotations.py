"""The annotations of the solve item, as far as the search `annotation` can follow them."""

from collections.abc import Sequence
from typing import Any

from solver_core.flatzinc.program import Note, Program
from solver_core.model.annotation import VALUE_CHOICES, VARIABLE_CHOICES, Annotation, Restart, Stage
from solver_core.model.expressions import IntVar

_SYNONYMS = {"indomain": "indomain_min", "random": "random_order"}
_RESTARTS = {"restart_constant": 1, "restart_linear": 1, "restart_luby": 1, "restart_geometric": 2}


def annotation_of(program: Program, terms: Sequence[IntVar]) -> Annotation:
    reader = _Reader(terms)
    for note in program.notes:
        reader.read(note)
    reader.found.warm_start, reader.found.ignored = (
        reader.warm_start,
        list(dict.fromkeys(reader.found.ignored)),
    )
    return reader.found


def _is_terms(argument: Any) -> bool:
    return type(argument) is list and all(type(each) is int for each in argument)


class _Reader:
    def __init__(self, terms: Sequence[IntVar]) -> None:
        self._terms, self.found = terms, Annotation()
        self.warm_start: dict[Any, int] = {}

    def read(self, note: Any) -> None:
        name, arguments = note if isinstance(note, Note) else ("without a name", ())
        shapes = [type(each) for each in arguments]
        if name in ("seq_search", "warm_start_array") and shapes == [list]:
            for each in arguments[0]:
                self.read(each)
        elif (
            name in ("int_search", "bool_search") and shapes[1:3] == [Note, Note] and _is_terms(arguments[0])
        ):
            self._stage(*arguments[:4])
        elif name.startswith("warm_start") and len(shapes) == 2 and all(map(_is_terms, arguments)):
            for x, value in zip(*arguments, strict=False):
                self.warm_start.setdefault(self._terms[x], self._terms[value].low)
        elif _RESTARTS.get(name) == len(shapes) and set(shapes) <= {int, float}:
            *growth, scale = (
                each if isinstance(each, float) else self._terms[each].low for each in arguments
            )
            growth = [max(1.0, min(each, 100.0)) for each in growth]
            self.found.restart = Restart(
                name.removeprefix("restart_"), int(max(1, min(scale, 10**9))), *growth
            )
        elif name != "restart_none":
            self.found.ignored.append(f"ignored the annotation {name}")

    def _stage(self, terms: list[int], variable: Note, value: Note, exploration: Any = None) -> None:
        if exploration not in (None, Note("complete")):
            self.found.ignored.append("searched completely, whatever exploration the model names")
        choices = (
            self._choice(variable, VARIABLE_CHOICES, "dom_w_deg"),
            self._choice(value, VALUE_CHOICES, "indomain_min"),
        )
        self.found.stages.append(Stage([self._terms[x] for x in terms], *choices))

    def _choice(self, note: Note, known: Sequence[str], otherwise: str) -> str:
        name = _SYNONYMS.get(note.name, note.name)
        if name not in known:
            self.found.ignored.append(f"used {otherwise} in place of {name}")
        return name if name in known else otherwise
