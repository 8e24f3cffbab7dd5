"""From the text of a .fzn file to a `Program`. Names are declared before their use."""

import math
import re
from itertools import chain
from typing import Any

from solver_core.engine.domains import MAX_VALUE
from solver_core.flatzinc.predicates import FLOATS, PARALLEL, SETS, calls_to
from solver_core.flatzinc.program import Calls, FlatZincError, Note, Output, Program
from solver_core.kernels.garbage import collecting_rarely
from solver_core.model.logic.nonlinear import ranges_of

MOST_NESTING = 100  # of annotations

_STRING_OR_COMMENT = re.compile(r'"(?:[^"\\\n]|\\.)*+"|%[^\n]*+')
_NAME = r"[A-Za-z_]\w*+"
_CONSTRAINT = re.compile(rf"\s*+constraint\s++({_NAME})\s*+\(([^()]*+)\)\s*+(::.*)?", re.DOTALL)
_KEYWORD = re.compile(r"\s*+(\w*+)")
_DECLARATION = re.compile(
    rf"\s*+(?:array\s*+\[([^\]]*+)\]\s*+of\s++)?(var\b)?\s*+([^:]++):\s*+({_NAME})\s*+(::[^=]*+)?(?:=(.*))?",
    re.DOTALL,
)
_SOLVE = re.compile(r"\s*+solve\b(.*)\b(?:satisfy|(minimize|maximize)\b(.+?))\s*+", re.DOTALL)
_ARGUMENT = re.compile(r"\s*+(\[(?:[^\[\]]++|\[[^\[\]]*+\])*+\]|\{[^{}]*+\}|[^,]*+)\s*+,")
_INTEGER = re.compile(r"[-+]?(?:[0-9]{1,30}|0x[0-9a-fA-F]{1,30}|0o[0-7]{1,30})")
_FLOAT = re.compile(r"[-+]?[0-9]+(?:\.[0-9]+(?:[eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+)")
_ACCESS = re.compile(rf"({_NAME})\s*\[\s*([0-9]{{1,18}})\s*\]")
_TOKEN = re.compile(rf"\s*(::|[][(),]|\{{[^{{}}]*\}}|{_NAME}\[\d+\]|[-+\w.\"]+|\S)")
_SHAPES = {"c": int, "v": int, "b": int, "s": tuple, "C": list, "V": list, "B": list}


def without_comments(text: str) -> str:
    """Strings are emptied too, since nothing reads them. Lines keep their numbers."""
    if "%" not in text and '"' not in text:  # a hundred times quicker than the search below
        return text
    return _STRING_OR_COMMENT.sub(lambda found: '""' if found[0][0] == '"' else "", text)


def read_flatzinc(text: str) -> Program:
    """Raises a FlatZincError, with the line."""
    statements, reader = without_comments(text).split(";"), _Reader()
    position = 0
    try:
        with collecting_rarely():
            for position in range(len(statements) - 1):
                reader.read(statements[position])
        position = len(statements) - 1
        if statements[-1].strip():
            raise FlatZincError("the file ends in the middle of a statement: it may be truncated")
        if not reader.is_complete:
            raise FlatZincError("the file has no solve item: it may be truncated")
    except FlatZincError as error:
        statement = statements[position]
        before = ";".join([*statements[:position], statement[: len(statement) - len(statement.lstrip())]])
        raise FlatZincError(
            str(error), (before if statement.strip() else before.rstrip()).count("\n") + 1
        ) from None
    return reader.program


def _integer(text: str) -> int:
    text = text.strip()
    if not _INTEGER.fullmatch(text):
        raise FlatZincError(
            FLOATS if _FLOAT.fullmatch(text) else f"expected a whole number, found {text[:40]!r}"
        )
    value = int(text, 0 if "x" in text or "o" in text else 10)
    if abs(value) > MAX_VALUE:
        raise FlatZincError(f"{value} goes beyond ±2^60, and could overflow")
    return value


def _range(text: str) -> tuple[int, int]:
    low, _, high = text.partition("..")
    return _integer(low), _integer(high)


def _set(text: str) -> tuple[tuple[int, int], ...]:
    if text[0] == "{" and text[-1] == "}":
        return tuple(ranges_of(map(_integer, _items(text))))
    low, high = _range(text)
    return ((low, high),) if low <= high else ()


def _items(text: str) -> list[str]:
    """Of a list in brackets, which may end with a comma."""
    items = text[1:-1].split(",")
    return items if items[-1].strip() else items[:-1]


