"""What needs no Slurm. benchmarks/clusters/slurm.py runs the rest under the real one."""

import math
import os
import sys
import time
from contextlib import closing

import pytest

from portfolio.distributed.session import ray_session
from portfolio.distributed.slurm import allocation, job
from portfolio.errors import InputError, RunnerError
from portfolio.execution.interrupts import termination_as_interrupt


@pytest.fixture
def answers(tmp_path, monkeypatch):
    """Makes one of Slurm's programs print a text."""
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("SLURM_JOB_ID", "7")

    def answers(program, text):
        (tmp_path / program).write_text(f"#!/bin/sh\necho '{text}'\n")
        (tmp_path / program).chmod(0o755)

    return answers


def test_nodes_may_differ_in_size(answers, monkeypatch):
    answers("scontrol", "a1\na2\nb\nc")
    monkeypatch.setenv("SLURM_JOB_NODELIST", "a[1-2],b,c")
    monkeypatch.setenv("SLURM_JOB_CPUS_PER_NODE", "72(x2),36,1")
    assert allocation.cpus_by_node() == {"a1": 72, "a2": 72, "b": 36, "c": 1}


@pytest.mark.parametrize(
    ("text", "seconds"), [("0:59", 59), ("1:02:03", 3723), ("2-00:00:01", 172801), ("UNLIMITED", math.inf)]
)
def test_the_time_left(answers, text, seconds):
    answers("squeue", text)
    assert allocation.seconds_left() == seconds


def test_a_loopback_address_is_never_offered_to_other_nodes(answers):
    answers("scontrol", "NodeName=n2 NodeAddr=127.0.1.1 NodeHostName=n2")
    with pytest.raises(RunnerError, match="loopback"):
        allocation.address_facing("n2")


def test_it_is_interrupted_before_the_limit(answers):
    answers("squeue", "0:01")
    with pytest.raises(KeyboardInterrupt), termination_as_interrupt(), job.stopping_before_the_limit():
        time.sleep(30)


def test_nodes_that_fail_or_stay_silent_are_absent(monkeypatch):
    monkeypatch.setattr(job, "SECONDS_FOR_STRAGGLERS", 0.1)
    script = "print('a prolog speaks\\nfailed b\\njoined a', flush=True); open(0).read()"
    began = time.monotonic()
    with closing(job.Keepers([sys.executable, "-c", script], ["a", "b", "c"])) as keepers:
        assert keepers.absentees(60, enough=1) == ["b", "c"]
    assert time.monotonic() - began < 60


def test_outside_a_job_the_address_is_refused(monkeypatch):
    monkeypatch.delenv("SLURMD_NODENAME", raising=False)
    with pytest.raises(InputError, match="sbatch"), ray_session("slurm", 1):
        pass
