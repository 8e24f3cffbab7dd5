"""The one place where a user's file becomes text, however it was saved."""

import codecs
import os
import re
from pathlib import Path

from portfolio.errors import InputError

MAX_BYTES = 256 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def user_path(text: str) -> Path:
    """A path as written in a config, perhaps on Windows."""
    return Path(os.path.expanduser(text.replace("\\", "/")))  # noqa: PTH111 (leaves an unknown user as it is)


def read_bytes(path: Path, max_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > max_bytes
            data = b"" if too_large else file.read(max_bytes + 1)  # a pipe has no size
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}", path) from None
    if too_large or len(data) > max_bytes:
        raise InputError(f"is larger than the limit of {max_bytes // 2**20} MB", path)
    return data


def read_text(path: Path, max_bytes: int = MAX_BYTES) -> str:
    """With \\n for every line end, and plain spaces for no-break ones."""
    data = read_bytes(path, max_bytes)
    text = _decode(data)
    if text is None or "\0" in text:
        raise InputError("is not a text file, or is cut off within a character", path)
    return re.sub(r"\r+\n|\r", "\n", text).replace("\u00a0", " ").replace("\ufeff", "").rstrip("\x1a")


def _decode(data: bytes) -> str | None:
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    if not marked and b"\0" in data[:2]:
        marked = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    for encoding in marked[:1] or ["utf-8", "cp1252"]:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    if marked:
        return None
    import charset_normalizer  # slow to import, and rarely needed

    guess = charset_normalizer.from_bytes(data).best()
    return None if guess is None else str(guess)
