"""What is settled before a variable is made: which terms are the same, and how far each can reach."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from solver_core.engine.domains import MAX_VALUE
from solver_core.flatzinc.program import PLAIN, Program

WIDEST_GUESS = 40  # as a power of two, for a variable that nothing bounds
PASSES = 20

_SIGNS = {"eq": (1, -1), "le": (1,), "lt": (1,), "ge": (-1,), "gt": (-1,)}
_ONLY_COMPARE = (
    *("abs", "min", "max", "array_int_minimum", "array_int_maximum"),
    *("array_int_element", "array_var_int_element", "fzn_all_different_int"),
)

Inequality = tuple[list[tuple[int, int]], int]  # Σ weight · term ≤ limit


class Domains:
    """Per term; only the entries of those that are their own `same_as` count."""

    def __init__(self, program: Program) -> None:
        self._program, self.same_as = program, list(range(len(program.names)))
        self.lows, self.highs, self.values = list(program.lows), list(program.highs), dict(program.values)
        for name in ("bool2int", "int_eq", "bool_eq"):
            for x, y in self._calls(name):
                self._merge(self._find(x), self._find(y))
        self.same_as = [self._find(x) for x in self.same_as]
        for x, ranges in self._calls("set_in"):
            self._narrow(x, *((ranges[0][0], ranges[-1][1]) if ranges else (1, 0)))
        for kind in ("int", "bool", "var_int", "var_bool"):
            for index, array, _ in self._calls(f"array_{kind}_element"):
                self._narrow(index, 1, len(array))
        for name in ("fzn_cumulative", "fzn_disjunctive", "fzn_disjunctive_strict"):
            for starts, *amounts in self._calls(name):
                for x in (x for each in amounts for x in (each if isinstance(each, list) else [each])):
                    self._narrow(x, 0 if starts else -math.inf, math.inf)
        for xs, cells in self._calls("portfolio_table"):
            for k, x in enumerate(xs):
                column = [program.lows[cell] for cell in cells[k :: len(xs)]]
                self._narrow(x, min(column, default=1), max(column, default=0))
        self.guess = self._widest_bound = 0
        self.guessed: list[int] = []  # the terms with a bound that the model does not imply
        if self._unbounded():
            self._infer_bounds()

    @property
    def caveat(self) -> str:
        """What a proof takes for granted, if a bound was guessed."""
        name, more = self._program.names[self.guessed[0]], len(self.guessed) - 1
        return f"kept the unbounded {name}{f' and {more:,} more' if more else ''} within ±{self.guess:,}"

    def voids_proof(self, values: Sequence[int] | None) -> bool:
        """Whether the guess may hide every solution that beats these values, or with None every solution."""
        program, better = self._program, self
        if not self.guessed or (values is not None and program.objective is None):
            return False
        if values is not None and (goal := program.objective) is not None:
            lows, highs = list(program.lows), list(program.highs)
            if program.goal == "minimize":
                highs[goal] = values[goal] - 1
            else:
                lows[goal] = values[goal] + 1
            better = Domains(replace(program, lows=lows, highs=highs))
        if any(low > high for low, high in zip(better.lows, better.highs, strict=True)):
            return False
        bounded = set(self.guessed) - set(better.guessed)
        if any(better.lows[x] < self.lows[x] or better.highs[x] > self.highs[x] for x in bounded):
            return True
        return bool(better.guessed) and better._enough_room() > self.guess

    def _enough_room(self) -> float:
        """If there is a solution, one has no guessed term beyond this.

        That is known where they are only compared in pairs, with weights of one size: each then lies
        at the end of a chain of differences.
        """
        guessed, constant, widest = set(self.guessed), self._program.lows, self._widest_bound
        for calls in self._program.calls.values():
            for arguments in calls.arguments:
                terms = [x for each in arguments for x in ([each] if isinstance(each, int) else each)]
                if not any(isinstance(x, int) and self.same_as[x] in guessed for x in terms):
                    continue
                kind = calls.relation.removeprefix("int_").removeprefix("lin_")
                if kind in (*_SIGNS, "ne"):
                    row = [(1, x) for x in terms]
                    if "_lin_" in calls.relation:
                        row = [*zip((constant[a] for a in arguments[0]), arguments[1], strict=True)]
                        row.append((1, arguments[2]))
                    weights = [abs(a) for a, x in row if self.same_as[x] in guessed]
                    if len(weights) > 2 or (len(weights) == 2 and weights[0] != weights[1]):
                        return math.inf
                    known = ((a, x) for a, x in row if self.same_as[x] not in guessed)
                    widest = max(widest, sum(abs(a) * self._size(x) for a, x in known))
                elif kind == "set_in":
                    widest = max([widest, *(abs(end) for each in arguments[1] for end in each)])
                elif kind not in _ONLY_COMPARE:
                    return math.inf
        return 2 * (len(guessed) + 1) * (widest + 1)

    def _calls(self, relation: str) -> Iterator[list[Any]]:
        for calls in self._program.calls.values():
            if calls.relation == relation and calls.mode == PLAIN:
                yield from calls.arguments

    def _find(self, x: int) -> int:
        while self.same_as[x] != x:
            self.same_as[x] = x = self.same_as[self.same_as[x]]
        return x

    def _merge(self, x: int, y: int) -> None:
        x, y = min(x, y), max(x, y)
        self.same_as[y] = x
        self._narrow(x, self.lows[y], self.highs[y])
        if y in self.values:
            self.values[x] = self.values.get(x, self.values[y]) & self.values[y]

    def _narrow(self, x: int, low: Any, high: Any) -> bool:
        x = self.same_as[x]
        before = self.lows[x], self.highs[x]
        self.lows[x], self.highs[x] = max(before[0], low), min(before[1], high)
        return before != (self.lows[x], self.highs[x])

    def _bounds(self, x: int) -> tuple[Any, Any]:
        return self.lows[self.same_as[x]], self.highs[self.same_as[x]]

    def _size(self, x: int) -> Any:
        return max(map(abs, self._bounds(x)))

    def _unbounded(self) -> list[int]:
        return [
            x for x, same in enumerate(self.same_as) if x == same and self.highs[x] - self.lows[x] == math.inf
        ]

    def _inequalities(self) -> Iterator[Inequality]:
        constant = self._program.lows
        for name, signs in _SIGNS.items():
            rows = [([(1, x), (-1, y)], 0) for x, y in self._calls(f"int_{name}")]
            for weights, xs, total in (*self._calls(f"int_lin_{name}"), *self._calls(f"bool_lin_{name}")):
                rows.append(
                    (
                        [
                            *((constant[a], x) for a, x in zip(weights, xs, strict=True) if constant[a]),
                            (-1, total),
                        ],
                        0,
                    )
                )
            if name == "eq":
                rows += [([(1, x), (1, y), (-1, z)], 0) for x, y, z in self._calls("int_plus")]
            for terms, limit in rows:
                yield from (([(sign * a, x) for a, x in terms], limit) for sign in signs)

    def _infer_bounds(self) -> None:
        unbounded, inequalities = set(self._unbounded()), list(self._inequalities())
        rows = [row for row in inequalities if any(self.same_as[x] in unbounded for _, x in row[0])]
        for _ in range(PASSES):
            found = [*(each for row in rows for each in self._from_sum(*row)), *self._from_functions()]
            usable = (each for each in found if self.same_as[each[0]] in unbounded)
            if not sum(
                self._narrow(x, _if_usable(low, -math.inf), _if_usable(high, math.inf))
                for x, low, high in usable
            ):
                break
        self.guessed = self._unbounded()
        weights = (
            sum(abs(self._program.lows[a]) for a in arguments[0])
            for calls in self._program.calls.values()
            if "_lin_" in calls.relation
            for arguments in calls.arguments
            if any(self.same_as[x] in unbounded for x in arguments[1])
        )
        known = (abs(each) for each in (*self.lows, *self.highs) if abs(each) != math.inf)
        safe = 1 << max(0, 60 - max(weights, default=1).bit_length())
        self._widest_bound = max(known)
        self.guess = min(safe, max(1 << WIDEST_GUESS, 2 * self._widest_bound))
        for x in self.guessed:
            low, high = self.lows[x], self.highs[x]
            self.lows[x] = min(high, -self.guess) if low == -math.inf else low
            self.highs[x] = max(low, self.guess) if high == math.inf else high

    def _from_sum(self, terms: list[tuple[int, int]], limit: int) -> Iterator[tuple[int, Any, Any]]:
        least = [a * self._bounds(x)[a < 0] for a, x in terms]
        endless, total = least.count(-math.inf), sum(each for each in least if each != -math.inf)
        for (a, x), own in zip(terms, least, strict=True):
            if endless == (own == -math.inf):
                reach = (limit - total + (0 if endless else own)) // abs(a)
                yield (x, -math.inf, reach) if a > 0 else (x, -reach, math.inf)

    def _from_functions(self) -> Iterator[tuple[int, Any, Any]]:
        size = self._size
        for name, is_max in (("min", False), ("max", True)):
            pairs = [(z, [x, y]) for x, y, z in self._calls(f"int_{name}")]
            for z, xs in (*pairs, *self._calls(f"array_int_{name}imum")):
                low, high = self._bounds(z)
                yield from ((x, -math.inf, high) if is_max else (x, low, math.inf) for x in xs)
        choices = [([x, y], z) for name in ("int_min", "int_max") for x, y, z in self._calls(name)]
        choices += [(xs, z) for name in ("maximum", "minimum") for z, xs in self._calls(f"array_int_{name}")]
        choices += [
            (xs, z) for name in ("int", "var_int") for _, xs, z in self._calls(f"array_{name}_element")
        ]
        for xs, z in choices:
            if xs:
                yield z, min(self._bounds(x)[0] for x in xs), max(self._bounds(x)[1] for x in xs)
        for x, z in self._calls("int_abs"):
            yield from ((z, 0, size(x)), (x, -size(z), size(z)))
        for x, y, z in self._calls("int_times"):
            reach = size(x) and size(y) and size(x) * size(y)
            yield z, -reach, reach
            if self.same_as[x] == self.same_as[y]:
                root = size(z) if size(z) == math.inf else math.isqrt(size(z))
                yield from ((z, 0, reach), (x, -root, root))
        for x, _, z in (*self._calls("int_div"), *self._calls("int_mod")):
            yield z, -size(x), size(x)


def _if_usable(bound: Any, otherwise: float) -> Any:
    return bound if abs(bound) <= MAX_VALUE else otherwise
