from functools import partial

from solver_core.testing import Wipeout
from tests.solver_core.oracles import oracle
from tests.solver_core.oracles.supports import can_differ, fixed, hull, keep_bounds, keep_values, replaced


def closed(arcs):
    arcs = set(arcs)
    while implied := {(i, k) for i, j in arcs for via, k in arcs if via == j} - arcs:
        arcs |= implied
    return arcs


def order(constraint, domains, i, j):
    for pair, value in ((i, j), 1), ((j, i), 0):
        if pair in constraint.before:
            domains.keep(constraint.before[pair], [value])


def known_arcs(constraint, domains):
    """Applies the precedences and links them with the flags, on the way."""
    members, flags = constraint.members, {pair: fixed(domains, x) for pair, x in constraint.before.items()}
    chosen = [pair if value else pair[::-1] for pair, value in flags.items() if value is not None]
    arcs = closed([*constraint.precedences, *chosen])
    for i, j in arcs:
        if i == j:
            raise Wipeout
        domains.set_min(members[j], domains.min(members[i]) + 1)
        domains.set_max(members[i], domains.max(members[j]) - 1)
    for pair in flags:
        for i, j in pair, pair[::-1]:
            if (i, j) in arcs or domains.max(members[i]) <= domains.min(members[j]):
                order(constraint, domains, i, j)
    return arcs


def keep_bound_supported(constraint, domains, arcs, keep):
    hulls = [hull(domains.values(x)) for x in constraint.members]
    for i, x in enumerate(constraint.members):
        keep(domains, x, lambda value, i=i: can_differ(replaced(hulls, i, value), arcs))


@oracle("alldiffprec.decomposition")
def decomposition(constraint, domains):
    known_arcs(constraint, domains)
    keep_bound_supported(constraint, domains, (), keep_bounds)


@oracle("alldiffprec.bessiere")
@oracle("alldiffprec.recounting")
@oracle("alldiffprec.greedy-bc")
def bounds_consistency(constraint, domains):
    keep_bound_supported(constraint, domains, known_arcs(constraint, domains), keep_bounds)


@oracle("alldiffprec.greedy-rc")
def range_consistency(constraint, domains):
    keep_bound_supported(constraint, domains, known_arcs(constraint, domains), keep_values)


@oracle("alldiffprec.intervals")
def bounds_consistency_on_fixed_precedences(constraint, domains):
    known_arcs(constraint, domains)
    keep_bound_supported(constraint, domains, constraint.precedences, keep_bounds)


def after_trying(sets, arcs, i, value):
    sets = replaced([set(values) - {value} for values in sets], i, value)
    before = None
    while before != (before := list(sets)):
        for j, k in arcs:
            sets[j] = [v for v in sets[j] if any(v < w for w in sets[k])]
            sets[k] = [w for w in sets[k] if any(v < w for v in sets[j])]
    return sets


def godet(keep, constraint, domains):
    arcs = known_arcs(constraint, domains)
    sets = [domains.values(x) for x in constraint.members]
    for i, x in enumerate(constraint.members):
        keep(domains, x, lambda value, i=i: can_differ(after_trying(sets, arcs, i, value)))


oracle("alldiffprec.godet-bc")(partial(godet, keep_bounds))
oracle("alldiffprec.godet-rc")(partial(godet, keep_values))


@oracle("alldiffprec.generalized")
def generalized(constraint, domains):
    """A pair is ordered if the other order has no bound support with either variable at its best bound."""
    bounds_consistency(constraint, domains)
    arcs = known_arcs(constraint, domains)
    hulls = [hull(domains.values(x)) for x in constraint.members]
    for pair in constraint.before:
        for i, j in pair, pair[::-1]:
            for own, value, other in (i, hulls[i][0], j), (j, hulls[j][-1], i):
                sets = replaced(hulls, own, value)
                for k in range(len(sets)):
                    above, below = (own, k) in arcs, (k, own) in arcs
                    sets[k] = [v for v in sets[k] if (v > value or not above) and (v < value or not below)]
                if can_differ(sets):
                    sets[other] = [v for v in sets[other] if (v > value) == (own == i)]
                    if not can_differ(sets):
                        order(constraint, domains, j, i)
