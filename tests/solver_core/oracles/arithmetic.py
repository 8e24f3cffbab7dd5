from solver_core.testing import Wipeout
from tests.solver_core.oracles import oracle


@oracle("precedence.bounds")
def precedence(constraint, domains):
    domains.set_min(constraint.second, domains.min(constraint.first) + constraint.gap)
    domains.set_max(constraint.first, domains.max(constraint.second) - constraint.gap)


@oracle("linear.bounds")
def linear(constraint, domains):
    """A value stays if the other variables, free to move between their bounds, can satisfy the relation."""
    terms, relation = constraint.expression.terms, constraint.relation

    def possible(total, others):
        ends = [(a * domains.min(x), a * domains.max(x)) for a, x in others]
        low, high = total + sum(map(min, ends)), total + sum(map(max, ends))
        return {"<=": low <= 0, "==": low <= 0 <= high, "!=": (low, high) != (0, 0)}[relation]

    if not possible(constraint.expression.constant, terms):
        raise Wipeout
    for a, x in terms:
        others = [term for term in terms if term[1] is not x]
        domains.keep(
            x, [v for v in domains.values(x) if possible(constraint.expression.constant + a * v, others)]
        )


@oracle("max.bounds")
def maximum(constraint, domains):
    result, terms = constraint.result, constraint.terms
    domains.set_min(result, max(domains.min(x) + offset for x, offset in terms))
    domains.set_max(result, max(domains.max(x) + offset for x, offset in terms))
    for x, offset in terms:
        domains.set_max(x, domains.max(result) - offset)
    able = [(x, offset) for x, offset in terms if domains.max(x) + offset >= domains.min(result)]
    if len(able) == 1:
        domains.set_min(able[0][0], domains.min(result) - able[0][1])
