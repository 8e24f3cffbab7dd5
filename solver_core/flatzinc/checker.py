"""Evaluates the flat constraints as written. It shares no code with the model or the propagators."""

import math
import operator
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain, pairwise
from typing import Any

import numpy as np

from solver_core.flatzinc.program import HALF_REIFIED, PLAIN, Calls, Program


class _Arrays:
    """One array argument of every call to a predicate."""

    def __init__(self, arrays: Sequence[Sequence[int]]) -> None:
        self.terms = np.fromiter(chain.from_iterable(arrays), np.int64)
        self.lengths = np.fromiter(map(len, arrays), np.int64)
        self.ends = np.cumsum(self.lengths)
        self.values = self.terms

    def sums(self, values: Any) -> Any:
        totals = np.concatenate([np.zeros(1, np.int64), np.cumsum(values)])
        return totals[self.ends] - totals[self.ends - self.lengths]

    def count(self) -> Any:
        return self.sums(self.values)


def _element(index: Any, array: _Arrays, result: Any) -> Any:
    is_inside = (index >= 1) & (index <= array.lengths)
    places = np.where(is_inside, array.ends - array.lengths + index - 1, -1).astype(np.int64)
    return is_inside & (np.append(array.values, 0)[places] == result)


def _linear(compare: Any) -> Callable[..., Any]:
    return lambda weights, xs, total: compare(xs.sums(weights.values * xs.values), total)


_COMPARISONS = {name: getattr(operator, name) for name in ("eq", "ne", "le", "lt", "ge", "gt")}

# These evaluate all the calls at once.
_MANY: dict[str, Callable[..., Any]] = {
    **{f"{kind}_{name}": each for kind in ("int", "bool") for name, each in _COMPARISONS.items()},
    **{
        f"{kind}_lin_{name}": _linear(each) for kind in ("int", "bool") for name, each in _COMPARISONS.items()
    },
    **{f"array_{kind}_element": _element for kind in ("int", "bool", "var_int", "var_bool")},
    "bool2int": operator.eq,
    "bool_not": operator.ne,
    "bool_xor": operator.ne,
    "bool_and": lambda a, b: a + b == 2,
    "bool_or": lambda a, b: a + b > 0,
    "bool_clause": lambda true, false: (true.count() > 0) | (false.count() < false.lengths),
    "array_bool_and": lambda xs: xs.count() == xs.lengths,
    "array_bool_or": lambda xs: xs.count() > 0,
    "array_bool_xor": lambda xs: xs.count() % 2 == 1,
    "int_abs": lambda a, b: abs(a) == b,
    "int_plus": lambda a, b, c: a + b == c,
    "int_minus": lambda a, b, c: a - b == c,
    "int_times": lambda a, b, c: a * b == c,
    "int_min": lambda a, b, c: np.minimum(a, b) == c,
    "int_max": lambda a, b, c: np.maximum(a, b) == c,
}


def _divided(a: int, b: int) -> int:
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _power(base: int, exponent: int, result: int) -> bool:
    size = abs(exponent) if abs(exponent) < 100 else 100 + exponent % 2
    return result == base**size if exponent >= 0 else base != 0 and result == _divided(1, base**size)


def _cumulative(starts: list[int], lengths: list[int], demands: list[int], capacity: int) -> bool:
    changes: Counter[int] = Counter()
    for start, length, demand in zip(starts, lengths, demands, strict=True):
        changes[start] += demand
        changes[start + length] -= demand
    loads = np.cumsum(np.array([changes[time] for time in sorted(changes)], object))
    return min([*lengths, *demands], default=0) >= 0 and all(load <= capacity for load in loads)


def _strictly_disjunctive(starts: list[int], lengths: list[int]) -> bool:
    spans = sorted(zip(starts, lengths, strict=True))
    pairs = pairwise(spans)
    return min(lengths, default=0) >= 0 and all(
        start + length <= later for (start, length), (later, _) in pairs
    )


def _bin_packing(loads: list[int], first: int, bins: list[int], weights: list[int]) -> bool:
    found: Counter[int] = Counter()
    for place, weight in zip(bins, weights, strict=True):
        found[place - first] += weight
    return all(0 <= place < len(loads) for place in found) and loads == [found[k] for k in range(len(loads))]


def _circuit(successors: list[int], first: int) -> bool:
    if sorted(successors) != list(range(first, first + len(successors))):
        return False
    visited, node = set(), first
    while successors and node not in visited:
        visited.add(node)
        node = successors[node - first]
    return len(visited) == len(successors) != 1


