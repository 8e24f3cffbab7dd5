"""Files that travel to a result folder in pieces, since nodes share no file system."""

import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from portfolio.results import plugin_log

PIECE_BYTES = 2**19


class Piece(NamedTuple):
    name: str  # relative to the result folder
    offset: int
    content: bytes
    is_last: bool


def pieces(file: Path, name: str) -> Iterator[Piece]:
    _checked(name)
    with file.open("rb") as source:
        size = os.fstat(source.fileno()).st_size
        for offset in range(0, max(size, 1), PIECE_BYTES):
            yield Piece(name, offset, source.read(PIECE_BYTES), offset + PIECE_BYTES >= size)


def log_piece(entries: bytes) -> Piece:
    """All nodes share the log of plug-ins, so its pieces are whole entries, to be added at its end."""
    return Piece(plugin_log.FILE_NAME, 0, entries, True)


def store(piece: Piece, folder: Path, sender: object) -> bool:
    """Whether the file is now whole; until then it has another name. A piece may come twice."""
    if piece.name == plugin_log.FILE_NAME:
        plugin_log.append(folder, piece.content)
        return True
    path = folder / _checked(piece.name)
    partial = path.with_name(f".{path.name}.{sender}.part")
    if piece.offset and not partial.exists():
        return False
    path.parent.mkdir(parents=True, exist_ok=True)
    with partial.open("r+b" if piece.offset else "wb") as file:
        file.seek(piece.offset)
        file.write(piece.content)
    if piece.is_last:
        partial.replace(path)
    return piece.is_last


def kept_files(folder: Path) -> set[str]:
    return {file.relative_to(folder).as_posix() for file in folder.glob("*/**/[!.]*") if file.is_file()}


def _checked(name: str) -> PurePosixPath:
    path = PurePosixPath(name)
    if path.is_absolute() or len(path.parts) < 2 or ".." in path.parts:
        raise ValueError(f"a kept file belongs in a subfolder of the result folder, and {name!r} is not")
    return path
