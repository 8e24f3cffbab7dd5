"""A solver in one canonical form, however it was written."""

from dataclasses import dataclass
from typing import Any

NATIVE = "portfolio"  # the name of our own backend


@dataclass(frozen=True)
class Settings:
    """Hashed into run keys, leaving out fields at their default: give any new field one."""

    propagators: tuple[str, ...]  # full names of single rules
    search: dict[str, Any]
    model: dict[str, Any] | None = None
    engine: str = NATIVE
    options: dict[str, Any] | None = None  # of the backend
    cpus: int = 1
    all_solutions: bool = False
    variant: str | None = None  # see Problem.variant
    plugins: tuple[str, ...] = ()  # digests of the user's code that it depends on
    learning: bool | None = None  # None leaves it to the search

    @property
    def search_text(self) -> str:
        return search_text(self.search) if self.search else ""


def search_text(search: dict[str, Any]) -> str:
    """Such as `lns(inner=cos, relax=0.2)`."""

    def text(value: Any) -> str:
        if isinstance(value, dict):
            return search_text(value)
        return "+".join(map(text, value)) if isinstance(value, list) else str(value)

    options = ", ".join(f"{key}={text(value)}" for key, value in search.items() if key != "name")
    return f"{search['name']}({options})" if options else search["name"]
