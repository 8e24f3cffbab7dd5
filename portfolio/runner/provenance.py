"""Where and with what a run was done."""

import functools
import platform
import re
from importlib import metadata
from pathlib import Path
from typing import Any

from portfolio import __version__


def _cpu() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"^model name\s*:\s*(.+)$", info.read_text(), re.MULTILINE) if info.exists() else None
    return model[1] if model else platform.processor() or platform.machine()


@functools.cache
def provenance() -> dict[str, Any]:
    versions = {
        "portfolio": __version__,
        "python": platform.python_version(),
        "numba": metadata.version("numba"),
    }
    return {"host": platform.node(), "cpu": _cpu(), "versions": versions}
