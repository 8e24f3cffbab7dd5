"""Hosts on a network with no uplink. Nothing changes in the machine's own network, firewall or mounts.

Each has its own name, processes, /tmp and /run, and all that runs on it ends with the benchmark. The switch
is a bridge in one more namespace. Like Debian, a host resolves its own name to 127.0.1.1.
"""

import os
import secrets
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, Self

import psutil

from portfolio.execution.supervision import processes
from solver_core.kernels.cache import cache_root

PROJECT = Path(__file__).parents[2]
KINDS = ("--net", "--uts", "--mount", "--pid", "--ipc")
FIREWALL = """
table inet faults {{
    set unheard {{ type ipv4_addr; }}
    chain input {{
        type filter hook input priority 0;
        iifname "eth0" ip saddr @unheard drop
        iifname "eth0" numgen random mod 10000 < {loss} counter drop
    }}
}}
"""


def require(**packages: str) -> None:
    """Programs, each with its Debian package."""
    missing = {package for program, package in packages.items() if not shutil.which(program)}
    if missing or os.geteuid():
        sys.exit(f"this benchmark needs root, and Debian's {', '.join(sorted({*packages.values()}))}")


class Namespaces:
    """Their first process waits for its input to close. When it ends, the kernel kills all the others."""

    def __init__(self, folder: Path, variables: dict[str, str]) -> None:
        self.folder, self.variables = folder, variables
        holder = ["unshare", *KINDS, "--fork", "--kill-child", "--mount-proc", "sh", "-c", "echo; cat; exit"]
        self._holder = subprocess.Popen(
            holder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        assert self._holder.stdout
        if not self._holder.stdout.readline():
            sys.exit("this machine allows no namespaces")
        self.pid = psutil.Process(self._holder.pid).children()[0].pid
        self._own = {self.pid}

    def start(self, *command: object, variables: dict[str, str] | None = None, **options: Any) -> Any:
        """In the shared folder."""
        entry = ["nsenter", f"--target={self.pid}", *KINDS, "env", f"--chdir={self.folder}"]
        variables = self.variables | (variables or {})
        return subprocess.Popen(
            [*entry, *map(str, command)],
            env=variables,
            stdin=subprocess.DEVNULL,
            start_new_session=True,
            **options,
        )

    def run(self, *command: object, variables: dict[str, str] | None = None) -> str:
        with tempfile.TemporaryFile("w+") as output:  # a daemon would keep a pipe open
            code = self.start(*command, variables=variables, stdout=output, stderr=output).wait()
            output.seek(0)
            if code:
                raise RuntimeError(f"{shlex.join(map(str, command))} exited with {code}: {output.read()}")
            return output.read()

    def shell(self, *lines: str) -> None:
        self.run("sh", "-ec", "\n".join(lines))

    def processes(self) -> list[psutil.Process]:
        """But for those that hold it."""
        found, space = [], Path(f"/proc/{self.pid}/ns/pid").readlink()
        for pid in set(psutil.pids()) - self._own:
            with suppress(OSError, psutil.Error):
                if Path(f"/proc/{pid}/ns/pid").readlink() == space:
                    process = psutil.Process(pid)
                    found += [process] * (process.status() != psutil.STATUS_ZOMBIE)
        return found

    def settle(self) -> None:
        """What runs now belongs to the host, and `processes` leaves it out."""
        self._own |= {process.pid for process in self.processes()}

    def close(self) -> None:
        self._holder.communicate()


class Host(Namespaces):
    def __init__(self, name: str, address: str, folder: Path, variables: dict[str, str]) -> None:
        super().__init__(folder, variables)
        self.name, self.address = name, address
        self.tmp = folder / "hosts" / name  # its /tmp, from outside

    def cut_power(self) -> None:
        while running := self.processes():
            processes.kill(running)


class Network:
    def __init__(self, *names: str, delay: int = 0, loss: float = 0.0) -> None:
        """A packet between two hosts takes `delay` milliseconds, and is lost with the probability `loss`."""
        require(
            ip="iproute2",
            nft="nftables",
            **{"wirefilter": "vde-wirefilter", "dpipe": "vdeplug"} if delay else {},
        )
        self._addresses = {name: f"10.77.0.{number}" for number, name in enumerate(names, 1)}
        self._delay, self._loss, self._stack = delay, loss, ExitStack()
        self.hosts: list[Host] = []

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="hosts")))  # all see it
            variables = _variables()
            self._switch = Namespaces(self.folder, variables)
            stack.callback(self._switch.close)
            self._switch.shell("ip link add switch type bridge", "ip link set switch up")
            for name, address in self._addresses.items():
                self.hosts.append(host := Host(name, address, self.folder, dict(variables)))
                stack.callback(host.close)
                self._furnish(host)
                self._plug_in(host)
                host.settle()
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stack.close()

    def cut_off(self, host: Host) -> None:
        """Its packets, and those for it, vanish without a word."""
        self._set_unheard("add", host)

    def heal(self, host: Host) -> None:
        self._set_unheard("delete", host)

    def lost_packets(self) -> int:
        """At random."""
        rules = (host.run("nft", "list", "ruleset") for host in self.hosts)
        return sum(int(each.partition("counter packets ")[2].split()[0]) for each in rules)

    def _set_unheard(self, verb: str, host: Host) -> None:
        for other in self.hosts:
            for deaf, unheard in ((host, other), (other, host)) if other is not host else ():
                deaf.run("nft", f"{verb} element inet faults unheard {{ {unheard.address} }}")

    def _furnish(self, host: Host) -> None:
        (host.tmp / "home").mkdir(parents=True)
        (host.tmp / "home/ray_bootstrap_config.yaml").write_text("{}\n")
        known = [f"{address} {name}" for name, address in self._addresses.items() if name != host.name]
        (host.tmp / "hosts").write_text(
            "\n".join(["127.0.0.1 localhost", f"127.0.1.1 {host.name}", *known, ""])
        )
        (host.tmp / "firewall").write_text(FIREWALL.format(loss=round(10000 * self._loss)))
        mounts = []
        for path in sorted(map(Path, {str(self.folder), cache_root(), sys.prefix, *_python_path()})):
            if path.is_relative_to("/tmp") and path.is_dir():  # the host's own /tmp would hide it
                (inside := host.tmp / path.relative_to("/tmp")).mkdir(parents=True, exist_ok=True)
                mounts.append(shlex.join(["mount", "--no-mtab", "--bind", str(path), str(inside)]))
        host.shell(
            f"hostname {host.name}",
            "mount --no-mtab -t tmpfs tmpfs /run",
            "mount --no-mtab -t tmpfs tmpfs /dev/shm",
            "mount --no-mtab -t sysfs sysfs /sys",
            *mounts,
            f"mount --no-mtab --rbind {shlex.quote(str(host.tmp))} /tmp",
            "mount --no-mtab --bind /tmp/hosts /etc/hosts",
            "nft --file /tmp/firewall",
        )

    def _plug_in(self, host: Host) -> None:
        port, end = f"port-{host.name}", f"end-{host.name}"
        if self._delay:  # by a program between two taps, since not every kernel has netem
            self._switch.shell(*(f"ip tuntap add {tap} mode tap" for tap in (port, end)))
            cable = f"vde_plug tap://{port} = wirefilter -d {self._delay / 2} = vde_plug tap://{end}"
            self._switch.start("dpipe", *cable.split(), stderr=subprocess.DEVNULL)
            for tap in (port, end):
                wait = f"until ip link show {tap} | grep -q LOWER_UP; do sleep 0.1; done"
                self._switch.shell(f"ip link set {tap} up", f"timeout 30 sh -c '{wait}'")
        else:
            self._switch.shell(f"ip link add name {port} type veth peer name {end}")
        self._switch.shell(f"ip link set {port} master switch up")
        switch = f"--net=/proc/{self._switch.pid}/ns/net"
        subprocess.run(["nsenter", switch, "ip", "link", "set", end, "netns", str(host.pid)], check=True)
        host.shell(
            f"ip link set {end} name eth0",
            f"ip address add {host.address}/24 dev eth0",
            "ip link set eth0 up",
            "ip link set lo up",
        )


def _python_path() -> list[str]:
    given = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    return [str(Path(entry).resolve()) for entry in (*given, str(PROJECT))]


def _variables() -> dict[str, str]:
    return {
        "PATH": os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]]),
        "PYTHONPATH": os.pathsep.join(_python_path()),
        "HOME": "/tmp/home",
        "LANG": "C.UTF-8",
        "PORTFOLIO_CACHE": cache_root(),
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_USAGE_STATS_REPORT_URL": "",
        "RAY_worker_niceness": "0",  # or any other work on this machine starves the runs
    }
