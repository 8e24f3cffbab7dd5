"""Loading plug-ins, and knowing which of them a solver depends on."""

import functools
import importlib
import importlib.util
import re
import sys
import traceback
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from types import ModuleType

from portfolio.errors import InputError
from portfolio.spec.bundles import Bundle, from_installed, from_path, is_taken
from solver_core.registry import Registration, Registry, registrations

ENTRY_POINTS = "portfolio.plugins"


@dataclass
class _Loaded:
    """What a plug-in added to this process, and what had to make way for it."""

    bundle: Bundle
    modules: dict[str, ModuleType] = field(default_factory=dict)
    added: list[Registration] = field(default_factory=list)
    displaced_modules: dict[str, ModuleType] = field(default_factory=dict)
    displaced: list[Registration] = field(default_factory=list)


_active: dict[str, _Loaded] = {}  # by digest
_imported: dict[str, _Loaded] = {}  # also those of earlier configs: each version is executed only once


def use_plugins(paths: Iterable[Path] = ()) -> None:
    """Load the installed plug-ins and these files."""
    load_plugins([*installed_plugins(), *map(from_path, paths)])


def load_plugins(plugins: Iterable[Bundle]) -> None:
    """Afterwards the catalogues hold these, any installed ones loaded before, and no other plug-in."""
    wanted = {bundle.digest: bundle for plugin in plugins for bundle in _with_needs(plugin)}
    for digest, loaded in reversed(list(_active.items())):
        if digest not in wanted and not loaded.bundle.installed:
            _deactivate(_active.pop(digest))
    for bundle in wanted.values():
        add_plugin(bundle)


def add_plugin(bundle: Bundle) -> None:
    if bundle.digest in _active:
        return
    loaded = _imported.get(bundle.digest) or _Loaded(bundle)
    if bundle.name:
        with _blamed(bundle):
            _activate(loaded)
    _active[bundle.digest] = _imported[bundle.digest] = loaded


def plugins_behind(names: Iterable[tuple[Registry, str]]) -> set[str]:
    """The digests of the plug-ins that registered any of these names."""
    wanted = set(names)
    return {
        digest
        for digest, loaded in _active.items()
        if any((each.registry, each.name) in wanted for each in loaded.added)
    }


def active_plugin(digest: str) -> Bundle:
    return _active[digest].bundle


def travelling_files() -> set[str]:
    """The names of those that came for a solver's program."""
    return {name for each in _active.values() if not each.bundle.name for name, _ in each.bundle.files}


@functools.cache
def installed_plugins() -> tuple[Bundle, ...]:
    """One for each package that has entry points."""
    modules = defaultdict(list)
    for entry in metadata.entry_points(group=ENTRY_POINTS):
        modules[_package_of(entry.module)].append(entry.module)
    bundles = []
    for name, entries in sorted(modules.items()):
        if not (bundle := from_installed(name, sorted(set(entries)))):
            raise InputError(f"an entry point in {ENTRY_POINTS} names {entries[0]}, which is not installed")
        bundles.append(bundle)
    return tuple(bundles)


def _package_of(module: str) -> str:
    """The outermost one that is not a mere namespace."""
    parts = module.split(".")
    for name in (".".join(parts[:length]) for length in range(1, len(parts))):
        spec = importlib.util.find_spec(name)
        if spec is None or spec.origin:
            return name
    return module


def _with_needs(bundle: Bundle) -> Iterator[Bundle]:
    for needed in bundle.needs:
        yield from _with_needs(needed)
    yield bundle


def _activate(loaded: _Loaded) -> None:
    bundle = loaded.bundle
    here = from_installed(bundle.name, ()) if bundle.installed else None
    in_place = here is not None and here.digest == bundle.digest
    if not in_place:
        _make_way(loaded)
    try:
        if loaded.modules:
            sys.modules.update(loaded.modules)
            for each in loaded.added:
                each.restore()
        elif bundle.entries:
            _import_package(bundle, None if in_place else bundle.unpacked())
        else:
            _import_file(bundle)
    except BaseException:
        _deactivate(loaded)
        raise
    loaded.modules = {name: module for name, module in sys.modules.items() if _is_part(name, bundle)}
    loaded.added = [each for each in registrations() if each.module in loaded.modules]


def _import_package(bundle: Bundle, folder: Path | None) -> None:
    search_path = list(sys.path)
    sys.path[:0] = [str(folder)] if folder else []
    try:
        for entry in bundle.entries:
            importlib.import_module(entry)
    finally:
        sys.path[:] = [entry for entry in sys.path if entry != str(folder) or entry in search_path]


def _import_file(bundle: Bundle) -> None:
    spec = importlib.util.spec_from_file_location(
        _unique_name(bundle), bundle.unpacked() / bundle.files[0][0]
    )
    assert spec is not None and spec.loader is not None
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    if not is_taken(bundle.name, Path(bundle.origin)):
        sys.modules[bundle.name] = module  # for the files that import it


def _unique_name(bundle: Bundle) -> str:
    """A file may be named like any library. And each version of it gets compiled kernels of its own."""
    return re.sub(r"\W", "_", f"{bundle.name}_{bundle.digest}", flags=re.ASCII)


def _is_part(module: str, bundle: Bundle) -> bool:
    if bundle.entries:
        return module == bundle.name or module.startswith(f"{bundle.name}.")
    own = sys.modules.get(_unique_name(bundle))
    return own is not None and sys.modules.get(module) is own


def _make_way(loaded: _Loaded) -> None:
    """The user's script may have imported the same file already, or this node have another version."""
    bundle = loaded.bundle
    original = str(Path(bundle.origin, bundle.files[0][0]))
    names = {bundle.name, "__main__"} if not bundle.entries else set()
    loaded.displaced_modules = {
        name: module
        for name, module in sys.modules.items()
        if _is_part(name, bundle) or (name in names and getattr(module, "__file__", None) == original)
    }
    loaded.displaced = [each for each in registrations() if each.module in loaded.displaced_modules]
    for each in loaded.displaced:
        each.withdraw()
    for name in loaded.displaced_modules.keys() - {"__main__"}:
        del sys.modules[name]


def _deactivate(loaded: _Loaded) -> None:
    modules = [name for name in sys.modules if _is_part(name, loaded.bundle)]
    for each in registrations():
        if each.module in modules:
            each.withdraw()
    for name in modules:
        del sys.modules[name]
    sys.modules.update(loaded.displaced_modules)
    for each in loaded.displaced:
        each.restore()


@contextmanager
def _blamed(bundle: Bundle) -> Iterator[None]:
    """Names the line of the user's own file, not of our copy."""
    try:
        yield
    except (Exception, SystemExit) as error:
        place, line = bundle.files[0][0], None
        for frame in traceback.extract_tb(error.__traceback__):
            for name, _ in bundle.files:
                if Path(frame.filename) in (Path(bundle.origin, name), bundle.unpacked() / name):
                    place, line = name, frame.lineno
        cause = f"the plug-in cannot be loaded: {type(error).__name__}: {error}"
        raise InputError(cause, Path(bundle.origin, place), line) from None