def _regular(word: list[int], first: int, symbols: int, table: list[int], state: int, final: Any) -> bool:
    for symbol in word:
        if not (0 <= symbol - first < symbols and 0 < state * symbols <= len(table)):
            return False
        state = table[(state - 1) * symbols + symbol - first]
    return state != 0 and _within(state, final)


def _within(value: int, ranges: Any) -> bool:
    return any(low <= value <= high for low, high in ranges)


# These evaluate one call.
_ONE: dict[str, Callable[..., bool]] = {
    "set_in": _within,
    "int_div": lambda a, b, c: b != 0 and c == _divided(a, b),
    "int_mod": lambda a, b, c: b != 0 and c == a - b * _divided(a, b),
    "int_pow": _power,
    "int_pow_fixed": _power,
    "array_int_maximum": lambda result, xs: result == max(xs, default=None),
    "array_int_minimum": lambda result, xs: result == min(xs, default=None),
    "fzn_all_different_int": lambda xs: len(set(xs)) == len(xs),
    "fzn_cumulative": _cumulative,
    "fzn_disjunctive": lambda starts, lengths: _cumulative(starts, lengths, [1] * len(starts), 1),
    "fzn_disjunctive_strict": _strictly_disjunctive,
    "fzn_global_cardinality": lambda xs, cover, counts: counts == [xs.count(value) for value in cover],
    "portfolio_bin_packing": _bin_packing,
    "portfolio_circuit": _circuit,
    "portfolio_inverse": lambda f, i, g, j: set(enumerate(f, i)) == {(b, a) for a, b in enumerate(g, j)},
    "portfolio_regular": _regular,
    "portfolio_table": lambda xs, rows: tuple(xs) in zip(*[iter(rows)] * len(xs), strict=False),
}


class Checker:
    def __init__(self, program: Program) -> None:
        self._program, self._longest = program, 1
        self._columns = {key: self._columns_of(calls) for key, calls in program.calls.items()}
        self._lows, self._highs = (
            np.array(
                [int(math.copysign(2**62, each)) if math.isinf(each) else each for each in bounds], np.int64
            )
            for bounds in (program.lows, program.highs)
        )

    def fault(self, values: Sequence[int]) -> str | None:
        """What is wrong with these values, one for each term; None if they are a solution."""
        program, array = self._program, np.array(values, np.int64)
        if len(array) != len(program.names):
            return f"it has {len(array)} values, not {len(program.names)}"
        listed = array.tolist()
        outside = np.flatnonzero((array < self._lows) | (array > self._highs)).tolist()
        for x in outside or (x for x, allowed in program.values.items() if listed[x] not in allowed):
            return f"{program.names[x]} = {listed[x]} is outside its domain"
        if max(map(abs, listed)) ** 2 * self._longest >= 2**62:
            array = array.astype(object)
        for key, calls in program.calls.items():
            for k in np.flatnonzero(~self._truths(calls, self._columns[key], array, listed))[:1]:
                shown = ", ".join(self._text(each, listed) for each in calls.arguments[k])
                return f"{calls.name}({shown:.300}) does not hold"
        return None

    def _columns_of(self, calls: Calls) -> list[Any]:
        columns: list[Any] = []
        for letter, column in zip(calls.signature, zip(*calls.arguments, strict=True), strict=True):
            if letter.isupper() and calls.relation in _MANY:
                columns.append(_Arrays(column))
                self._longest = max(self._longest, int(columns[-1].lengths.max()))
            else:
                columns.append(np.array(column, np.int64) if letter in "cvb" else column)
        return columns

    def _truths(self, calls: Calls, columns: list[Any], array: Any, listed: list[int]) -> Any:
        given = []
        for letter, column in zip(calls.signature, columns, strict=True):
            if isinstance(column, _Arrays):
                column.values = array[column.terms]
            elif letter.isupper():
                column = [[listed[x] for x in terms] for terms in column]
            elif letter != "s":
                column = array[column] if calls.relation in _MANY else array[column].tolist()
            given.append(column)
        flags = None if calls.mode == PLAIN else np.array(given.pop(), bool)
        many = _MANY.get(calls.relation)
        truths = np.array(many(*given) if many else list(map(_ONE[calls.relation], *given)), bool)
        if flags is None:
            return truths
        return truths | ~flags if calls.mode == HALF_REIFIED else truths == flags

    def _text(self, argument: Any, values: list[int]) -> str:
        if isinstance(argument, list):
            return f"[{', '.join(self._text(each, values) for each in argument[:30])}]"
        if isinstance(argument, tuple):
            return " union ".join(f"{low}..{high}" for low, high in argument) or "{}"
        name = self._program.names[argument]
        return f"{name} = {values[argument]}" if name.isidentifier() else name
