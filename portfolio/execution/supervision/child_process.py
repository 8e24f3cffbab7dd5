"""A worker's handle on its solver process."""

import fcntl
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from typing import Any

import psutil

from portfolio.execution.supervision import captured_output, processes
from portfolio.execution.supervision.channel import Receiver
from portfolio.execution.supervision.reaper import SIGNALLED

SECONDS_BETWEEN_SCANS = 0.5
SECONDS_TO_END = 30
# Ray kills the children of a worker that it ends. The reaper must outlive the worker, so it is a grandchild.
REAPER = "portfolio.execution.supervision.reaper"
BYSTANDER = "/bin/sh", "-c", '"$@"; exit', "sh"


class Child:
    def __init__(self) -> None:
        self.receiver = Receiver()
        self._output = tempfile.TemporaryFile("a+b", buffering=0)  # noqa: SIM115 (`close` does it)
        # Whatever its mode, a temporary file does not append. Emptying it would then leave a hole.
        fcntl.fcntl(self._output, fcntl.F_SETFL, os.O_APPEND)
        (lifeline, self._lifeline), (orders, to_orders) = os.pipe(), os.pipe()
        self._orders = os.fdopen(to_orders, "wb")
        descriptors = lifeline, orders, *self.receiver.far_ends
        self._leader = subprocess.Popen(
            [
                *BYSTANDER,
                sys.executable,
                "-P",
                "-u",
                "-m",
                REAPER,
                *map(str, descriptors),
            ],
            stdin=subprocess.DEVNULL,
            stdout=self._output,
            stderr=self._output,
            pass_fds=descriptors,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,
        )
        for descriptor in descriptors:
            os.close(descriptor)
        self._members: list[psutil.Process] = []
        self._scanned = 0.0

    def order(self, message: Any) -> None:
        with suppress(BrokenPipeError):  # `wait` will tell
            pickle.dump(message, self._orders)
            self._orders.flush()

    def wait(self, seconds: float) -> bool:
        """False once the process has ended."""
        captured_output.trim(self._output.fileno())
        return self.receiver.wait(seconds) and self._leader.poll() is None

    def usage(self) -> processes.Usage:
        """Of the solver process and all that it has started."""
        if not self._members or time.monotonic() - self._scanned > SECONDS_BETWEEN_SCANS:
            self._members, self._scanned = [], time.monotonic()
            for process in processes.followers(self._leader.pid):
                with suppress(psutil.Error):
                    if process.ppid() != self._leader.pid:
                        self._members.append(process)
        return processes.usage(self._members)

    def end(self) -> int | signal.Signals:
        """Kill whatever still runs. Returns the exit code of the solver process, or what killed it."""
        os.close(self._lifeline)
        deadline = time.monotonic() + SECONDS_TO_END
        while self.receiver.wait(1) and time.monotonic() < deadline:  # the reaper holds the bell to the last
            pass
        processes.kill(processes.followers(self._leader.pid))  # in case the reaper was killed first
        code = self._leader.wait()
        with suppress(ValueError):
            return signal.Signals(-code if code < 0 else code - SIGNALLED)
        return code

    def last_output(self) -> str:
        """What the process printed and did not live to send."""
        return captured_output.take(self._output.fileno())

    def close(self) -> None:
        self.receiver.close()
        self._output.close()
        with suppress(BrokenPipeError):
            self._orders.close()
