from itertools import permutations, product
from operator import le, mul

from solver_core.testing import Floor, Wipeout
from tests.solver_core.oracles import oracle
from tests.solver_core.oracles.supports import forward_check, hull, keep_bounds, keep_rows


@oracle("views.bounds")
def views(constraint, domains):
    for view in constraint.views:
        shown = [[other.at(v) for v in domains.values(other.variable)] for other in constraint.views]
        del shown[[other is view for other in constraint.views].index(True)]
        low, high = -sum(map(max, shown)), -sum(map(min, shown))
        keep_bounds(domains, view.variable, lambda v: low <= view.at(v) <= high)  # noqa: B023


def windows(events, domains):
    return [
        hull([offset] if x is None else [v + offset for v in domains.values(x)]) for x, offset, _ in events
    ]


@oracle("reservoir.profile")
def reservoir(constraint, domains):
    """Each limit alone must be kept by some times within the bounds, as if no two shared a variable."""
    amounts = [event.amount for event in constraint.events]

    def levels(times):
        changes = list(zip(times, amounts, strict=True))
        return [constraint.initial + sum(a for t, a in changes if t <= now) for now in (-(2**70), *times)]

    for is_kept in (lambda each: min(each) >= constraint.low, lambda each: max(each) <= constraint.high):
        rows = [times for times in product(*windows(constraint.events, domains)) if is_kept(levels(times))]
        if not rows:
            raise Wipeout
        for (x, offset, _), times in zip(constraint.events, zip(*rows, strict=True), strict=True):
            if x is not None:
                domains.keep(x, hull([time - offset for time in times]))


@oracle("smoothness.fixed-changes")
def smoothness(constraint, domains):
    events = list(
        zip(windows(constraint.events, domains), (e.amount for e in constraint.events), strict=True)
    )
    moving = [(window, amount) for window, amount in events if len(window) > 1]
    squares, uncancelled = 0, -sum(abs(amount) for _, amount in moving)
    for time in {window[0] for window, _ in events}:
        change = sum(amount for window, amount in events if list(window) == [time])
        nearby = [amount for window, amount in moving if time in window]
        reach = range(change + sum(min(0, a) for a in nearby), change + sum(max(0, a) for a in nearby) + 1)
        squares, uncancelled = squares + min(map(abs, reach)) ** 2, uncancelled + abs(change)
    domains.set_min(constraint.total, max(squares, uncancelled))
    if not moving:
        domains.set_max(constraint.total, squares)


@oracle("regular.layers")
def regular(constraint, domains):
    paths = {((), 0)}
    for x in constraint.sequence:
        arcs = [arc for arc in constraint.arcs if arc[1] in domains.values(x)]
        paths = {((*word, v), after) for word, state in paths for before, v, after in arcs if before == state}
    words = {word for word, state in paths if state in constraint.accepting}
    if not words:
        raise Wipeout
    keep_rows(domains, constraint.sequence, words)


@oracle("front.bounds")
def front(constraint, domains):
    for point in constraint.points:
        rows = product(*(domains.values(x) for x in constraint.objectives))
        if constraint.is_lexicographic:
            better = [row for row in rows if row < point]
        else:
            better = [row for row in rows if not all(map(le, point, row))]
        keep_rows(domains, constraint.objectives, better)


@oracle("bill.elements")
def bill_by_start(bill, domains):
    jobs = list(zip(bill.starts, map(len, bill.profiles), strict=True))
    for x, length in jobs:
        domains.keep(x, range(len(bill.prices) - length + 1))
    for (x, length), (y, other) in permutations(jobs, 2):
        if domains.min(x) + length > domains.max(y):
            domains.set_min(x, domains.min(y) + other)
            domains.set_max(y, domains.max(x) - other)
    costs = [
        {start: sum(map(mul, profile, bill.prices[start:])) for start in domains.values(x)}
        for x, profile in zip(bill.starts, bill.profiles, strict=True)
    ]
    low, high = (sum(end(row.values()) for row in costs) for end in (min, max))
    domains.set_min(bill.total, low)
    domains.set_max(bill.total, high)
    for x, row in zip(bill.starts, costs, strict=True):
        least = domains.min(bill.total) - high + max(row.values())
        most = domains.max(bill.total) - low + min(row.values())
        domains.keep(x, [start for start in row if least <= row[start] <= most])


def affordable_chunks(bill, domains, widen):
    """The chunks, and the ways to give them different slots within the total's maximum."""
    chunks = [(x, k, c) for x, row in zip(bill.starts, bill.profiles, strict=True) for k, c in enumerate(row)]
    for x, k, _ in chunks:
        domains.keep(x, range(-k, len(bill.prices) - k))
    forward_check(domains, [x for x, _, _ in chunks], [k for _, k, _ in chunks])
    slots = widen([{start + k for start in domains.values(x)} for x, k, _ in chunks])
    costs = {
        row: sum(c * bill.prices[slot] for (_, _, c), slot in zip(chunks, row, strict=True))
        for row in product(*slots)
        if len(set(row)) == len(row)
    }
    if not costs:
        raise Wipeout
    domains.set_min(bill.total, min(costs.values()))
    if all(len(each) == 1 for each in slots):
        domains.keep(bill.total, costs.values())
    return chunks, [row for row, cost in costs.items() if cost <= domains.max(bill.total)]


@oracle("bill.resource-cost")
def bill_by_greedy_chunks(bill, domains):
    def union_for_the_open(slots):
        union = set().union(*(each for each in slots if len(each) > 1))
        return [each if len(each) == 1 else union for each in slots]

    chunks, rows = affordable_chunks(bill, domains, union_for_the_open)
    for position, (x, k, _) in enumerate(chunks):
        domains.keep(x, {row[position] - k for row in rows})


oracle("bill.assignment")(Floor(lambda bill, domains: affordable_chunks(bill, domains, list)))