class _Meanings(dict[str, Any]):
    """What a piece of text stands for: a term, a list of terms, or a set."""

    def __init__(self, program: Program) -> None:
        super().__init__()
        self._program = program
        self.update({"false": self["0"], "true": self["1"]})

    def new_term(self, name: str, low: float, high: float) -> int:
        program = self._program
        program.names.append(name)
        program.lows.append(low)
        program.highs.append(high)
        return len(program.names) - 1

    def __missing__(self, text: str) -> Any:
        if text[:1] == "[" and text[-1] == "]":
            terms = [self[item] for item in _items(text)] if "{" not in text else [()]
            for term in terms:
                if type(term) is not int:
                    raise FlatZincError(f"expected numbers or variables in the array {text[:40]!r}")
            return terms
        if text != text.strip():
            return self[text.strip()]
        if text[:1] == "{" or ".." in text:
            return _set(text)
        if access := _ACCESS.fullmatch(text):
            array, index = self[access[1]], int(access[2])
            if type(array) is not list or not 1 <= index <= len(array):
                raise FlatZincError(f"there is no {text}")
            return array[index - 1]
        if re.fullmatch(_NAME, text):
            raise FlatZincError(f"{text[:40]} is not declared")
        value = _integer(text)
        self[text] = self.new_term(text, value, value)
        return self[text]


class _Predicate:
    """What the arguments of its calls must be. Its checks run once for each of a million constraints."""

    def __init__(self, calls: Calls, program: Program) -> None:
        self.calls, self._program, letters = calls, program, calls.signature
        self._shapes = [_SHAPES[letter] for letter in letters]
        self._booleans = [k for k, letter in enumerate(letters) if letter in "bB"]
        self._constants = [k for k, letter in enumerate(letters) if letter in "cC"]
        self._parallel = PARALLEL.get(calls.relation, ())

    def check(self, arguments: list[Any]) -> None:
        lows, highs, name = self._program.lows, self._program.highs, self.calls.name
        if list(map(type, arguments)) != self._shapes:
            words = {int: "a value", list: "an array", tuple: "a set"}
            raise FlatZincError(f"{name} takes {', '.join(words[shape] for shape in self._shapes)}")
        for k in self._booleans:
            for x in arguments[k] if self._shapes[k] is list else (arguments[k],):
                if lows[x] < 0 or highs[x] > 1:
                    raise FlatZincError(f"{name} needs a Boolean in place of {self._program.names[x]}")
        for k in self._constants:
            for x in arguments[k] if self._shapes[k] is list else (arguments[k],):
                if lows[x] != highs[x]:
                    raise FlatZincError(f"{name} needs a constant in place of {self._program.names[x]}")
        for k in self._parallel:
            if len(arguments[k]) != len(arguments[self._parallel[0]]):
                raise FlatZincError(f"the arrays of {name} differ in length")


