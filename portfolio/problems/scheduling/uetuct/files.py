"""Godet's JSON."""

import json
from collections.abc import Iterator
from pathlib import Path

from portfolio.problems.common.precedences import refuse_cycle
from portfolio.problems.scheduling.uetuct.data import TaskGraph
from portfolio.reading.json_values import read_json
from portfolio.reading.lines import MAX_TASKS


def read_graphs(text: str, path: Path) -> Iterator[tuple[str | None, TaskGraph]]:
    """Its `name` is only a title."""
    document = read_json(text, path)
    count = document["n"].whole(1, MAX_TASKS)
    document.allow_only(["name", "n", "m", "succ"])
    rows = document["succ"].items(count)
    successors = tuple(tuple(sorted(set(row.numbers(high=count - 1)))) for row in rows)
    refuse_cycle(dict(enumerate(successors)), lambda task, cause: rows[task].error(cause))
    yield None, TaskGraph(document["m"].whole(1, MAX_TASKS), successors)


def write_graph(graph: TaskGraph) -> str:
    rows = ",\n".join(map(json.dumps, graph.successors))
    return f'{{"n": {len(graph.successors)}, "m": {graph.machines}, "succ": [\n{rows}\n]}}\n'
