"""Looking back, for reasons. What held at the root costs a reason nothing, so it should prefer that."""

from solver_core.engine.domains import negated
from solver_core.engine.log import ROOT
from solver_core.engine.reason import Reason
from solver_core.kernels.struct import kernel


@kernel
def root_min(reason: Reason, x: int) -> int:
    log = reason.log
    low, entry = reason.domains.min(x), log.latest[x]
    while entry != ROOT:
        low, entry = log.old[entry], log.previous[entry]
    return low


@kernel
def root_max(reason: Reason, x: int) -> int:
    return -root_min(reason, negated(x))


@kernel
def is_root_hole(reason: Reason, x: int, value: int) -> bool:
    """For a variable that is not negated, and a value within its bounds at the root."""
    domains = reason.domains
    return domains.is_hole(x, value) and reason.log.entry_of_value(domains.equality(x) + 1, value) == ROOT


@kernel
def add_if_known(reason: Reason, x: int, value: int, is_equal: bool) -> bool:
    """Add x = value, or else x ≠ value, if that held."""
    if is_equal and reason.min(x) == value and reason.max(x) == value:
        reason.equal(x, value)
        return True
    if not is_equal and not reason.contains(x, value):
        reason.different(x, value)
        return True
    return False
