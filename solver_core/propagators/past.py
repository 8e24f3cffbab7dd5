"""What held before the first decision. A reason gets such facts for nothing, so it should prefer them."""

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
