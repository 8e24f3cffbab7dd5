"""Finding, measuring and ending the processes of a run."""

import ctypes
import os
import resource
import signal
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import psutil

PR_SET_PDEATHSIG, PR_SET_CHILD_SUBREAPER = 1, 36
USER_HOME = "PORTFOLIO_USER_HOME"  # the HOME for runs, where Ray's processes have been given another


class Usage(NamedTuple):
    cpu: float  # seconds, with those of children that have ended
    memory: int  # resident bytes
    runnable: bool  # whether one of the processes is on a CPU or waiting for one


def usage(processes: Iterable[psutil.Process]) -> Usage:
    cpu, memory, runnable = 0.0, 0, False
    for process in processes:
        with suppress(psutil.Error), process.oneshot():
            cpu += sum(process.cpu_times()[:4])
            memory += process.memory_info().rss
            runnable |= process.status() == psutil.STATUS_RUNNING
    return Usage(cpu, memory, runnable)


def peak_memory() -> int:
    """The most resident bytes that this process has had."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def followers(leader: int) -> list[psutil.Process]:
    """The others in a process's session. That is ten times quicker to find out than its descendants."""
    found = []
    for pid in psutil.pids():
        try:
            if pid not in (0, leader) and os.getsid(pid) == leader:
                found.append(psutil.Process(pid))
        except (OSError, psutil.Error):
            continue
    return found


def kill(processes: Iterable[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


def kill_descendants() -> None:
    """Of this process. With none, it costs one system call."""
    with suppress(ChildProcessError):
        while True:
            if os.waitpid(-1, os.WNOHANG)[0] == 0:
                kill(psutil.Process().children(recursive=True))
                time.sleep(0.01)


def adopt_orphans() -> None:
    """Descendants stay descendants, even those that turn themselves into daemons."""
    _on_linux(PR_SET_CHILD_SUBREAPER, 1)


def die_with_parent() -> None:
    _on_linux(PR_SET_PDEATHSIG, signal.SIGKILL)


def tied_to_parent(command: list[str]) -> list[str]:
    """The command, made to die with the process that starts it."""
    tie = f"ctypes.CDLL(None).prctl({PR_SET_PDEATHSIG}, {signal.SIGKILL:d})"
    code = f"import ctypes, os, sys; {tie}; os.execvp(sys.argv[1], sys.argv[1:])"
    return [sys.executable, "-S", "-c", code, *command] if sys.platform == "linux" else command


def _on_linux(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, ctypes.c_ulong(value), *[ctypes.c_ulong(0)] * 3)
