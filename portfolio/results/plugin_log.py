"""`plugins.log`: what was printed during runs.

An entry is a heading, indented lines and an empty line. So a log can be cut into its entries again.
"""

import re
from datetime import UTC, datetime
from pathlib import Path

FILE_NAME = "plugins.log"
MOST_BYTES = 2**20
FULL = b"== This log is full, and later output is left out.\n\n"


def entry(origin: str, text: str) -> bytes:
    heading = f"== {' '.join(origin.split())}, at {datetime.now(UTC).isoformat(timespec='microseconds')}"
    lines = [heading, *(f"  {line}" for line in text.splitlines())]
    return "\n".join([*lines, "\n"]).encode(errors="replace")


def whole_entries(folder: Path, offset: int) -> bytes:
    """Those after `offset`, without one that is still being written."""
    written, end, _ = _read(folder)[offset:].rpartition(b"\n\n")
    return written + end


def append(folder: Path, entries: bytes) -> None:
    """An entry may come twice, and is kept once."""
    held, new = _read(folder), b""
    if held.endswith(FULL):
        return
    for each in re.findall(rb".+?\n\n", entries, re.DOTALL):
        if each in held:
            continue
        if each == FULL or len(held) + len(new) + len(each) + len(FULL) > MOST_BYTES:
            new += FULL
            break
        new += each
    with (folder / FILE_NAME).open("ab") as file:
        file.write(new)


def _read(folder: Path) -> bytes:
    path = folder / FILE_NAME
    return path.read_bytes() if path.exists() else b""
