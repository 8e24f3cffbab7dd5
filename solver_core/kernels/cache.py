"""Where compiled code is kept.

numba's cache misses an edit to a callee in another file. So each compiled method gets a folder named by a
hash of every source file that its class imports, directly or not.
"""

from __future__ import annotations

import ast
import functools
import hashlib
import importlib.util
import os
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path

import platformdirs

from solver_core.kernels.layout import Block

_LIBRARY_FOLDERS = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


def cache_root() -> str:
    return os.environ.get("PORTFOLIO_CACHE") or platformdirs.user_cache_dir("portfolio")


def cache_folder(cls: type[Block], method: str, compiler_version: str) -> Path | None:
    """None for a class that its source file does not determine, or when nothing can be written."""
    if "<" in cls._name or _source_file(cls.__module__) is None:
        return None
    digest = hashlib.sha256(f"{cls._name} {compiler_version}".encode())
    for module in sorted(_dependencies(cls.__module__)):
        digest.update(_scan(module)[0])
    folder = Path(cache_root(), "kernels", f"{cls.__name__}.{method}-{digest.hexdigest()[:16]}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None


def _dependencies(root: str) -> set[str]:
    """The modules reached by imports, leaving out installed libraries other than the root's and ours."""
    packages = {root.partition(".")[0], "solver_core", "portfolio"}
    found, pending = set(), [root, "solver_core.kernels.compiler"]
    while pending:
        module = pending.pop()
        file = _source_file(module)
        if module in found or file is None:
            continue
        if module.partition(".")[0] in packages or not file.startswith(_LIBRARY_FOLDERS):
            found.add(module)
            pending.extend(_scan(module)[1])
    return found


def _source_file(module: str) -> str | None:
    file = getattr(sys.modules.get(module), "__file__", None)
    return file if file and file.endswith(".py") and Path(file).is_file() else None


@functools.cache
def _scan(module: str) -> tuple[bytes, list[str]]:
    """A module's hash, and the names that it imports."""
    source = Path(str(_source_file(module))).read_bytes()
    package = sys.modules[module].__package__
    return hashlib.sha256(source).digest(), list(_imports(ast.parse(source), package))


def _imports(tree: ast.Module, package: str | None) -> Iterator[str]:
    """Those that run on import, which are the only ones that can bind a kernel's globals."""
    pending: list[ast.AST] = list(tree.body)
    while pending:
        node = pending.pop()
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parent = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield parent
            yield from (f"{parent}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            continue
        elif not isinstance(node, ast.FunctionDef | ast.ClassDef):
            pending.extend(ast.iter_child_nodes(node))
