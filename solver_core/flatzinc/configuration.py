"""What MiniZinc is told about this solver."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

LIBRARY = Path(__file__).parent / "library"

# Each is a flag, its description, its type and its default.
EXTRA_FLAGS = (
    ("--propagators", "Rules, separated by commas, such as alldifferent.gac", "string", ""),
    ("--search", "A search in place of the model's, such as dom-wdeg", "string", ""),
    ("--learning", "Learn nogoods", "bool", "false"),
    ("--no-learning", "Learn no nogoods, not even in free search", "bool", "false"),
)


def solver_configuration(version: str, command: Sequence[str] = ("true",)) -> dict[str, Any]:
    """The content of a .msc file, for this copy of the library. Flattening runs no command."""
    return {
        "id": "org.portfolio.portfolio",
        "name": "portfolio",
        "description": "The constraint solver of portfolio",
        "version": version,
        "mznlib": str(LIBRARY),
        "executable": list(command),
        "tags": ["cp", "lcg", "int"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-r", "-s", "-t", "-v"],
        "extraFlags": EXTRA_FLAGS,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }
