from solver_core.testing import Wipeout
from tests.solver_core.oracles import oracle
from tests.solver_core.oracles.supports import (
    can_differ,
    forward_check,
    hull,
    keep_bounds,
    keep_values,
    replaced,
)


def term_values(constraint, domains):
    return [{value + offset for value in domains.values(x)} for x, offset in constraint.terms]


@oracle("alldifferent.forward-checking")
def forward_checking(constraint, domains):
    forward_check(domains, constraint.variables, constraint.offsets)


def keep_supported(constraint, domains, sets, keep):
    for i, (x, offset) in enumerate(constraint.terms):
        keep(
            domains,
            x,
            lambda v, i=i, offset=offset: can_differ(sorted(replaced(sets, i, v + offset), key=len)),
        )


@oracle("alldifferent.bounds")
def bounds(constraint, domains):
    keep_supported(constraint, domains, list(map(hull, term_values(constraint, domains))), keep_bounds)


@oracle("alldifferent.gac")
def gac(constraint, domains):
    keep_supported(constraint, domains, term_values(constraint, domains), keep_values)


@oracle("alldifferent.counting")
def counting(constraint, domains):
    forward_checking(constraint, domains)
    sets, taken, union, members = term_values(constraint, domains), set(), set(), 0
    for i in sorted(range(len(sets)), key=lambda i: len(sets[i])):
        x, offset = constraint.terms[i]
        domains.keep(x, [value - offset for value in sets[i] - taken])
        union, members = union | (sets[i] - taken), members + 1
        if len(union) < members:
            raise Wipeout
        if len(union) == members:
            taken, union, members = taken | union, set(), 0
