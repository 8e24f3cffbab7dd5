"""Lower bounds on the time taken by k transitions among k + 1 different nodes (Dejemeppe 2016, 5.3).

Each takes a square matrix, ignores its diagonal, and gives the bounds for k = 0 to n − 1.
"""

from collections.abc import Callable, Iterable

import numpy as np

from solver_core.errors import ModelError
from solver_core.kernels.struct import IntMatrix, Ints, ints

NEVER = 2**61  # above any total, and twice this does not overflow
MOST_FOR_SUBSETS = 16
MOST_FOR_CUBIC = 256
MULTIPLIER_SCALE = 2**24


def _without_loops(times: IntMatrix) -> IntMatrix:
    return np.where(np.eye(len(times), dtype=bool), NEVER, times)


def minima(times: IntMatrix) -> Ints:
    """Each node is left at most once, and entered at most once."""
    sums = (np.sort(_without_loops(times).min(axis=axis))[:-1].cumsum() for axis in (0, 1))
    return np.concatenate([[0], np.maximum(*sums)])


def forest(times: IntMatrix) -> Ints:
    """A path has no cycle, so it costs no less than the first edges that Kruskal's algorithm accepts."""
    edges = np.minimum(times, times.T)
    tree, totals = np.arange(len(times)), [0]
    for edge in np.argsort(edges, axis=None).tolist():
        first, second = divmod(edge, len(times))
        if tree[first] != tree[second]:
            tree[tree == tree[first]] = tree[second]
            totals.append(totals[-1] + int(edges[first, second]))
    return np.array(totals)


def walk(times: IntMatrix) -> Ints:
    """The shortest walk of k edges, which may visit a node again."""
    edges, ending_at, totals = _without_loops(times), ints(len(times)), [0]
    for _ in range(len(times) - 1):
        ending_at = (ending_at[:, None] + edges).min(axis=0)
        totals.append(int(ending_at.min()))
    return np.array(totals)


def assignment(times: IntMatrix) -> Ints:
    """The cheapest k edges with no origin or destination in common, by shortest augmenting paths."""
    edges, nodes, totals = _without_loops(times), np.arange(len(times)), [0]
    destination, origin = ints(len(times), -1), ints(len(times), -1)
    for _ in range(len(times) - 1):
        to_origin = np.where(destination < 0, 0, NEVER)
        to_destination, reached_from = ints(len(times), NEVER), ints(len(times))
        while True:
            through = to_origin[:, None] + edges
            closer = through.min(axis=0) < np.minimum(to_destination, NEVER // 2 + 1)
            if not closer.any():
                break
            to_destination[closer] = through.min(axis=0)[closer]
            reached_from[closer] = through.argmin(axis=0)[closer]
            taken = nodes[closer & (origin >= 0)]
            to_origin[origin[taken]] = to_destination[taken] - edges[origin[taken], taken]
        last = int(np.where(origin < 0, to_destination, NEVER).argmin())
        totals.append(totals[-1] + int(to_destination[last]))
        while last >= 0:
            origin[last] = first = reached_from[last]
            destination[first], last = last, int(destination[first])
    return np.array(totals)


def lagrangian(times: IntMatrix) -> Ints:
    """A path is a unit flow; its number of edges and the balance at each node are priced instead of required.

    A linear program finds the best prices. The bound is then worked out in whole numbers, and holds for any.
    """
    from scipy import optimize, sparse  # slow to import, and only this bound needs it

    count, totals = len(times), [0]
    origins, destinations = np.nonzero(~np.eye(count, dtype=bool))
    costs, identity = times[origins, destinations], sparse.eye(count, format="csc")
    ones, unit = np.ones((1, count)), max(1, int(times.max()))
    balance = identity[:, origins] - identity[:, destinations]
    # Columns: the edges, the path's first node, its last. Rows: the nodes, the edge count, one first node.
    rows = sparse.bmat(
        [[balance, -identity, identity], [np.ones((1, len(costs))), None, None], [None, ones, None]]
    )
    objective = np.concatenate([costs / unit, np.zeros(2 * count)])
    for k in range(1, count):
        duals = optimize.linprog(
            objective, A_eq=rows, b_eq=[*[0] * count, k, 1], bounds=(0, 1)
        ).eqlin.marginals
        prices = np.array([round(dual * MULTIPLIER_SCALE) * unit for dual in duals], object)
        at_node, per_edge = prices[:count], prices[count]
        reduced = (
            costs.astype(object) * MULTIPLIER_SCALE - per_edge - at_node[origins] + at_node[destinations]
        )
        scaled = k * per_edge + np.minimum(reduced, 0).sum() + at_node.min() - at_node.max()
        totals.append(max(0, -(-scaled // MULTIPLIER_SCALE)))
    return np.array(totals)


def subset_tables(times: IntMatrix) -> tuple[Ints, IntMatrix]:
    """For each set of nodes as a bit mask: its shortest path, and the shortest that goes on to each node."""
    count = len(times)
    if count > MOST_FOR_SUBSETS:
        raise ModelError(
            f"exact transition times are limited to {MOST_FOR_SUBSETS} families or tasks on a resource, "
            f"and one has {count}: choose a rule with bounds"
        )
    masks = np.arange(1 << count)
    holds = (masks[:, None] >> np.arange(count)) & 1 == 1
    within, onward = ints(len(masks)), np.zeros(holds.shape, np.int64)
    for size in range(1, count + 1):
        layer = masks[holds.sum(axis=1) == size]
        before = onward[layer[:, None] ^ (1 << np.arange(count)), np.arange(count)]
        ending_at = np.where(holds[layer], before, NEVER)
        within[layer] = ending_at.min(axis=1)
        for node in range(count):
            onward[layer, node] = (ending_at + times[:, node]).min(axis=1)
    return within, onward


def exact(times: IntMatrix) -> Ints:
    """The shortest path through any k + 1 nodes."""
    within, _ = subset_tables(times)
    sizes = np.array([mask.bit_count() for mask in range(len(within))])
    return np.array([within[sizes == k + 1].min() for k in range(len(times))])


BOUNDS: dict[str, Callable[[IntMatrix], Ints]] = {
    bound.__name__: bound for bound in (minima, forest, walk, assignment, lagrangian, exact)
}


def best_of(times: IntMatrix, names: Iterable[str] = ()) -> Ints:
    """The largest of these bounds. By default, of those that are quick at this size."""
    if not times.any():
        return ints(len(times))
    quick = ("minima", "forest", "walk", "assignment") if len(times) <= MOST_FOR_CUBIC else ("minima",)
    return np.maximum.accumulate(np.max([BOUNDS[name](times) for name in names or quick], axis=0))
