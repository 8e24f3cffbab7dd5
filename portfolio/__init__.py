"""Learn which propagators and searches win on your instances. The names here are the public Python API."""

import importlib
from typing import TYPE_CHECKING, Any

from portfolio.errors import ContradictionWarning, InputError
from portfolio.version import __version__ as __version__

if TYPE_CHECKING:
    from portfolio.api import (
        best_portfolio,
        catalogue,
        check,
        compare,
        export,
        fetch,
        generate,
        profile,
        race,
        run,
        solve,
        write_report,
    )

__all__ = [
    "ContradictionWarning",
    "InputError",
    "best_portfolio",
    "catalogue",
    "check",
    "compare",
    "export",
    "fetch",
    "generate",
    "profile",
    "race",
    "run",
    "solve",
    "write_report",
]


def __getattr__(name: str) -> Any:
    """The functions are imported on first use, so workers and `portfolio solve` do not wait for pandas."""
    if name in __all__:
        return getattr(importlib.import_module("portfolio.api"), name)
    raise AttributeError(f"module 'portfolio' has no attribute {name!r}")
