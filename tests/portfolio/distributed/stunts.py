"""A plug-in: our own solver, which misbehaves after its first solution, or after all."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from portfolio.solvers.base import backend
from portfolio.solvers.native import Native
from solver_core.kernels import compiler
from solver_core.options import Options

HOG = "import time; held = b'x' * 700_000_000; time.sleep(600)"


def segfault(mark):
    ctypes.string_at(0)


def leave(mark):
    print("last words")
    os._exit(3)


def chat(mark):
    print("said in Python")
    os.write(2, b"said in C \xff")


def flood(mark):
    print("line\n" * 100_000 + "the end")


def spin(mark):
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    sum(range(10**15))  # never releases the interpreter's lock


def sleep(mark):
    time.sleep(600)


def hog(mark):
    exec(HOG)


def hog_briefly(mark):
    len(b"x" * 700_000_000)


def hog_in_a_child(mark):
    subprocess.run([sys.executable, "-c", HOG])


def hoard(mark):
    """Within the limit once, but not twice in one process."""
    sys.__dict__.setdefault("hoard", []).append(b"x" * 250_000_000)


def daemon(mark):
    started = subprocess.run("setsid sleep 600 >/dev/null & echo $!", shell=True, stdout=subprocess.PIPE)
    with mark.open("ab") as file:
        file.write(started.stdout)


def be_killed(mark):
    os.kill(os.getpid(), signal.SIGKILL)


def be_killed_once(mark):
    if not mark.exists():
        mark.touch()
        be_killed(mark)


def compile_slowly(mark):
    class Slow:
        def __getattr__(self, name):
            time.sleep(2.5)
            raise LookupError

    with suppress(LookupError):
        compiler.compile_method(Slow(), "propagate")


def crash_while_marked(mark):
    if mark.exists():
        segfault(mark)


def wait_while_marked(mark):
    """Leaves a daemon, and says where it waits."""
    if mark.exists():
        daemon(mark.with_name("daemons"))
        (mark.parent / f"waiting-{os.getpid()}").touch()
    while mark.exists():
        time.sleep(0.05)


class StuntOptions(Options):
    act: str
    mark: str
    after: str = "first"


@backend
class Stunt(Native):
    name = "stunt"
    options = StuntOptions

    def search(self, submit):
        options = self.run.settings.options
        acts = [globals()[options["act"]]]

        def submit_and_act(*solution):
            objective = submit(*solution)
            while acts and options.get("after") != "all":
                acts.pop()(Path(options["mark"]))
            return objective

        super().search(submit_and_act)
        if options.get("after") == "all":
            acts.pop()(Path(options["mark"]))
