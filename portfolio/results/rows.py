"""The fields of a result row."""

from typing import Any

Row = dict[str, Any]

# The columns of runs.csv, with their pandas types. New ones go at the end.
COLUMNS = {
    "instance": "str",
    "solver": "str",
    "seed": "int64",
    "status": "str",
    "objective": "Int64",
    "bound": "Int64",
    "time": "float64",
    "wall_time": "float64",
    "setup_time": "float64",
    "nodes": "Int64",
    "backtracks": "Int64",
    "solutions": "Int64",
    "problem": "str",
    "propagators": "str",
    "search": "str",
    "notes": "str",
    "host": "str",
    "cpu": "str",
    "key": "str",
    "engine": "str",
    "stopped": "str",
    "replayed": "boolean",
    "matching": "float64",
    "tree_nodes": "Int64",
    "sense": "str",
    "learning": "boolean",
    "nogoods": "Int64",
    "nogood_length": "float64",
}


def blank_row() -> Row:
    return dict.fromkeys(COLUMNS) | {"notes": "", "solution": None, "incumbents": []}
