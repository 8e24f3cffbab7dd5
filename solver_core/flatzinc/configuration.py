"""What MiniZinc is told about this solver."""

import sys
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


def solver_configuration(version: str) -> dict[str, Any]:
    """The content of a .msc file, for this copy of the solver and this Python."""
    root = str(Path(__file__).parents[2])
    start = f"import sys; sys.path.insert(0, {root!r}); from solver_core.flatzinc.command import main; main()"
    return {
        "id": "org.portfolio.portfolio",
        "name": "portfolio",
        "description": "The constraint solver of portfolio",
        "version": version,
        "mznlib": str(LIBRARY),
        # MiniZinc follows links, which would lead out of a virtual environment.
        "executable": ["/bin/sh", "-c", 'exec "$0" "$@"', sys.executable, "-P", "-c", start],
        "tags": ["cp", "lcg", "int"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-r", "-s", "-t", "-v"],
        "extraFlags": EXTRA_FLAGS,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }
