"""GCC, nested GCC and bin packing."""

from itertools import combinations, product

from solver_core import GCC, IntVar
from solver_core.testing import NaiveDomains, Wipeout
from tests.solver_core.oracles import oracle
from tests.solver_core.oracles.arithmetic import linear
from tests.solver_core.oracles.supports import fixed


def count_within(domains, variables, value, low, high):
    """Forward checking on one count. Returns the bounds that the domains allow."""
    able = [x for x in variables if value in domains.values(x)]
    undecided = [x for x in able if fixed(domains, x) is None]
    certain = len(able) - len(undecided)
    if max(low, certain) > min(high, len(able)):
        raise Wipeout
    for x in undecided:
        if certain == high:
            domains.keep(x, domains.values(x) - {value})
        elif len(able) == low:
            domains.keep(x, [value])
    return certain, len(able)


@oracle("gcc.forward-checking")
def gcc(constraint, domains):
    for value, count in constraint.counts.items():
        low, high = count_within(domains, constraint.members, value, domains.min(count), domains.max(count))
        domains.keep(count, range(low, high + 1))


def stated_bounds(constraint):
    values = set().union(*(x.values for x in constraint.sequence))
    prefixes = range(len(constraint.sequence) + 1)
    low, high = dict.fromkeys(product(values, prefixes), 0), {(v, t): t for v, t in product(values, prefixes)}
    for v, t, at_least, at_most in constraint.bounds:
        low[v, t], high[v, t] = max(low.get((v, t), 0), at_least), min(high.get((v, t), 0), at_most)
    return values, low, high


def check_prefixes(constraint, domains, low, high):
    for v, t in low:
        count_within(domains, constraint.sequence[:t], v, low[v, t], high[v, t])


@oracle("nested-gcc.decomposition")
def per_prefix(constraint, domains):
    check_prefixes(constraint, domains, *stated_bounds(constraint)[1:])


@oracle("nested-gcc.tightened")
@oracle("nested-gcc.forward-checking")
def tightened(constraint, domains):
    """Every tightened bound is enforced, so this also shows that the reduction drops nothing of use."""
    (values, low, high), size, before = stated_bounds(constraint), len(constraint.sequence), None
    while before != (before := (dict(low), dict(high))) and all(low[key] <= high[key] for key in low):
        for v, t in product(values, range(1, size + 1)):
            others = values - {v}
            low[v, t] = max(low[v, t], low[v, t - 1], t - sum(high[w, t] for w in others))
            high[v, t] = min(high[v, t], high[v, t - 1] + 1, t - sum(low[w, t] for w in others))
            low[v, t - 1], high[v, t - 1] = max(low[v, t - 1], low[v, t] - 1), min(high[v, t - 1], high[v, t])
    check_prefixes(constraint, domains, low, high)


@oracle("nested-gcc.flow")
def arc_consistent(constraint, domains):
    """Every solution, grown from the left."""
    rows = [()]
    for t in range(len(constraint.sequence) + 1):
        bounds = [bound for bound in constraint.bounds if bound.length == t]
        rows = [(*row, v) for row in rows for v in domains.values(constraint.sequence[t - 1])] if t else rows
        rows = [row for row in rows if all(low <= row.count(v) <= high for v, _, low, high in bounds)]
    for i, x in enumerate(constraint.sequence):
        domains.keep(x, {row[i] for row in rows})


def bin_contents(packing, domains, j):
    """The packed weights, and the open candidates with theirs."""
    able = [(x, w) for x, w in zip(packing.bins, packing.weights, strict=True) if j in domains.values(x)]
    return [w for x, w in able if fixed(domains, x) is not None], {
        x: w for x, w in able if fixed(domains, x) is None
    }


def confine_and_count(packing, domains, counts):
    for x in packing.bins:
        domains.keep(x, range(len(packing.loads)))
    if counts:
        gcc(GCC(packing.bins, dict(enumerate(counts))), domains)
        linear(sum(counts) == len(packing.bins), domains)


def no_sum(weights, low, high):
    """For some number of small weights and of others, one neighbouring subset is below and the next above."""
    weights = sorted(weights)
    return (
        high < 0
        or low > sum(weights)
        or any(
            sum(weights[:small] + weights[len(weights) - k :]) < low
            and sum(weights[small : small + k + 1]) > high
            for small in range(len(weights))
            for k in range(len(weights) - small)
        )
    )


@oracle("binpacking.shaw")
def shaw(packing, domains):
    confine_and_count(packing, domains, packing.counts)
    linear(sum(packing.loads) == sum(packing.weights), domains)
    for j, load in enumerate(packing.loads):
        packed, candidates = bin_contents(packing, domains, j)
        domains.keep(
            load, [v for v in domains.values(load) if not no_sum(candidates.values(), *[v - sum(packed)] * 2)]
        )
        low, high = domains.min(load) - sum(packed), domains.max(load) - sum(packed)
        for x, weight in candidates.items():
            others = [w for y, w in candidates.items() if y is not x]
            if no_sum(others, low - weight, high - weight):
                domains.keep(x, domains.values(x) - {j})
            if no_sum(others, low, high):
                domains.keep(x, [j])
    capacity = packing.capacity
    sizes = [w for x, w in zip(packing.bins, packing.weights, strict=True) if fixed(domains, x) is None]
    for j, load in enumerate(packing.loads):
        sizes.append(sum(bin_contents(packing, domains, j)[0]) + max(0, capacity - domains.max(load)))
    for k in range(capacity // 2 + 1):
        large = [size for size in sizes if 2 * size > capacity]
        room = sum(capacity - size for size in large if size <= capacity - k)
        overflow = sum(size for size in sizes if k <= size <= capacity / 2) - room
        if len(large) * capacity + max(0, overflow) > len(packing.loads) * capacity:
            raise Wipeout


def cardinality_with(packing, domains, counts):
    confine_and_count(packing, domains, counts)
    for j, rival in product(range(len(counts)), repeat=2):
        (packed, candidates), (theirs, wanted) = (bin_contents(packing, domains, k) for k in (j, rival))
        spare = len(wanted) - (0 if j == rival else domains.min(counts[rival]) - len(theirs))
        totals = [
            (len(packed) + size, sum(packed) + sum(candidates[x] for x in subset))
            for size in range(len(candidates) + 1)
            for subset in combinations(candidates, size)
            if sum(x in wanted for x in subset) <= spare
        ]
        count, load = counts[j], packing.loads[j]
        domains.set_min(count, min((c for c, w in totals if w >= domains.min(load)), default=99))
        domains.set_max(count, max((c for c, w in totals if w <= domains.max(load)), default=-99))
        domains.set_min(load, min(w for c, w in totals if c >= domains.min(count)))
        domains.set_max(load, max(w for c, w in totals if c <= domains.max(count)))


@oracle("binpacking.cardinality")
def cardinality(packing, domains):
    if packing.counts:
        cardinality_with(packing, domains, packing.counts)
        return
    known, size, before = domains.snapshot(), len(packing.bins), None
    counts = [IntVar(2 * (len(known) + j), 0, size, None, "") for j in range(len(packing.loads))]
    wider = NaiveDomains((*known, *[frozenset(range(size + 1))] * len(counts)), {x.id for x in packing.bins})
    while before != (before := wider.snapshot()):
        cardinality_with(packing, wider, counts)
    for x in packing.variables:
        domains.keep(x, wider.values(x))
