"""A user's code as bytes. It travels with the plan, so no node needs the files, and an edit made while an
experiment runs changes nothing in it."""

import ast
import atexit
import functools
import hashlib
import importlib.machinery
import importlib.util
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from portfolio.errors import InputError
from portfolio.reading.text import read_bytes
from solver_core.kernels.cache import cache_root

MAX_BYTES = 64 * 2**20
OURS = ("portfolio", "solver_core")


@dataclass(frozen=True)
class Bundle:
    files: tuple[tuple[str, bytes], ...]  # by their paths relative to `origin`
    origin: str  # the folder where the user keeps them
    name: str = ""  # of the module or package that they make up, if any
    entries: tuple[str, ...] = ()  # the modules to import, if it is a package
    needs: tuple["Bundle", ...] = ()  # the user's other files that it imports
    installed: bool = False

    @functools.cached_property
    def digest(self) -> str:
        """The same wherever the files are, and with either kind of line end in Python source."""
        total = hashlib.sha256("".join(needed.digest for needed in self.needs).encode())
        for name, content in self.files:
            content = content.replace(b"\r\n", b"\n") if name.endswith(".py") else content
            total.update(os.fsencode(name) + b"\0" + hashlib.sha256(content).digest())
        return total.hexdigest()[:16]

    @functools.cache  # noqa: B019 (a process sees few bundles)
    def unpacked(self) -> Path:
        """A folder with the files. It stays the same between runs, so that numba finds what it compiled."""
        try:
            return self._unpack(Path(cache_root(), "plugins", self.digest).absolute())
        except OSError:
            folder = tempfile.mkdtemp(prefix="portfolio-plugin-")
            atexit.register(shutil.rmtree, folder, ignore_errors=True)
            return self._unpack(Path(folder))

    def _unpack(self, folder: Path) -> Path:
        for name, content in self.files:
            file = folder / name
            if not file.is_file() or file.read_bytes() != content:
                file.parent.mkdir(parents=True, exist_ok=True)
                with tempfile.NamedTemporaryFile(dir=file.parent, delete=False) as draft:
                    draft.write(content)
                Path(draft.name).chmod(0o755)
                Path(draft.name).replace(file)  # other workers may be reading it
        return folder


def contents(paths: Iterable[tuple[str, Path]]) -> tuple[tuple[str, bytes], ...]:
    """The files at these paths, under these names. A folder stands for everything in it."""
    files, room = {}, MAX_BYTES
    for name, path in paths:
        for file in _files_in(path):
            content = read_bytes(file, MAX_BYTES)
            room -= len(content)
            if room < 0:
                raise InputError(f"holds more than the {MAX_BYTES // 2**20} MB that travel to nodes", path)
            files[Path(name, file.relative_to(path)).as_posix()] = content
    return tuple(sorted(files.items()))


def _files_in(path: Path) -> Iterator[Path]:
    if not path.is_dir():
        yield path
        return
    for child in path.iterdir():
        is_litter = child.name.startswith(".") or child.name == "__pycache__"
        if not is_litter and (child.is_file() or (child.is_dir() and not child.is_symlink())):
            yield from _files_in(child)


def from_path(path: Path, importers: tuple[Path, ...] = ()) -> Bundle:
    """A Python file or a package's folder, with what it imports from beside it."""
    path = Path(os.path.normpath(path.absolute()))
    is_package = (path / "__init__.py").is_file()
    if not is_package and (path.suffix != ".py" or path.is_dir()):
        raise InputError("a plug-in is a .py file, or a folder with an __init__.py", path)
    if is_package and (not path.name.isidentifier() or is_taken(path.name, path.parent)):
        raise InputError(f"a package cannot be named {path.name!r}: rename the folder", path)
    if path in importers:
        raise InputError(f"it and {importers[-1].name} import each other: put them in a package", path)
    files = contents([(path.name, path)])
    imported = {module for name, source in files for module in _imports(source, path.parent / name)}
    neighbours = (_beside(path, module) for module in sorted(imported - {path.stem}))
    needs = tuple(from_path(neighbour, (*importers, path)) for neighbour in neighbours if neighbour)
    return Bundle(files, str(path.parent), path.stem, (path.name,) if is_package else (), needs)


def from_installed(name: str, entries: Iterable[str]) -> Bundle | None:
    """None if this machine has no such module or package."""
    try:
        spec = importlib.util.find_spec(name)
    except ModuleNotFoundError:
        return None
    if spec is None or spec.origin is None:
        return None
    path = Path(spec.origin).parent if spec.submodule_search_locations else Path(spec.origin)
    origin = path.parents[name.count(".")]
    files = contents([(path.relative_to(origin).as_posix(), path)])
    return Bundle(files, str(origin), name, tuple(entries), installed=True)


def is_taken(module: str, folder: Path) -> bool:
    """Whether the name belongs to Python, to us or to a library, rather than to what is in this folder."""
    if module in sys.stdlib_module_names or module in OURS:
        return True
    others = [entry for entry in sys.path if Path(entry).resolve() != folder.resolve()]
    spec = importlib.machinery.PathFinder.find_spec(module, others)
    return spec is not None and spec.origin is not None


def _beside(path: Path, module: str) -> Path | None:
    for neighbour in (path.parent / module / "__init__.py", path.parent / f"{module}.py"):
        if neighbour.is_file() and not is_taken(module, path.parent):
            return neighbour.parent if neighbour.name == "__init__.py" else neighbour
    return None


def _imports(source: bytes, path: Path) -> Iterator[str]:
    if path.suffix != ".py":
        return
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError) as error:
        cause = f"{type(error).__name__}: {getattr(error, 'msg', error)}"
        raise InputError(cause, path, getattr(error, "lineno", None) or 1) from None
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]
