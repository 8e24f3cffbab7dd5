"""The user's flags for `minizinc`. The files that they name travel with the run, and count in its key."""

import re
from collections.abc import Sequence
from pathlib import Path

from portfolio.reading.text import user_path
from portfolio.spec.bundles import Bundle, contents
from solver_core import ModelError

WITH_FILES = ("-I", "--search-dir", "-d", "--data")
SET_BY_THE_RUN = re.compile(
    r"-[antrpsic]|--(all|intermediate|(solver-|fzn-)?time-limit"
    r"|random-seed|seed|parallel|solver|num-sol|json|output|compile).*"
)


def bundle_of(flags: Sequence[str], base: Path) -> Bundle | None:
    words = _words(flags)
    paths = {name: base / user_path(words[k]) for k, name in _files_named(words).items()}
    for path in (path for path in paths.values() if not path.exists()):
        raise ModelError(f"there is no file or folder {path}", ("flags",))
    return Bundle(contents(paths.items()), str(base)) if paths else None


def for_flattening(flags: Sequence[str], bundles: Sequence[Bundle]) -> list[str]:
    """`bundles` has what `bundle_of` gave, if anything."""
    named = _files_named(words := _words(flags))
    return [str(bundles[0].unpacked() / named[k]) if k in named else word for k, word in enumerate(words)]


def for_solving(flags: Sequence[str]) -> list[str]:
    named = _files_named(words := _words(flags))
    return [word for k, word in enumerate(words) if k not in named and k + 1 not in named]


def _words(flags: Sequence[str]) -> list[str]:
    """`-Ifolder` is two."""
    return [word for flag in flags for word in re.split(r"(?<=^-[Id])(?=.)", flag)]


def _files_named(words: Sequence[str]) -> dict[int, str]:
    """By position, the name under which each travels."""
    named = (k for k in range(1, len(words)) if words[k - 1] in WITH_FILES)
    return {k: f"{k}{user_path(words[k]).suffix}" for k in named}
