"""The parent of a solver process. It sleeps until that process or the worker ends, and then leaves nothing.

The worker cannot see to that, since it may be killed; nor can the solver process, which may be stuck.
"""

import os
import shutil
import signal
import sys
import tempfile
import threading
from contextlib import suppress

from portfolio.execution.supervision import processes

SIGNALLED = 128  # plus the signal is the exit code, as in a shell


def main(lifeline: int, orders: int, events: int, bell: int) -> None:
    """The worker holds the other end of `lifeline`, and never writes to it."""
    for descriptor in (lifeline, orders, events, bell):
        os.set_inheritable(descriptor, False)
    signal.pthread_sigmask(signal.SIG_SETMASK, ())  # Ray blocks some
    processes.adopt_orphans()
    scratch = tempfile.mkdtemp(prefix="portfolio-")
    solver = os.fork()
    if solver == 0:
        processes.die_with_parent()
        processes.adopt_orphans()
        os.environ["TMPDIR"] = tempfile.tempdir = scratch
        if home := os.environ.get(processes.USER_HOME):
            os.environ["HOME"] = home
        from portfolio.execution.supervision.solver_process import serve

        serve(orders, events, bell)
        return
    os.close(orders)
    threading.Thread(target=_kill_when_cut, args=(lifeline, solver), daemon=True).start()
    code = os.waitstatus_to_exitcode(os.waitpid(solver, 0)[1])
    processes.kill_descendants()
    processes.kill(processes.followers(os.getpid()))
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(SIGNALLED - code if code < 0 else code)


def _kill_when_cut(lifeline: int, solver: int) -> None:
    os.read(lifeline, 1)
    with suppress(ProcessLookupError):
        os.kill(solver, signal.SIGKILL)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
