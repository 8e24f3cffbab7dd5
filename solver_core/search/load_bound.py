"""A lower bound on the makespan from the work that each resource must get through."""

from collections.abc import Iterator

import numpy as np

from solver_core.engine.domains import MAX_VALUE
from solver_core.model.model import Model
from solver_core.search.local.choice import Outline, outline_of
from solver_core.search.local.graph import Graph

MOST_PARTS = 8  # into which a capacity is cut
MOST_THRESHOLDS = 8


def load_bound(model: Model) -> int | None:
    """None unless the model has an outline."""
    outline = outline_of(model)
    return None if outline is None else bound_of(outline)


def bound_of(outline: Outline) -> int:
    return _graph_bound(outline) if isinstance(outline, Graph) else outline.load_bound()


def _graph_bound(graph: Graph) -> int:
    """Tasks that start late must still get their work through each resource, and then reach the end."""
    bound = graph.heads[graph.sink]
    for resource in graph.network.resources:
        nodes = [task.start.id >> 1 for task in resource.tasks]
        # Python's integers are slower than numpy's, but cannot overflow.
        most_work = (MOST_PARTS + 1) * resource.capacity * sum(graph.durations[v] for v in nodes)
        kind = np.int64 if most_work < MAX_VALUE else object
        heads, durations, tails = (
            np.array([column[v] for v in nodes], kind)
            for column in (graph.heads, graph.durations, graph.tails)
        )
        tails -= durations
        for first, last in (heads, tails), (tails, heads):
            order = np.argsort(-first, kind="stable")
            idle = first[order] + np.minimum.accumulate(last[order])
            for demands, capacity in _redundant(np.array(resource.demands, kind), resource.capacity):
                work = np.cumsum((demands * durations)[order])
                bound = max(bound, int((idle - (-work // capacity)).max()))
    return bound


def _redundant(demands: np.ndarray, capacity: int) -> Iterator[tuple[np.ndarray, int]]:
    """Other demands and a capacity, within which any tasks fit that fit within the real one.

    These are dual feasible functions (Fekete and Schepers 2001; Carlier and Néron 2007). They count the room
    beside a large task that no other can use.
    """
    yield demands, capacity
    if capacity == 1:
        return
    for parts in range(2, min(capacity, MOST_PARTS) + 1):
        scaled = demands * parts
        rounded = np.where(scaled % capacity == 0, demands * (parts - 1), scaled // capacity * capacity)
        yield rounded, (parts - 1) * capacity
    small = sorted({int(min(demand, capacity - demand + 1)) for demand in demands})
    for threshold in [each for each in small if 2 < 2 * each <= capacity][:MOST_THRESHOLDS]:
        rounded = np.where(demands > capacity - threshold, capacity, demands * (demands >= threshold))
        yield rounded, capacity
