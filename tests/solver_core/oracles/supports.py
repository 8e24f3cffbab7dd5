"""Levels of consistency, by brute force."""

from solver_core.testing import Wipeout


def hull(values):
    return range(min(values), max(values) + 1)


def can_differ(sets, precedences=(), chosen=()):
    """Whether each set can give a different value, ascending along the precedences."""
    k = len(chosen)
    if k == len(sets):
        return True
    low = max((chosen[i] for i, j in precedences if j == k and i < k), default=float("-inf"))
    high = min((chosen[j] for i, j in precedences if i == k and j < k), default=float("inf"))
    return any(
        can_differ(sets, precedences, (*chosen, v)) for v in sets[k] if low < v < high and v not in chosen
    )


def replaced(sets, i, value):
    return [*sets[:i], [value], *sets[i + 1 :]]


def keep_values(domains, x, is_supported):
    domains.keep(x, [value for value in domains.values(x) if is_supported(value)])


def keep_bounds(domains, x, is_supported):
    values = sorted(domains.values(x))
    low = next(filter(is_supported, values), None)
    if low is None:
        raise Wipeout
    domains.set_min(x, low)
    domains.set_max(x, next(filter(is_supported, reversed(values))))


def keep_rows(domains, variables, rows):
    """Arc consistency, given all the solutions."""
    for i, x in enumerate(variables):
        domains.keep(x, {row[i] for row in rows})


def fixed(domains, x):
    """Its value, or None."""
    return domains.min(x) if len(domains.values(x)) == 1 else None


def forward_check(domains, variables, offsets=None):
    """To its own fixed point."""
    terms = list(zip(variables, offsets or [0] * len(variables), strict=True))
    before = None
    while before != (before := domains.snapshot()):
        for i, (x, offset) in enumerate(terms):
            if fixed(domains, x) is not None:
                for y, other in terms[:i] + terms[i + 1 :]:
                    domains.keep(y, domains.values(y) - {domains.min(x) + offset - other})