class _Reader:
    def __init__(self) -> None:
        self.program, self.is_complete = Program(), False
        self._meanings = _Meanings(self.program)
        self._known: dict[tuple[str, int], _Predicate] = {}
        self._domains: dict[str, tuple[float, float, frozenset[int] | None]] = {
            "bool": (0, 1, None),
            "int": (-math.inf, math.inf, None),
        }

    def read(self, statement: str) -> None:
        if self.is_complete:
            raise FlatZincError("nothing may follow the solve item")
        if found := _CONSTRAINT.fullmatch(statement):
            self._constraint(*found.groups(""))
        elif (keyword := _KEYWORD.match(statement)[1]) == "solve":  # type: ignore[index]
            self._solve(statement)
        elif keyword not in ("constraint", "predicate") and (found := _DECLARATION.fullmatch(statement)):
            self._declaration(*found.groups())
        elif keyword != "predicate":
            raise FlatZincError(f"this is no FlatZinc statement: {' '.join(statement[:200].split())[:60]!r}")

    def _constraint(self, name: str, text: str, notes: str) -> None:
        texts, meanings = _ARGUMENT.findall(text + ","), self._meanings
        if (predicate := self._known.get((name, len(texts)))) is None:
            calls = self.program.calls.setdefault(f"{name}/{len(texts)}", calls_to(name, len(texts)))
            predicate = self._known[name, len(texts)] = _Predicate(calls, self.program)
        arguments, calls = list(map(meanings.__getitem__, texts)), predicate.calls
        predicate.check(arguments)
        if "domain" in notes:
            calls.wants_domain.add(len(calls.arguments))
        calls.arguments.append(arguments)

    def _declaration(
        self, index: str | None, var: str | None, kind: str, name: str, notes: str | None, value: str | None
    ) -> None:
        kind, notes, program, meanings = kind.strip(), notes or "", self.program, self._meanings
        if name in meanings:
            raise FlatZincError(f"{name} is declared twice")
        if kind.startswith("set"):
            if var:
                raise FlatZincError(f"{name}: {SETS}")
            meanings[name] = meanings[value or ""] if index is None else None
            return
        if kind not in self._domains:
            self._domains[kind] = _domain(kind, name)
        low, high, values = self._domains[kind]
        size = None if index is None else self._size(index)
        if value is not None:
            meaning = meanings[value.strip()]
            if type(meaning) is not (int if size is None else list) or size not in (None, _length(meaning)):
                raise FlatZincError(f"the value of {name} does not have its declared shape")
            terms: Any = [meaning] if size is None else meaning
            for x in terms if kind != "int" else ():
                self._restrict(x, low, high, values)
        elif size is None and var:
            meaning = meanings.new_term(name, low, high)
            if values:
                program.values[meaning] = values
            if kind == "bool":
                program.booleans.add(meaning)
            if "var_is_introduced" in notes or "is_defined_var" in notes:
                program.derived.add(meaning)
        else:
            raise FlatZincError(f"{name} has no value")
        meanings[name] = meaning
        if "output_" in notes:
            self._output(name, meaning, kind == "bool", self._notes(notes))

    def _size(self, index: str) -> int:
        first, last = _range(index)
        if first != 1:
            raise FlatZincError("an array's index must start at 1")
        return max(0, last)

    def _restrict(self, x: int, low: float, high: float, values: frozenset[int] | None) -> None:
        """A name for another term brings its own domain."""
        program = self.program
        if values or program.lows[x] < low or program.highs[x] > high:
            calls = program.calls.setdefault("set_in/2", calls_to("set_in", 2))
            calls.arguments.append([x, tuple(ranges_of(values)) if values else ((low, high),)])

    def _output(self, name: str, meaning: Any, is_boolean: bool, notes: list[Any]) -> None:
        for note in notes:
            if note == Note("output_var") and type(meaning) is int:
                self.program.outputs.append(Output(name, meaning, is_boolean, ()))
            elif isinstance(note, Note) and note.name == "output_array":
                sets = note.arguments[0] if note.arguments else None
                if type(sets) is not list or not all(type(each) is tuple and len(each) < 2 for each in sets):
                    raise FlatZincError("output_array takes a list of ranges")
                ranges = [each[0] if each else (1, 0) for each in sets]
                if not ranges or math.prod(high - low + 1 for low, high in ranges) != _length(meaning):
                    raise FlatZincError(f"the index sets of {name} do not fit its length")
                self.program.outputs.append(Output(name, meaning, is_boolean, ranges))

    def _solve(self, statement: str) -> None:
        found, program = _SOLVE.fullmatch(statement), self.program
        if not found:
            raise FlatZincError("expected satisfy, minimize or maximize")
        if found[2]:
            program.goal, program.objective = found[2], self._meanings[found[3].strip()]
            if type(program.objective) is not int:
                raise FlatZincError("the objective must be a variable")
        program.notes, self.is_complete = self._notes(found[1]), True

    def _notes(self, text: str) -> list[Any]:
        tokens, notes = ["", *reversed(_TOKEN.findall(re.sub(r"\s*\.\.\s*", "..", text)))], []
        while tokens[-1] == "::":
            tokens.pop()
            notes.append(self._expression(tokens, 0))
        if tokens[-1]:
            raise FlatZincError(f"expected an annotation, found {tokens[-1][:40]!r}")
        return notes

    def _expression(self, tokens: list[str], depth: int) -> Any:
        if not tokens[-1] or depth > MOST_NESTING:
            raise FlatZincError("an annotation is unfinished, or nested too deeply")
        token = tokens.pop()
        if token == "[":
            return self._sequence(tokens, "]", depth)
        if tokens[-1] == "(":
            tokens.pop()
            return Note(token, self._sequence(tokens, ")", depth))
        if _FLOAT.fullmatch(token):
            return float(token)
        if token not in self._meanings and (token == '""' or re.fullmatch(_NAME, token)):
            return Note(token)
        return self._meanings[token]

    def _sequence(self, tokens: list[str], closing: str, depth: int) -> list[Any]:
        items = []
        while tokens[-1] != closing:
            items.append(self._expression(tokens, depth + 1))
            if tokens[-1] == ",":
                tokens.pop()
            elif tokens[-1] != closing:
                raise FlatZincError(f"expected {closing!r} in an annotation")
        tokens.pop()
        return items


def _length(meaning: Any) -> int:
    return len(meaning) if type(meaning) is list else -1


def _domain(kind: str, name: str) -> tuple[float, float, frozenset[int] | None]:
    if kind == "float" or _FLOAT.search(kind):
        raise FlatZincError(f"{name}: {FLOATS}")
    if ".." not in kind and kind[:1] != "{":
        raise FlatZincError(f"{name} has the unknown type {kind[:40]!r}")
    ranges = _set(kind)
    values = frozenset(chain(*(range(low, high + 1) for low, high in ranges))) if len(ranges) > 1 else None
    return (ranges[0][0], ranges[-1][1], values) if ranges else (1, 0, None)
