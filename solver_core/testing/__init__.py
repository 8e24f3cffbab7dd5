"""Checks a filtering rule against brute force: `check_rule("unary.edge-finding")`."""

from solver_core.testing.harness import check_rule
from solver_core.testing.naive import NaiveDomains, Window, Wipeout, resource_oracle

__all__ = ["NaiveDomains", "Window", "Wipeout", "check_rule", "resource_oracle"]
