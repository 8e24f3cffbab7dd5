"""Checks a filtering rule against brute force: `check_rule("unary.edge-finding")`."""

from solver_core.testing.harness import check_rule
from solver_core.testing.naive import Floor, NaiveDomains, Wipeout
from solver_core.testing.windows import Window, resource_oracle

__all__ = ["Floor", "NaiveDomains", "Window", "Wipeout", "check_rule", "resource_oracle"]
