"""The one place where a user's file becomes text, however it was saved."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Callable
from pathlib import Path

from portfolio.errors import InputError

MAX_BYTES = 256 * 2**20
UNREADABLE = "\udcff"  # stands for bytes that could mean several things; no valid text holds it
COMPRESSED_SUFFIXES = (".gz", ".xz", ".bz2")

_COMPRESSIONS: dict[str, tuple[bytes, Callable[[io.BytesIO], io.BufferedIOBase]]] = {
    "gzip": (rb"\x1f\x8b", lambda file: gzip.GzipFile(fileobj=file)),
    "xz": (rb"\xfd7zXZ", lzma.LZMAFile),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.BZ2File),
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(rb"[ \t]*(?:#|%|//)[ \t*-]*(?:en)?coding[:=][ \t]*([-\w]+)", re.IGNORECASE)
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]+")
_LONE_LETTER = re.compile(rb"(?<![a-zA-Z])[\xc0-\xd6\xd8-\xf6\xf8-\xff](?![a-zA-Z\x80-\xff])")
_PUNCTUATION = "–—‘’“”„…•€™\u00a0"
_SIGNS = "×÷°§±µ©®·´£²³¼½¾"  # what may stand alone in Western text


def user_path(text: str) -> Path:
    """A path as written in a config, perhaps on Windows. It is usable under any locale."""
    try:
        os.fsencode(text)
    except UnicodeEncodeError:
        text = os.fsdecode(text.encode(errors="replace"))
    return Path(os.path.expanduser(text.replace("\\", "/")))  # noqa: PTH111 (leaves an unknown user as it is)


def printable(name: str) -> str:
    """A file's name as valid text, whatever its bytes and the locale."""
    return name.encode(errors="surrogateescape").decode(errors="backslashreplace")


def plain_path(path: Path) -> Path:
    """What the file would be called if it were not compressed. Names and kinds of files come from this."""
    return path.with_suffix("") if path.suffix.lower() in COMPRESSED_SUFFIXES else path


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


def read_text(path: Path, max_bytes: int = MAX_BYTES, *, lenient: bool = False) -> str:
    """With \\n for every line end, and plain spaces for no-break ones.

    A code page is never guessed. Doubtful bytes are refused; or, if `lenient`, they become UNREADABLE, for a
    caller that can tell a comment from a name.
    """
    text = _decode(_decompress(read_bytes(path, max_bytes), path, max_bytes), path)
    if "\0" in text:
        raise InputError("is not a text file", path, text.count("\n", 0, text.index("\0")) + 1)
    text = re.sub(r"\r++\n?", lambda ends: "\n" * (1 if ends[0][-1] == "\n" else len(ends[0])), text)
    if not lenient and UNREADABLE in text:
        raise unreadable(path, text.count("\n", 0, text.index(UNREADABLE)) + 1)
    return text.replace("\u00a0", " ").replace("\ufeff", "").rstrip("\x1a")


def unreadable(path: Path, line: int, other_remedy: str = "") -> InputError:
    cause = "this is not UTF-8, and its code page cannot be told: save the file as UTF-8"
    return InputError(cause + other_remedy, path, line)


def _decompress(data: bytes, path: Path, max_bytes: int) -> bytes:
    """The content decides, since a browser may unpack a file and keep its name."""
    for name, (mark, opened) in _COMPRESSIONS.items():
        if re.match(mark, data):
            try:
                with opened(io.BytesIO(data)) as file:
                    data = file.read(max_bytes + 1)
            except (EOFError, OSError, lzma.LZMAError, zlib.error) as error:
                raise InputError(f"is a damaged or truncated {name} file: {error}", path) from None
            if len(data) > max_bytes:
                raise InputError(f"unpacks to more than the limit of {max_bytes // 2**20} MB", path)
            break
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        raise InputError("is a tar archive, not a text file: extract its files first", path, 1)
    return data


def _decode(data: bytes, path: Path) -> str:
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    if not marked and b"\0" in data[:2]:
        marked = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    if marked:
        return _decode_as(marked[0], data, path)
    try:
        return data.decode()
    except UnicodeDecodeError:
        pass
    if declared := _DECLARATION.match(data):
        return _decode_as(declared[1].decode(), data, path)
    runs = set(_BEYOND_ASCII.findall(data))
    stray = {run for run in runs if not _is_utf8(run)}
    if data.startswith(codecs.BOM_UTF8) or (stray != runs and all(len(run) == 1 for run in stray)):
        return re.sub("[\udc80-\udcff]+", UNREADABLE, data.decode(errors="surrogateescape"))
    # A letter on its own could be of any alphabet, so the rest of the file decides.
    telling = (run for run in _BEYOND_ASCII.finditer(data) if not _LONE_LETTER.match(data, run.start()))
    verdicts = (_is_western(data, run) for run in telling)
    if next(verdicts, False) and all(verdicts):
        return data.decode("cp1252")
    return re.sub("[^\0-\x7f]+", UNREADABLE, data.decode("latin-1"))


def _decode_as(encoding: str, data: bytes, path: Path) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, errors="replace").count("\n") + 1
        raise InputError(f"is not valid {encoding}, or is cut off within a character", path, line) from None
    except (LookupError, UnicodeError):
        raise InputError(f"unknown encoding {encoding!r}", path, 1) from None


def _is_utf8(run: bytes) -> bool:
    return run.decode(errors="ignore").encode() == run


def _is_western(data: bytes, run: re.Match[bytes]) -> bool:
    """Western text has an accent or two among plain letters. Other scripts make whole words of such bytes."""
    before, after = data[run.start() - 1 : run.start()], data[run.end() : run.end() + 1]
    rest = run[0].decode("cp1252", errors="replace").lstrip(_PUNCTUATION + "«").rstrip(_PUNCTUATION + "»")
    if not rest or (len(rest) == 1 and rest in _SIGNS and not after.isalpha()):
        return True
    if len(rest) > 2 or not all(letter.isalpha() and letter not in "ªºƒˆ" for letter in rest):
        return rest in ("µ", "´", "×", "°", "±")
    has_odd_capital = not rest[1:].islower() if len(rest) > 1 and not before.isupper() else False
    has_odd_capital |= before.islower() and not rest.islower()
    return (before.isalpha() or after.isalpha()) and not has_odd_capital
