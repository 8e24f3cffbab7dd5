"""What the driver of an experiment is doing. It says so in the result folder, for `portfolio status`."""

import json
import os
import platform
import threading
import time
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

import psutil
from pydantic import TypeAdapter

FILE_NAME = "activity.json"
VERSION = 1
SECONDS_BETWEEN_BEATS = 2
LONGEST_SILENCE = 120  # seconds; a network file system may show a file as it was a minute ago


@dataclass(frozen=True)
class Activity:
    workers: int = 0
    busy: int = 0
    nodes: int = 0
    deaths: int = 0  # of workers
    seconds_left: float | None = None


@dataclass(frozen=True)
class Beat:
    activity: Activity
    time: float
    host: str
    pid: int
    pid_space: str
    slurm_job: str | None
    version: int = VERSION

    def is_alive(self) -> bool:
        """Locks would tell, but they need not reach across machines, and a test would keep a `run` out."""
        if (self.host, self.pid_space) == (platform.node(), _pid_space()) and not psutil.pid_exists(self.pid):
            return False
        return time.time() - self.time < LONGEST_SILENCE


def _pid_space() -> str:
    """Containers may share a host's name, and not its processes."""
    with suppress(OSError):
        return str(Path("/proc/self/ns/pid").readlink())
    return ""


def last_beat(folder: Path) -> Beat | None:
    """None if no driver is at work, and the last one ended in good order."""
    with suppress(OSError, ValueError):
        beat = TypeAdapter(Beat).validate_json((folder / FILE_NAME).read_bytes())
        return beat if beat.version == VERSION else None
    return None


class Heartbeat:
    """Writes its `activity` from a thread, since the driver may be waiting for Ray."""

    def __init__(self, folder: Path) -> None:
        self.activity = Activity()
        self._path, self._ended = folder.absolute() / FILE_NAME, threading.Event()
        self._thread = threading.Thread(target=self._beat, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._ended.set()
        self._thread.join()

    def _beat(self) -> None:
        draft = self._path.with_name(f".{FILE_NAME}")
        driver = platform.node(), os.getpid(), _pid_space(), os.environ.get("SLURM_JOB_ID")
        while not self._ended.is_set():
            with suppress(OSError):  # a full disk is for the journal to report
                draft.write_text(json.dumps(asdict(Beat(self.activity, time.time(), *driver))) + "\n")
                draft.replace(self._path)
            self._ended.wait(SECONDS_BETWEEN_BEATS)
        for path in (self._path, draft):
            with suppress(OSError):
                path.unlink()
