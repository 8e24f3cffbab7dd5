"""A program and its children, kept to a limit of CPU time."""

import os
import resource
import selectors
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Self

import psutil

from portfolio.errors import ProgramError

POLL_SECONDS = 0.02
GRACE_SECONDS = 0.5  # between the first signal and SIGKILL, in which to print a last solution
LONGEST_LINE = 64 * 2**20
ERROR_BYTES_KEPT = 2000


class Program:
    """Leaving the `with` block ends it and all that it started."""

    def __init__(
        self, arguments: Sequence[str], folder: Path, limit: float | None, interrupts: bool = False
    ) -> None:
        """If it `interrupts`, the limit is a SIGINT to the program alone, which must pass it on."""
        self._interrupts = interrupts
        self.seconds = 0.0  # of CPU, over all its processes
        self.was_stopped = False
        self._limit, self._kill_at = limit, float("inf")
        self._asleep, self._polled_at = 0.0, time.monotonic()
        self._cpu_before = _cpu_of_ended_children()
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 (closed in __exit__)
        try:
            self._process = subprocess.Popen(
                arguments,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=self._errors,
                env=os.environ | {"PYTHONUNBUFFERED": "1"},
                process_group=0,
            )
        except OSError as error:
            self._errors.close()
            raise ProgramError(f"{arguments[0]} cannot be started: {error.strerror}") from None
        self._family = {psutil.Process(self._process.pid)}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._send(signal.SIGKILL)
        with self._process, self._errors:
            self._process.wait()
        self.seconds = max(self.seconds, _cpu_of_ended_children() - self._cpu_before)

    def lines(self) -> Iterator[str]:
        """What it prints, until it ends. Raises a ProgramError if it fails."""
        pending = bytearray()
        for chunk in self._chunks():
            pending += chunk
            if b"\n" in chunk:
                *complete, pending = pending.split(b"\n")
                yield from (line.decode(errors="replace") for line in complete)
            elif len(pending) > LONGEST_LINE:
                raise ProgramError(f"it printed a line of more than {LONGEST_LINE // 2**20} MB")
        if not self.was_stopped:  # else the last line may be cut off
            if self._process.returncode:
                raise ProgramError(self._failure())
            yield pending.decode(errors="replace")

    def _chunks(self) -> Iterator[bytes]:
        assert self._process.stdout
        with selectors.DefaultSelector() as selector:
            selector.register(self._process.stdout, selectors.EVENT_READ)
            while True:
                if ended := self._process.poll() is not None:
                    self._send(signal.SIGKILL)  # a child that it left behind could print for ever
                else:
                    self._keep_to_limit()
                ready = selector.select(0 if ended else POLL_SECONDS)
                chunk = os.read(self._process.stdout.fileno(), 2**16) if ready else b""
                if chunk:
                    yield chunk
                elif ended:
                    return
                elif ready:  # it closed its output
                    with suppress(subprocess.TimeoutExpired):
                        self._process.wait(POLL_SECONDS)

    def _keep_to_limit(self) -> None:
        """Sleep counts too, or a program that waits would never end. Waiting for a CPU does not."""
        now = time.monotonic()
        if now - self._polled_at < POLL_SECONDS:
            return
        seconds, is_running = self._measure()
        if seconds <= self.seconds and not is_running:
            self._asleep += now - self._polled_at
        self.seconds, self._polled_at = max(self.seconds, seconds), now
        if now >= self._kill_at:
            self._send(signal.SIGKILL)
        elif self._limit is not None and self.seconds + self._asleep >= self._limit and not self.was_stopped:
            self.was_stopped, self._kill_at = True, now + GRACE_SECONDS
            if self._interrupts:
                self._process.send_signal(signal.SIGINT)
            else:
                self._send(signal.SIGTERM)

    def _measure(self) -> tuple[float, bool]:
        with suppress(psutil.Error):
            self._family.update(psutil.Process(self._process.pid).children(recursive=True))
        seconds, is_running = 0.0, False
        for process in list(self._family):
            try:
                seconds += sum(process.cpu_times()[:4])  # its own, and that of its ended children
                is_running |= process.status() == psutil.STATUS_RUNNING
            except psutil.Error:
                self._family.remove(process)
        return seconds, is_running

    def _send(self, number: int) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, number)
        for process in self._family:
            with suppress(psutil.Error, ProcessLookupError):
                if os.getpgid(process.pid) != self._process.pid:  # as under `timeout`
                    process.send_signal(number)

    def _failure(self) -> str:
        code = self._process.returncode
        self._errors.seek(max(0, self._errors.seek(0, os.SEEK_END) - ERROR_BYTES_KEPT))
        errors = self._errors.read().decode(errors="replace").strip()
        how = (
            f"exited with code {code}" if code > 0 else f"died of signal {-code} ({signal.strsignal(-code)})"
        )
        return f"it {how}: {errors.splitlines()[-1]:.200}\n{errors}" if errors else f"it {how}"


def _cpu_of_ended_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
