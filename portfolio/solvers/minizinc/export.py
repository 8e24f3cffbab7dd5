"""Our model of a built-in problem, as MiniZinc."""

from collections.abc import Callable, Iterable
from typing import Any

from solver_core import IntVar, Model, ModelError, Task


def _name(x: IntVar) -> str:
    return f"x{x.id >> 1}"


def _term(item: Any) -> str:
    """A variable, a number, or a variable or None with its offset."""
    if isinstance(item, tuple):
        return (
            str(item[1])
            if item[0] is None
            else f"{_name(item[0])} + {item[1]}"
            if item[1]
            else _name(item[0])
        )
    return _name(item) if isinstance(item, IntVar) else str(item)


def _list(items: Iterable[Any]) -> str:
    return f"[{', '.join(map(_term, items))}]"


def _length(task: Task) -> str:
    """An absent task uses a resource for no time."""
    length = _term(task.duration if task.length is None else task.length)
    return length if task.presence is None else f"{length} * {_name(task.presence)}"


def _tasks(resource: Any) -> str:
    return f"{_list(task.start for task in resource.tasks)}, {_list(map(_length, resource.tasks))}"


def _linear(linear: Any) -> str:
    terms = [f"{weight} * {_name(x)}" for weight, x in linear.expression.terms]
    return f"sum({_list([*terms, linear.expression.constant])}) {linear.relation} 0"


def _unary(unary: Any) -> str:
    def before(i: int, j: int) -> str:
        first, gap = unary.tasks[i], unary.transitions[unary.families[i], unary.families[j]]
        return f"{_name(first.start)} + {_length(first)} + {gap} <= {_name(unary.tasks[j].start)}"

    parts = [f"disjunctive({_tasks(unary)})" if unary.tasks else "true"]
    for i in range(len(unary.tasks)) if unary.transitions.any() else ():
        for j in range(i):
            unused = [f"{_length(unary.tasks[k])} = 0" for k in (i, j)]
            parts.append(f"exists({_list([*unused, before(i, j), before(j, i)])})")
    return f"forall({_list(parts)})"


def _alternatives(each: Any) -> str:
    chosen = f"sum({_list(option.presence for option in each.options)}) = 1"
    return f"{chosen} /\\ sum({_list(map(_length, each.options))}) = {_length(each.task)}"


def _element(element: Any) -> str:
    rows, (*row, column) = element.rows, map(_name, element.indexes)
    matrix = (
        f"array2d(0..{len(rows) - 1}, 0..{len(rows[0]) - 1}, {_list(item for each in rows for item in each)})"
    )
    return f"{_name(element.result)} = {matrix}[{row[0] if row else 0}, {column}]"


def _bin_packing(packing: Any) -> str:
    totals = [
        (packing.loads, packing.weights),
        *([(packing.counts, [1] * len(packing.bins))] if packing.counts else []),
    ]
    parts = (
        f"bin_packing_load({_list(loads)}, {_list((x, 1) for x in packing.bins)}, {_list(w)})"
        for loads, w in totals
    )
    return " /\\ ".join(parts)


_WRITERS: dict[str, Callable[[Any], str]] = {
    "precedence": lambda arc: f"{_term((arc.first, arc.gap))} <= {_name(arc.second)}",
    "linear": _linear,
    "reified": lambda each: f"{_name(each.flag)} = bool2int({_linear(each.comparison)})",
    "max": lambda each: f"{_name(each.result)} = max({_list(each.terms)})",
    "min": lambda each: f"{_name(each.result)} = min({_list(each.terms)})",
    "unary": _unary,
    "cumulative": lambda each: f"cumulative({_tasks(each)}, {_list(each.demands)}, {each.capacity})",
    "alternatives": _alternatives,
    "alldifferent": lambda each: f"alldifferent({_list(each.terms)})",
    "element": _element,
    "circuit": lambda each: (
        f"circuit({_list((x, 1) for x in each.successors)})"
        if each.successors[1:]
        else f"{_list(each.successors)} = [0]"
    ),
    "inverse": lambda each: (
        f"inverse({_list((x, 1) for x in each.forward)}, {_list((x, 1) for x in each.backward)})"
    ),
    "binpacking": _bin_packing,
}


def as_minizinc(model: Model) -> str:
    """Variable k is named xk. The search is left to the solver."""
    lines = ['include "globals.mzn";']
    for x in model.variables:
        domain = f"{x.low}..{x.high}" if x.values is None else f"{{{', '.join(map(str, sorted(x.values)))}}}"
        lines.append(f"var {domain}: {_name(x)};")
    for constraint in model.constraints:
        if constraint.kind not in _WRITERS or constraint.dominance():
            raise ModelError(f"the engine minizinc has no counterpart of the constraint {constraint.kind}")
        lines.append(f"constraint {_WRITERS[constraint.kind](constraint)};")
    lines.append("solve satisfy;" if model.objective is None else f"solve minimize {_name(model.objective)};")
    return "\n".join(lines)
