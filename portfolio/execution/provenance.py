"""Where and with what a run was done."""

import functools
import hashlib
import platform
import re
from importlib import metadata
from pathlib import Path
from typing import Any

import solver_core
from portfolio.version import __version__


def _cpu() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"^model name\s*:\s*(.+)$", info.read_text(), re.MULTILINE) if info.exists() else None
    return model[1] if model else platform.processor() or platform.machine()


@functools.cache
def _sources() -> str:
    """Two checkouts with one version number can still search differently."""
    digest = hashlib.sha256()
    for root in (Path(__file__).parent.parent, Path(solver_core.__file__).parent):
        for file in sorted(root.rglob("[!.]*.py")):
            digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:10]


def edition() -> str:
    """What every node of a cluster must agree on."""
    return f"portfolio {__version__} (sources {_sources()})"


@functools.cache
def provenance() -> dict[str, Any]:
    versions = {
        "portfolio": __version__,
        "sources": _sources(),
        "python": platform.python_version(),
        "numba": metadata.version("numba"),
    }
    return {"host": platform.node(), "cpu": _cpu(), "versions": versions}
