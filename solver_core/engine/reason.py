"""The question that conflict analysis asks a rule, and the rule's answer."""

from solver_core.engine.domains import Domains, negated
from solver_core.engine.literals import Literals
from solver_core.engine.log import ROOT, Log
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import Ints

# What a rule is asked to explain.
BOUND, REMOVAL, FAILURE = range(3)


class Reason(Literals):
    """Asks why `variable ≥ value`, why `variable ≠ value`, or why the rule failed. `kind` says which.

    The variable may be a negated one: for a lowered maximum of x, it is −x ≥ −maximum. A bound can be weaker
    than the one that the rule set, if the conflict needs no more.

    `min`, `max`, `is_fixed` and `contains` read the domains as they stood just before the change. `at_least`,
    `at_most`, `equal` and `different` each add a fact that held then. With the constraint, the facts must
    imply the change. The fewer and weaker they are, the more the solver learns.
    """

    kind: int
    variable: int
    value: int
    hint: int  # `store.hint` at the time of the change, and so for the next two
    begin: int
    end: int
    time: int  # the change's entry in the log
    domains: Domains
    log: Log
    scopes: Lists  # the variables that the rules of one constraint may read
    scope_of: Ints  # per propagator, its list in `scopes`
    scope: int  # of the propagator that is asked; NONE if only the decisions can explain it

    def __init__(self, domains: Domains, log: Log, scopes: Lists, scope_of: Ints, room: int) -> None:
        super().__init__(room)
        self.domains, self.log, self.scopes, self.scope_of = domains, log, scopes, scope_of
        self.time = log.size

    def min(self, x: int) -> int:
        log = self.log
        low, entry = self.domains.min(x), log.latest[x]
        while entry >= self.time:
            low, entry = log.old[entry], log.previous[entry]
        return low

    def max(self, x: int) -> int:
        return -self.min(negated(x))

    def is_fixed(self, x: int) -> bool:
        return self.min(x) == self.max(x)

    def contains(self, x: int, value: int) -> bool:
        if value < self.min(x) or value > self.max(x):
            return False
        if not self.domains.is_hole(x, value):
            return True
        code, plain = self.domains.equality(x) + 1, -value if x & 1 else value
        return self.log.entry_of_value(code, plain) >= self.time

    def at_least(self, x: int, value: int) -> None:
        self.add(x, value)

    def at_most(self, x: int, value: int) -> None:
        self.add(negated(x), -value)

    def equal(self, x: int, value: int) -> None:
        if self.domains.can_have_holes(x):
            self.add(self.domains.equality(x), -value if x & 1 else value)
        else:
            self.at_least(x, value)
            self.at_most(x, value)

    def different(self, x: int, value: int) -> None:
        if self.domains.can_have_holes(x):
            self.add(self.domains.equality(x) + 1, -value if x & 1 else value)
        elif value < self.min(x):
            self.at_least(x, value + 1)
        else:
            self.at_most(x, value - 1)

    def whole_domain(self, x: int) -> None:
        """Add all that was known of x."""
        x &= ~1
        low, high = self.min(x), self.max(x)
        if low == high:
            self.equal(x, low)
            return
        self.at_least(x, low)
        self.at_most(x, high)
        self.holes_between(x, low, high)

    def holes_between(self, x: int, low: int, high: int) -> None:
        """Add the values from `low` to `high` that had been removed from x one by one."""
        log, code = self.log, self.domains.equality(x) + 1
        if x & 1:
            low, high = -high, -low
        entry = log.latest[code] if self.domains.can_have_holes(x) else ROOT
        while entry != ROOT:
            if entry < self.time and low <= log.value[entry] <= high:
                self.add(code, log.value[entry])
            entry = log.previous[entry]

    def whole_scope(self) -> None:
        """Add all that the rule can have read. That explains whatever a sound rule does."""
        for k in self.scopes.span(self.scope):
            self.whole_domain(self.scopes.items[k])
