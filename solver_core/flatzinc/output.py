"""A solution in the terms of the flat model's outputs."""

from collections.abc import Sequence
from typing import Any

from solver_core.flatzinc.program import Program

SOLUTION_END, COMPLETE = "----------", "=========="
UNSATISFIABLE, UNKNOWN = "=====UNSATISFIABLE=====", "=====UNKNOWN====="


def output_values(program: Program, values: Sequence[int]) -> dict[str, Any]:
    """By name. An array is a flat list."""
    found: dict[str, Any] = {}
    for name, terms, is_boolean, index_sets in program.outputs:
        kind = bool if is_boolean else int
        found[name] = [kind(values[x]) for x in terms] if index_sets else kind(values[terms])
    return found


def solution_text(program: Program, values: Sequence[int]) -> str:
    """As a FlatZinc solver prints it, without the line of dashes."""
    lines, found = [], output_values(program, values)
    for name, _, _, index_sets in program.outputs:
        text = str(found[name]).lower()
        if index_sets:
            text = f"array{len(index_sets)}d({''.join(f'{low}..{high}, ' for low, high in index_sets)}{text})"
        lines.append(f"{name} = {text};\n")
    return "".join(lines)
