"""A known solution, which no reason and no nogood may exclude."""

from solver_core.engine.domains import NONE, Domains
from solver_core.engine.literals import Literals
from solver_core.kernels.struct import Ints, Struct, ints


class WitnessExcluded(Exception):
    """Raised in a kernel, which cannot say more. The witness holds the rest."""


class Witness(Struct):
    is_watching: bool
    values: Ints  # per variable
    # What excluded it: the cause, and the literal that the reason was to imply, whose code may be NONE.
    cause: int
    code: int
    value: int

    def __init__(self) -> None:
        self.values = ints(0)

    def check(self, store: Domains, reason: Literals, code: int, value: int, cause: int) -> None:
        if self.is_watching and (code == NONE or not self._satisfies(store, code, value)):
            for k in range(reason.count):
                if not self._satisfies(store, reason.codes[k], reason.values[k]):
                    return
            self.cause, self.code, self.value = cause, code, value
            raise WitnessExcluded

    def _satisfies(self, store: Domains, code: int, value: int) -> bool:
        if code < store.views:
            return (-self.values[code >> 1] if code & 1 else self.values[code >> 1]) >= value
        return (self.values[(code - store.views) >> 1] == value) != (code & 1 == 1)
