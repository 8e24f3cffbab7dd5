"""Reading JSON instances, with errors that name the line."""

import json
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from portfolio.errors import InputError
from portfolio.reading.lines import MAX_NUMBER, MAX_TASKS
from solver_core.errors import unknown

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_STRING_OR_COMMENT = re.compile(rf"({_STRING})|(?:#|%|//)[^\n]*")
_TOKEN = re.compile(rf'{_STRING}|[][{{}}]|[^][{{}}\s,:"]+')

Where = tuple[str | int, ...]


@dataclass(frozen=True)
class JsonValue:
    """A value that knows where it stands. `value["key"]` is a member, whatever the case of its letters."""

    path: Path
    source: str
    where: Where
    raw: Any

    def error(self, cause: str) -> InputError:
        offset = next((start for where, start in _places(self.source) if where == self.where), 0)
        return InputError(cause, self.path, self.source.count("\n", 0, offset) + 1)

    def __contains__(self, key: str) -> bool:
        return key.lower() in self._members()

    def __getitem__(self, key: str) -> "JsonValue":
        if key not in self:
            raise self.error(f"the key {key!r} is missing from {self._name}")
        return self._part(key.lower())

    def allow_only(self, keys: Collection[str]) -> None:
        """Any other key may carry a constraint that would be silently ignored."""
        allowed = {key.lower() for key in keys}
        for key in self._members():
            if key not in allowed:
                raise self._part(key).error(unknown("key", key, keys))

    def items(self, count: int | None = None) -> list["JsonValue"]:
        """The elements of a list."""
        if not isinstance(self.raw, list):
            raise self._expected("a list")
        if count is not None and len(self.raw) != count:
            raise self.error(f"expected {count} items in {self._name}, found {len(self.raw)}")
        if len(self.raw) > MAX_TASKS:
            raise self.error(f"{self._name} has more than the limit of {MAX_TASKS:,} items")
        return [self._part(position) for position in range(len(self.raw))]

    def whole(self, low: int = 0, high: int = MAX_NUMBER) -> int:
        if type(self.raw) is not int or not low <= self.raw <= high:
            raise self._expected(f"a whole number from {low:,} to {high:,}")
        return self.raw

    def numbers(self, count: int | None = None, low: int = 0, high: int = MAX_NUMBER) -> list[int]:
        return [item.whole(low, high) for item in self.items(count)]

    def text(self) -> str:
        if not isinstance(self.raw, str):
            raise self._expected("text")
        return self.raw

    def flag(self) -> bool:
        if not isinstance(self.raw, bool):
            raise self._expected("true or false")
        return self.raw

    @property
    def _name(self) -> str:
        steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.where)
        return "".join(steps).lstrip(".") or "the file"

    def _members(self) -> dict[str, Any]:
        if not isinstance(self.raw, dict):
            raise self._expected("keys and values")
        return self.raw

    def _part(self, step: str | int) -> "JsonValue":
        return JsonValue(self.path, self.source, (*self.where, step), self.raw[step])

    def _expected(self, what: str) -> InputError:
        return self.error(f"expected {what} for {self._name}, found {self.raw!r:.30}")


class _RepeatedKey(Exception):
    pass


def read_json(text: str, path: Path) -> JsonValue:
    """Comments (`#`, `%` or `//`) are allowed, and a key given twice is not."""
    text = _STRING_OR_COMMENT.sub(lambda match: match[1] or "", text)
    try:
        raw = json.loads(text, object_pairs_hook=_lower_case_members, parse_int=_integer)
    except json.JSONDecodeError as error:
        line = min(error.lineno, text.rstrip().count("\n") + 1)
        raise InputError(f"cannot be read as JSON: {error.msg}", path, line) from None
    except RecursionError:
        raise InputError("cannot be read as JSON: it is nested too deeply", path, 1) from None
    except _RepeatedKey:
        raise _repeated_key(text, path) from None
    return JsonValue(path, text, (), raw)


def _integer(digits: str) -> int | float:
    """Python refuses to convert thousands of digits; `whole` refuses a float, and names its line."""
    return int(digits) if len(digits) < 100 else float(digits)


def _lower_case_members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = {key.lower(): value for key, value in pairs}
    if len(members) < len(pairs):
        raise _RepeatedKey
    return members


def _repeated_key(text: str, path: Path) -> InputError:
    seen = set()
    for where, start in _places(text):
        if where in seen:
            return InputError(f"the key {where[-1]!r} is given twice", path, text.count("\n", 0, start) + 1)
        seen.add(where)
    return InputError("a key is given twice", path, 1)


def _places(text: str) -> Iterator[tuple[Where, int]]:
    """Each value and its offset. Only errors need them, so a good file is read at the library's speed."""
    steps: list[Any] = []  # a position in a list; a key, or None before it, in an object
    for token in _TOKEN.finditer(text):
        if token[0] in ("]", "}"):
            steps.pop()
        elif steps and steps[-1] is None:
            steps[-1] = json.loads(token[0]).lower()
            continue
        else:
            yield tuple(steps), token.start()
            if token[0] in ("[", "{"):
                steps.append(0 if token[0] == "[" else None)
                continue
        if steps:
            steps[-1] = steps[-1] + 1 if isinstance(steps[-1], int) else None
