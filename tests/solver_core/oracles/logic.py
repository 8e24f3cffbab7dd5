"""Rows, functions and sets of values."""

from itertools import product

from solver_core.engine.domains import NONE
from solver_core.testing import Wipeout
from solver_core.testing.naive import Floor, keep_supported_bounds
from tests.solver_core.oracles import oracle


def can_be(value, guard, known, domains):
    """Whether a guard can have this truth value."""
    return value if guard == NONE else (value ^ guard & 1) in domains.values(known[guard >> 1])


def refute(guard, known, domains):
    if guard == NONE:
        raise Wipeout
    domains.keep(known[guard >> 1], [guard & 1])


@oracle("clauses.watched")
def clauses(constraint, domains):
    for row in constraint.rows:
        possible = {guard for guard in row if can_be(True, guard, constraint.known, domains)}
        if not possible:
            raise Wipeout
        if len(possible) == 1:
            refute(possible.pop() ^ 1, constraint.known, domains)


def sums_that(allows):
    """A value stays if the other variables, free between their bounds, give totals that are allowed."""

    def revise(constraint, domains):
        known = constraint.known
        for row in constraint.rows:
            terms = [(a, known[x >> 1]) for a, x in zip(row.weights, row.variables, strict=True)]

            def possible(total, others, constant=row.constant):
                ends = [(a * domains.min(x), a * domains.max(x)) for a, x in others]
                return allows(total + sum(map(min, ends)), total + sum(map(max, ends)), constant)

            if not possible(0, terms):
                refute(row.guard, known, domains)
            for a, x in terms if not can_be(False, row.guard, known, domains) else ():
                others = [term for term in terms if term[1] is not x]
                domains.keep(x, [v for v in domains.values(x) if possible(a * v, others)])

    return revise


oracle("sums.bounds")(sums_that(lambda low, high, limit: low <= limit))
oracle("disequalities.last-variable")(sums_that(lambda low, high, value: not low == high == value))


@oracle("equalities.domain")
def equalities(constraint, domains):
    known = constraint.known
    for guard, x, y, offset in constraint.rows:
        x, y = known[x >> 1], known[y >> 1]
        xs, ys = domains.values(x), {v + offset for v in domains.values(y)}
        if not can_be(False, guard, known, domains):
            domains.keep(x, ys)
            domains.keep(y, [v - offset for v in xs])
        elif min(xs) > max(ys) or max(xs) < min(ys) or (1 in (len(xs), len(ys)) and not xs & ys):
            refute(guard, known, domains)


@oracle("indicators.domain")
def indicators(constraint, domains):
    known = constraint.known
    for x, value, forces, forbids in constraint.rows:
        x = known[x >> 1]
        for guard, allowed in ((forces, {value}), (forbids, domains.values(x) - {value})):
            if guard != NONE and not allowed & domains.values(x):
                refute(guard, known, domains)
            elif guard != NONE and not can_be(False, guard, known, domains):
                domains.keep(x, allowed)


@oracle("member.ranges")
def member(constraint, domains):
    inside = [
        v for v in domains.values(constraint.x) if any(low <= v <= high for low, high in constraint.ranges)
    ]
    if constraint.flag is None or domains.values(constraint.flag) == {constraint.when}:
        domains.keep(constraint.x, inside)
    elif not inside:
        domains.keep(constraint.flag, [1 - constraint.when])


oracle("abs.bounds")(
    Floor(lambda each, domains: each.x is each.result or keep_supported_bounds(each, domains))
)


@oracle("min.bounds")
def minimum(constraint, domains):
    result, terms = constraint.result, constraint.terms
    domains.set_min(result, min(domains.min(x) + offset for x, offset in terms))
    domains.set_max(result, min(domains.max(x) + offset for x, offset in terms))
    for x, offset in terms:
        domains.set_min(x, domains.min(result) - offset)
    able = [(x, offset) for x, offset in terms if domains.min(x) + offset <= domains.max(result)]
    if len(able) == 1:
        domains.set_max(able[0][0], domains.max(result) - able[0][1])


def result_within_reach(function, domains):
    spans = (range(domains.min(x), domains.max(x) + 1) for x in (function.x, function.y))
    results = {function.value(x, y) for x, y in product(*spans)} - {None}
    if not results:
        raise Wipeout
    domains.set_min(function.z, min(results))
    domains.set_max(function.z, max(results))


def power(function, domains):
    is_fixed = len(domains.values(function.x)) == len(domains.values(function.y)) == 1
    if is_fixed or (domains.min(function.x) > 0 and domains.min(function.y) >= 0):
        result_within_reach(function, domains)


oracle("product.bounds")(Floor(result_within_reach))
oracle("quotient.bounds")(Floor(result_within_reach))
oracle("power.bounds")(Floor(power))


def profile(resource, domains):
    """At each time, the tasks that surely run fit, and so does each other if it starts as early as it can."""

    def least(amount):
        return amount if isinstance(amount, int) else domains.min(amount)

    def earliest_end(task):
        return domains.min(task.start) + least(task.duration if task.length is None else task.length)

    is_constant = isinstance(resource.capacity, int)
    capacity = resource.capacity if is_constant else domains.max(resource.capacity)
    pairs = zip(resource.tasks, resource.demands, strict=True)
    present = {task: demand for task, demand in pairs if task.presence is None or least(task.presence)}
    for task, demand in present.items():
        for time in range(domains.min(task.start), earliest_end(task)):
            running = (t for t in present if t is not task and domains.max(t.start) <= time < earliest_end(t))
            load = sum(least(present[other]) for other in running)
            if load + least(demand) > capacity:
                domains.set_min(task.start, time + 1)
            elif time >= domains.max(task.start):
                if not isinstance(demand, int):
                    domains.set_max(demand, capacity - load)
                if not is_constant:
                    domains.set_min(resource.capacity, load + least(demand))


oracle("variable-cumulative.profile")(Floor(profile))


@oracle("parities.last-variable")
def parities(constraint, domains):
    for row in constraint.rows:
        truths = [
            [value for value in (0, 1) if can_be(value, guard, constraint.known, domains)] for guard in row
        ]
        odd = [each for each in product(*truths) if sum(each) % 2]
        for k, guard in enumerate(row):
            domains.keep(constraint.known[guard >> 1], [each[k] ^ guard & 1 for each in odd])
