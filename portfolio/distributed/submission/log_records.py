"""Results inside a job's log, which is all that Ray's job API gives back.

A log can be read from its start at any time, also after the job has ended. So nobody has to be listening.
"""

import base64
import json
import sys
import zlib
from collections.abc import Iterable
from dataclasses import astuple

from portfolio.execution.file_transfer import PIECE_BYTES, Piece
from portfolio.results.activity import Activity
from portfolio.results.journal import Entry

MARK = "@portfolio-1 "
SECONDS_BETWEEN_ACTIVITIES = 10  # they also show a reader that its connection still works


def send_rows(entries: Iterable[Entry]) -> None:
    batch = bytearray()
    for entry in entries:
        batch += entry.line
        if len(batch) > PIECE_BYTES:
            _send(["rows"], bytes(batch))
            batch.clear()
    if batch:
        _send(["rows"], bytes(batch))


def send_piece(piece: Piece) -> None:
    _send(["piece", piece.name, piece.offset, piece.is_last], piece.content)


def send_activity(activity: Activity) -> None:
    _send(["activity", *astuple(activity)], b"")


def _send(head: list[object], body: bytes) -> None:
    packed = zlib.compress(json.dumps(head).encode() + b"\n" + body)
    sys.stdout.write(f"{MARK}{base64.b64encode(packed).decode()}\n")
    sys.stdout.flush()


def receive(line: str) -> list[bytes] | Piece | Activity | str:
    """Lines of the journal, a piece of a file, what the workers are doing, or text for the user."""
    if MARK not in line:
        return line
    try:
        head, _, body = zlib.decompress(base64.b64decode(line.partition(MARK)[2])).partition(b"\n")
    except (ValueError, zlib.error):
        return "A line of the job's log is torn. The next submission fetches its rows."
    kind, *details = json.loads(head)
    if kind == "activity":
        return Activity(*details)
    return (
        body.splitlines(keepends=True) if kind == "rows" else Piece(details[0], details[1], body, details[2])
    )
