"""Literals: what learning says about a variable. Each is a code and a value, and takes no memory until used.

With n views, the code x means x ≥ value. For a variable x that can have holes, n + x means x = value, and
n + x + 1 means x ≠ value. So `code ^ 1` is the code of the opposite literal.
"""

from collections.abc import Sequence

from solver_core.kernels.struct import Ints, Struct, ints


def literal_text(code: int, value: int, views: int, names: Sequence[str]) -> str:
    number = code % views >> 1
    name = names[number] if number < len(names) else f"helper{number}"
    if code >= views:
        return f"{name} {'≠' if code & 1 else '='} {value}"
    return f"{name} ≤ {-value}" if code & 1 else f"{name} ≥ {value}"


class Literals(Struct):
    """A conjunction being written down. What does not fit is only counted."""

    count: int
    codes: Ints
    values: Ints

    def __init__(self, room: int) -> None:
        self.codes, self.values = ints(room), ints(room)

    def add(self, code: int, value: int) -> None:
        if self.count < len(self.codes):
            self.codes[self.count], self.values[self.count] = code, value
        self.count += 1

    def has_overflowed(self) -> bool:
        return self.count > len(self.codes)
