"""An instance, as it travels."""

import base64
import functools
import zlib
from dataclasses import dataclass, field

from solver_core.flatzinc.program import Program
from solver_core.flatzinc.reader import read_flatzinc


def packed(content: bytes) -> str:
    return base64.b64encode(zlib.compress(content, 1)).decode()


def unpacked(text: str) -> bytes:
    return zlib.decompress(base64.b64decode(text))


@dataclass(frozen=True)
class Sources:
    """All the user's files that a flattening reads."""

    files: tuple[tuple[str, str], ...]  # relative name and text
    arguments: tuple[str, ...]  # of those names: the model, and then the data


@dataclass(frozen=True)
class Flat:
    """What MiniZinc makes of sources for one solver."""

    flatzinc: str = field(repr=False)  # packed
    output_model: str = field(default="", repr=False)

    @property
    def text(self) -> str:
        return unpacked(self.flatzinc).decode()


@dataclass(frozen=True)
class ModelInstance:
    flat: Flat
    goal: str  # satisfy, minimize or maximize
    sources: Sources | None = None  # None for a .fzn file


@functools.lru_cache(maxsize=1)
def program_of(flat: Flat) -> Program:
    return read_flatzinc(flat.text)
