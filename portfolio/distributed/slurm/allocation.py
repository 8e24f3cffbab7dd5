"""What Slurm says of the job that this process is in."""

import ipaddress
import math
import os
import re
import socket
import subprocess
from contextlib import suppress

from portfolio.errors import InputError, RunnerError

SECONDS_FOR_AN_ANSWER = 120
ANY_PORT = 9


def this_node() -> str:
    if "SLURMD_NODENAME" not in os.environ or "SLURM_JOB_CPUS_PER_NODE" not in os.environ:
        raise InputError("the address `slurm` works only in a script that `sbatch` has started")
    return os.environ["SLURMD_NODENAME"]


def cpus_by_node() -> dict[str, int]:
    names = _ask("scontrol", "show", "hostnames", os.environ["SLURM_JOB_NODELIST"]).split()
    groups = re.findall(r"(\d+)(?:\(x(\d+)\))?", os.environ["SLURM_JOB_CPUS_PER_NODE"])  # as in 72(x2),36
    counts = [int(cpus) for cpus, nodes in groups for _ in range(int(nodes or 1))]
    return dict(zip(names, counts, strict=True))


def seconds_left() -> float:
    """Until the time limit. Infinite if there is none, or if Slurm does not say."""
    with suppress(RunnerError):
        answer = _ask("squeue", "--noheader", "--format=%L", f"--jobs={os.environ['SLURM_JOB_ID']}")
        if parts := re.match(r"(?:(\d+)-)?(?:(\d+):)?(\d+):(\d+)", answer.strip()):
            days, hours, minutes, seconds = map(int, parts.groups("0"))
            return ((days * 24 + hours) * 60 + minutes) * 60 + seconds
    return math.inf


def address_facing(node: str) -> str:
    """This host's, as that node will see it. Its own name is no guide: Debian resolves that to 127.0.1.1."""
    known = re.search(r"\bNodeAddr=(\S+)", _ask("scontrol", "show", "node", node))
    return address_towards(known[1] if known else node)


def address_towards(host: str) -> str:
    try:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.connect((host, ANY_PORT))  # it only looks up the route, and sends nothing
            address = probe.getsockname()[0]
    except OSError as error:
        raise RunnerError(f"there is no IPv4 route to the node {host}: {error.strerror}") from None
    if ipaddress.ip_address(address).is_loopback:
        raise RunnerError(f"the name of the node {host} leads to this host's loopback")
    return address


def _ask(*command: str) -> str:
    try:
        answer = subprocess.run(command, capture_output=True, text=True, timeout=SECONDS_FOR_AN_ANSWER)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise RunnerError(f"Slurm's {command[0]} gives no answer: {error}") from None
    if answer.returncode:
        raise RunnerError(f"`{' '.join(command)}` failed: {answer.stderr.strip()}")
    return answer.stdout
