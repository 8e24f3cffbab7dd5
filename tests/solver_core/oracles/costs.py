from itertools import permutations

from solver_core.testing import Floor, Wipeout
from tests.solver_core.oracles import oracle
from tests.solver_core.oracles.supports import fixed, forward_check, keep_rows


def confine(constraint, domains):
    for x in constraint.members:
        domains.keep(x, range(constraint.width))
    forward_check(domains, constraint.members)


@oracle("assignment.elements")
@oracle("resource-cost.elements")
def elements(constraint, domains):
    confine(constraint, domains)
    total = constraint.total
    costs = [
        {v: row[v] for v in domains.values(x)}
        for x, row in zip(constraint.members, constraint.costs.tolist(), strict=True)
    ]
    low, high = (sum(end(row.values()) for row in costs) for end in (min, max))
    domains.set_min(total, low)
    domains.set_max(total, high)
    for x, row in zip(constraint.members, costs, strict=True):
        least, most = (
            domains.min(total) - high + max(row.values()),
            domains.max(total) - low + min(row.values()),
        )
        domains.keep(x, [v for v in row if least <= row[v] <= most])


def affordable(constraint, domains, sets):
    """The assignments from these sets within the total's maximum. The cheapest bounds the total."""
    costs, found = constraint.costs.tolist(), {}
    for row in permutations(set().union(*sets), len(sets)):
        if all(map(frozenset.__contains__, sets, row)):
            found[row] = sum(map(list.__getitem__, costs, row))
    if not found:
        raise Wipeout
    domains.set_min(constraint.total, min(found.values()))
    if all(len(values) == 1 for values in sets):
        domains.keep(constraint.total, found.values())
    return [row for row, cost in found.items() if cost <= domains.max(constraint.total)]


def cheapest_assignment(constraint, domains):
    confine(constraint, domains)
    return affordable(constraint, domains, [domains.values(x) for x in constraint.members])


oracle("assignment.reduced-costs")(Floor(cheapest_assignment))
oracle("resource-cost.assignment")(Floor(cheapest_assignment))


@oracle("assignment.exact")
def exact(constraint, domains):
    keep_rows(domains, constraint.members, cheapest_assignment(constraint, domains))


@oracle("resource-cost.greedy")
def relaxed_to_the_union(constraint, domains):
    confine(constraint, domains)
    union = frozenset().union(*(domains.values(x) for x in constraint.members if fixed(domains, x) is None))
    sets = [union if fixed(domains, x) is None else domains.values(x) for x in constraint.members]
    keep_rows(domains, constraint.members, affordable(constraint, domains, sets))
