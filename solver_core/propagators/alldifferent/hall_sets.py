"""Reasons that are Hall sets (Downing, Feydy and Stuckey 2012), found by repairing a matching."""

from solver_core.engine.domains import NONE
from solver_core.engine.reason import BOUND, REMOVAL, Reason
from solver_core.kernels.bits import highest_one, lowest_one, only_bit
from solver_core.kernels.struct import Ints, kernel
from solver_core.propagators.alldifferent.matching import Matching
from solver_core.propagators.values import Scope, word_between

WIDEST_GAPS = 256  # if a set's values leave more out, its domains are shorter to state as they are


@kernel
def explain_by_hall_set(reason: Reason, scope: Scope, matching: Matching) -> bool:
    """Give the variable the value that it lost. The search for a matching then visits too few values."""
    if reason.kind == BOUND:
        return False
    loser, count = reason.hint if reason.kind == REMOVAL else NONE, len(scope.variables)
    for i in range(count):
        if i == loser:
            for w in range(scope.words):
                matching.edges[i, w] = 0
            _add_edge(matching, i, reason.value - scope.first[i])
            matching.drop(i)
        else:
            _recall_domain(reason, scope, matching, i)
            matching.drop_if_gone(i)
    for i in range(count):
        if i != loser and not matching.cover(i):
            _explain_visit(reason, scope, matching, i)
            return True
    if loser == NONE or matching.cover(loser):
        return False
    _explain_visit(reason, scope, matching, NONE)
    return True


@kernel
def _add_edge(matching: Matching, i: int, value: int) -> None:
    matching.edges[i, value >> 6] |= only_bit(value)


@kernel
def _recall_domain(reason: Reason, scope: Scope, matching: Matching, i: int) -> None:
    x, log = scope.variables[i], reason.log
    low, high = reason.min(x), reason.max(x)
    for w in range(scope.words):
        matching.edges[i, w] = word_between(reason.domains, x, scope.first[i] + 64 * w, low, high)
    entry = log.latest[reason.domains.equality(x) + 1]
    while entry >= reason.time:
        _add_edge(matching, i, log.value[entry] - scope.first[i])
        entry = log.previous[entry]


@kernel
def _has(values: Ints, value: int) -> bool:
    return values[value >> 6] & only_bit(value) != 0


@kernel
def _explain_visit(reason: Reason, scope: Scope, matching: Matching, unmatched: int) -> None:
    """This variable and the owners of the visited values have no other values."""
    visited, low, high = matching.visited, NONE, NONE
    for w in range(scope.words):
        if visited[w]:
            low, high = (
                64 * w + lowest_one(visited[w]) if low == NONE else low,
                64 * w + highest_one(visited[w]),
            )
    for i in range(len(scope.variables)):
        if i != unmatched and (matching.value[i] == NONE or not _has(visited, matching.value[i])):
            continue
        x, first = scope.variables[i], scope.first[i]
        if low == high or high - low > len(scope.variables) + WIDEST_GAPS:
            reason.whole_domain(x)
            continue
        reason.at_least(x, first + low)
        reason.at_most(x, first + high)
        for value in range(low + 1, high):
            if not _has(visited, value):
                reason.different(x, first + value)
