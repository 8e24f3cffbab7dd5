"""A recorded tree, in memory or on disk. docs/reference/results.md gives the format."""

import hashlib
import io
import json
import struct
import tempfile
import zlib
from collections.abc import Iterator
from typing import IO, Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict

from solver_core.errors import ModelError
from solver_core.kernels.struct import Ints

FORMAT, VERSION = "portfolio-tree", 1
CHUNK_RECORDS = 8192
RECORD_BYTES = 16
DEFAULT_MEMORY = 64 * 10**6
MAX_SUMMARY_BYTES = 2**28
_FRAME = struct.Struct("<II")  # records, then compressed bytes


class Summary(BaseModel):
    """What was recorded, and what came of it."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    model: str  # a hash of the variables, the constraints' scopes and the objective
    variables: int
    helpers: list[str]  # the names of the variables that follow the model's
    rules: list[str]
    search: dict[str, Any]
    seed: int
    all_solutions: bool
    status: Literal["optimal", "infeasible", "feasible", "unknown"]
    bound: int | None
    nodes: int
    backtracks: int
    solutions: int
    time: float
    notes: list[str]
    about: dict[str, Any]  # the caller's, to tell which instance this is
    records: int = 0
    digest: str = ""  # of the chunks


def damaged(cause: str) -> ModelError:
    return ModelError(f"the tree is damaged: {cause}; record it again")


class TreeWriter:
    """Compresses records as they come, and moves to a temporary file beyond `memory` bytes."""

    def __init__(self, memory: int = DEFAULT_MEMORY) -> None:
        self._file = tempfile.SpooledTemporaryFile(max(1, memory))  # noqa: SIM115 (the tree takes it over)
        self._file.write(json.dumps({"format": FORMAT, "version": VERSION}).encode() + b"\n")
        self._digest, self._records = hashlib.sha256(), 0

    def write(self, words: Ints) -> None:
        for start in range(0, len(words), 2 * CHUNK_RECORDS):
            chunk = np.asarray(words)[start : start + 2 * CHUNK_RECORDS].astype("<i8")
            # Like bytes side by side compress several times better.
            content = chunk.view(np.uint8).reshape(-1, RECORD_BYTES).T.tobytes()
            self._digest.update(self._write_frame(len(chunk) // 2, content))
            self._records += len(chunk) // 2

    def finish(self, summary: Summary) -> "Tree":
        whole = summary.model_copy(update={"records": self._records, "digest": self._digest.hexdigest()})
        self._write_frame(0, whole.model_dump_json().encode())
        return Tree(self._file)

    def _write_frame(self, records: int, content: bytes) -> bytes:
        packed = zlib.compress(content, 1)
        frame = _FRAME.pack(records, len(packed)) + packed
        self._file.write(frame)
        return frame


class Tree:
    """Checks the whole file when made, and afterwards holds one chunk at a time."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file = file
        self._start = self._read_header()
        digest, records = hashlib.sha256(), 0
        for count, packed in self._frames():
            if count:
                digest.update(_FRAME.pack(count, len(packed)) + packed)
                records += count
        try:
            self.summary = Summary.model_validate_json(_unpacked(packed, MAX_SUMMARY_BYTES))
        except ValueError:
            raise damaged("its summary cannot be read") from None
        if (self.summary.records, self.summary.digest) != (records, digest.hexdigest()):
            raise damaged("its checksum does not match")
        self.size = file.seek(0, io.SEEK_END)

    def chunks(self) -> Iterator[tuple[Ints, Ints]]:
        """The first and the second words of the records."""
        for count, packed in self._frames():
            if count:
                content = _unpacked(packed, count * RECORD_BYTES)
                if len(content) != count * RECORD_BYTES:
                    raise damaged("a chunk has the wrong length")
                words = np.frombuffer(content, np.uint8).reshape(RECORD_BYTES, -1).T.copy().view("<i8")
                yield words[:, 0].astype(np.int64), words[:, 1].astype(np.int64)

    def _read_header(self) -> int:
        self.file.seek(0)
        line = self.file.readline(200)
        try:
            header = json.loads(line)
        except ValueError:
            header = None
        if not isinstance(header, dict) or header.get("format") != FORMAT:
            raise ModelError("this is not a saved search tree")
        if (version := header.get("version")) != VERSION:
            raise ModelError(f"the format has version {version}, and this release reads {VERSION}: upgrade")
        return len(line)

    def _frames(self) -> Iterator[tuple[int, bytes]]:
        """The last one holds the summary. Each reader has its own position."""
        position, count = self._start, 1
        while count:
            self.file.seek(position)
            count, length = _FRAME.unpack(self._read(_FRAME.size))
            if count > CHUNK_RECORDS or length > MAX_SUMMARY_BYTES:
                raise damaged("a chunk is too long")
            position += _FRAME.size + length
            yield count, self._read(length)

    def _read(self, length: int) -> bytes:
        content = self.file.read(length)
        if len(content) < length:
            raise damaged("it is cut short")
        return content


def _unpacked(packed: bytes, most: int) -> bytes:
    stream = zlib.decompressobj()
    try:
        content = stream.decompress(packed, most + 1)
    except zlib.error:
        raise damaged("a chunk cannot be decompressed") from None
    if not stream.eof:
        raise damaged("a chunk has the wrong length")
    return content
