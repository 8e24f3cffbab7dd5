"""Posts the global constraints that the solver library keeps whole."""

from collections.abc import Sequence
from itertools import combinations

from solver_core.engine.domains import NONE
from solver_core.errors import ModelError
from solver_core.flatzinc.builder import Builder, posts
from solver_core.model.expressions import IntVar, Task
from solver_core.model.logic.nonlinear import Ranges
from solver_core.propagators.alldifferent.constraint import AllDifferent
from solver_core.propagators.binpacking.constraint import BinPacking
from solver_core.propagators.circuit.constraint import Circuit
from solver_core.propagators.cumulative.constraint import Cumulative
from solver_core.propagators.gcc.constraint import GCC
from solver_core.propagators.inverse.constraint import Inverse
from solver_core.propagators.regular.constraint import Regular
from solver_core.propagators.table.constraint import Table
from solver_core.propagators.unary.constraint import Unary
from solver_core.propagators.values import WIDEST_SPAN

Variables = list[IntVar]


@posts("fzn_all_different_int")
def _all_different(builder: Builder, xs: Variables) -> None:
    if len(set(xs)) < len(xs):
        builder.fail()
    elif len(xs) > 1:
        builder.model.add(AllDifferent(xs))


def _tasks(builder: Builder, starts: Sequence[IntVar], lengths: Sequence[IntVar]) -> list[Task]:
    taken: set[Task] = set()
    return [builder.task(start, length, taken) for start, length in zip(starts, lengths, strict=True)]


@posts("fzn_cumulative")
def _cumulative(
    builder: Builder, starts: Variables, lengths: Variables, demands: Variables, capacity: IntVar
) -> None:
    used = [(*task, x) for *task, x in zip(starts, lengths, demands, strict=True) if x.high and task[1].high]
    if used:
        tasks = _tasks(builder, [task[0] for task in used], [task[1] for task in used])
        *amounts, limit = (x.low if x.low == x.high else x for x in (*(task[2] for task in used), capacity))
        needs = sorted(task[2].low for task in used)
        is_unary = sum(needs[:2]) > capacity.high and max(task[2].high for task in used) <= capacity.low
        builder.model.add(Unary(tasks) if is_unary else Cumulative(tasks, amounts, limit))


@posts("fzn_disjunctive")
def _disjunctive(builder: Builder, starts: Variables, lengths: Variables) -> None:
    used = [k for k, length in enumerate(lengths) if length.high]
    if len(used) > 1:
        builder.model.add(Unary(_tasks(builder, [starts[k] for k in used], [lengths[k] for k in used])))


@posts("fzn_disjunctive_strict")
def _strictly_disjunctive(builder: Builder, starts: Variables, lengths: Variables) -> None:
    """A resource lets a task of no duration sit inside another, so such pairs get a clause of their own."""
    _disjunctive(builder, starts, lengths)
    for pair in combinations(range(len(starts)), 2) if any(x.low == 0 for x in lengths) else ():
        if any(lengths[k].low == 0 for k in pair):
            flags = [builder.encoder.flag(), builder.encoder.flag()]
            for (i, j), flag in zip((pair, pair[::-1]), flags, strict=True):
                builder.encoder.compare(
                    [(1, starts[i]), (1, lengths[i]), (-1, starts[j])], "<=", 0, flag, flag ^ 1
                )
            builder.encoder.clause(flags)


@posts("fzn_global_cardinality")
def _cardinality(builder: Builder, xs: Variables, cover: list[int], counts: Variables) -> None:
    by_value: dict[int, IntVar] = {}
    for value, count in zip(cover, counts, strict=True):
        builder.encoder.compare([(1, by_value.setdefault(value, count)), (-1, count)], "==", 0)
    ends = [*cover, *(end for x in xs for end in (x.low, x.high))]
    if max(ends, default=0) - min(ends, default=0) < WIDEST_SPAN:
        builder.model.add(GCC(xs, by_value))
    else:  # its rules keep something for each value in that span
        for value, count in by_value.items():
            flags = [builder.encoder.new(0, 1) for _ in xs]
            for x, flag in zip(xs, flags, strict=True):
                builder.encoder.compare([(1, x)], "==", value, flag.id, flag.id ^ 1)
            builder.encoder.compare([*((1, flag) for flag in flags), (-1, count)], "==", 0)
    is_closed = all(
        x.high - x.low < len(cover) and all(v in by_value for v in range(x.low, x.high + 1)) for x in xs
    )
    builder.encoder.compare(
        [(1, count) for count in by_value.values()], "==" if is_closed else "<=", len(xs), NONE
    )


def _from_zero(builder: Builder, xs: Variables, first: int) -> Variables:
    return [builder.shifted(x, -first) for x in xs]


@posts("portfolio_bin_packing")
def _bin_packing(builder: Builder, loads: Variables, first: int, bins: Variables, weights: list[int]) -> None:
    if not loads:
        raise ModelError("there is no bin")
    if first == 1 and all(x.low >= 1 for x in bins):  # an unused bin in front spares the shifted copies
        loads, first = [builder.constant(0), *loads], 0
    builder.model.add(BinPacking(_from_zero(builder, bins, first), weights, loads))


@posts("portfolio_circuit")
def _circuit(builder: Builder, successors: Variables, first: int) -> None:
    if len(successors) == 1:  # MiniZinc lets no node follow itself
        builder.fail()
    elif successors:
        builder.model.add(Circuit(_from_zero(builder, successors, first)))


@posts("portfolio_inverse")
def _inverse(builder: Builder, forward: Variables, first: int, backward: Variables, other_first: int) -> None:
    if first == other_first == 1:  # a fixed point in front spares the shifted copies
        builder.model.add(Inverse([builder.constant(0), *forward], [builder.constant(0), *backward]))
    elif forward:
        builder.model.add(
            Inverse(_from_zero(builder, forward, other_first), _from_zero(builder, backward, first))
        )


@posts("portfolio_regular")
def _regular(
    builder: Builder, xs: Variables, first: int, symbols: int, table: list[int], start: int, final: Ranges
) -> None:
    if (
        symbols < 1
        or len(table) % symbols
        or not all(0 <= state <= len(table) // symbols for state in (start, *table))
    ):
        raise ModelError("the transitions do not form a table of states")
    transitions = [(k // symbols + 1, first + k % symbols, state) for k, state in enumerate(table) if state]
    states = range(1, len(table) // symbols + 1)
    accepting = [state for state in states if any(low <= state <= high for low, high in final)]
    builder.model.add(Regular(xs, transitions, start, accepting))


@posts("portfolio_table")
def _table(builder: Builder, xs: Variables, cells: list[int]) -> None:
    if not xs or len(cells) % len(xs):
        raise ModelError("the rows do not fit the variables")
    builder.model.add(Table(xs, zip(*[iter(cells)] * len(xs), strict=True)))
