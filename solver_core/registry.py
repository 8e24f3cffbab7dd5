"""Named things that register themselves when their module is imported."""

import importlib
import pkgutil
from collections.abc import Iterator
from typing import Generic, TypeVar

from solver_core.errors import ModelError, unknown

Entry = TypeVar("Entry")


class Registry(Generic[Entry]):
    """Imports every module of `package` on first use, so nothing has to list the built-in entries."""

    def __init__(self, what: str, package: str) -> None:
        self._what, self._package = what, package
        self._entries: dict[str, Entry] = {}
        self._discovered = False

    def add(self, name: str, entry: Entry) -> None:
        if name in self._entries:
            raise ModelError(f"there is already a {self._what} named {name!r}")
        self._entries[name] = entry

    def remove(self, name: str) -> None:
        del self._entries[name]

    def names(self) -> list[str]:
        self._discover()
        return sorted(self._entries)

    def __contains__(self, name: str) -> bool:
        self._discover()
        return name in self._entries

    def __getitem__(self, name: str) -> Entry:
        if name not in self:
            raise ModelError(unknown(self._what, name, self._entries))
        return self._entries[name]

    def __iter__(self) -> Iterator[Entry]:
        return (self._entries[name] for name in self.names())

    def _discover(self) -> None:
        if not self._discovered:
            package = importlib.import_module(self._package)
            for module in pkgutil.walk_packages(package.__path__, f"{self._package}."):
                importlib.import_module(module.name)
            self._discovered = True
