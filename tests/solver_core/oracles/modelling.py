from itertools import product

from solver_core.model.arithmetic import Linear
from tests.solver_core.oracles import oracle
from tests.solver_core.oracles.arithmetic import linear
from tests.solver_core.oracles.supports import fixed, forward_check, keep_rows


@oracle("reified.bounds")
def reified(constraint, domains):
    expression, relation = constraint.comparison.expression, constraint.comparison.relation
    negation = {
        "<=": Linear(1 - expression, "<="),
        "==": Linear(expression, "!="),
        "!=": Linear(expression, "=="),
    }
    if fixed(domains, constraint.flag) is not None:
        linear(constraint.comparison if domains.min(constraint.flag) else negation[relation], domains)
        return
    terms = [[a * value for value in domains.values(x)] for a, x in expression.terms]
    if sum(len(values) > 1 for values in terms) > 1:
        terms = [range(sum(map(min, terms)), sum(map(max, terms)) + 1)]
    totals = {expression.constant + sum(values) for values in product(*terms)}
    domains.keep(constraint.flag, [{"<=": t <= 0, "==": t == 0, "!=": t != 0}[relation] for t in totals])


@oracle("element.bounds")
def element(constraint, domains):
    indexes, result, possible = constraint.indexes, constraint.result, {}
    for (i, row), j in product(enumerate(constraint.rows), range(len(constraint.rows[0]))):
        x, offset = row[j]
        low, high = (offset, offset) if x is None else (domains.min(x) + offset, domains.max(x) + offset)
        place = (i, j)[-len(indexes) :]
        is_open = all(value in domains.values(index) for index, value in zip(indexes, place, strict=True))
        if is_open and any(low <= value <= high for value in domains.values(result)):
            possible[place] = low, high, x, offset
    keep_rows(domains, indexes, possible)
    domains.set_min(result, min(entry[0] for entry in possible.values()))
    domains.set_max(result, max(entry[1] for entry in possible.values()))
    (_, _, x, offset), *others = possible.values()
    if x is not None and not others:
        domains.set_min(x, domains.min(result) - offset)
        domains.set_max(x, domains.max(result) - offset)


@oracle("table.compact")
def table(constraint, domains):
    sets = [domains.values(x) for x in constraint.columns]
    keep_rows(
        domains,
        constraint.columns,
        [row for row in constraint.rows if all(map(frozenset.__contains__, sets, row))],
    )


@oracle("inverse.channel")
def inverse(constraint, domains):
    for own, other in (constraint.forward, constraint.backward), (constraint.backward, constraint.forward):
        for i, x in enumerate(own):
            domains.keep(x, [j for j, y in enumerate(other) if i in domains.values(y)])
            if fixed(domains, x) is not None:
                domains.keep(other[domains.min(x)], [i])


@oracle("circuit.paths")
def circuit(constraint, domains):
    successors = constraint.successors
    for x in successors:
        domains.keep(x, range(len(successors)))
    forward_check(domains, successors)
    for start in range(len(successors)):
        node = start
        for _ in range(len(successors) - 1):
            domains.keep(successors[node], domains.values(successors[node]) - {start})
            if (node := fixed(domains, successors[node])) is None:
                break
