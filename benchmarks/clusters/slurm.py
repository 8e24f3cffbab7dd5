"""cluster/slurm.sbatch under real Slurm, with a login host and two nodes. Arguments name scenarios."""

import re
import secrets
import subprocess
from contextlib import suppress

import psutil

from benchmarks.clusters.experiments import Checks, Experiment, until
from benchmarks.clusters.hosts import PROJECT, Network, require

# Without cgroups, Slurm follows processes by their parents. So it is up to the job to leave none behind.
CONFIG = """
ClusterName=trial
SlurmctldHost=login({login})
SlurmUser=root
StateSaveLocation=/tmp/state
SlurmdSpoolDir=/tmp/spool
SlurmctldLogFile=/tmp/slurm.log
SlurmdLogFile=/tmp/slurm.log
SlurmctldPidFile=/run/slurmctld.pid
SlurmdPidFile=/run/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
PropagateResourceLimits=NOFILE
AuthInfo=cred_expire=10
ReturnToService=2
NodeName=n1 NodeAddr={n1} CPUs=2 RealMemory=8000
NodeName=n2 NodeAddr={n2} CPUs=2 RealMemory=8000
PartitionName=all Nodes=ALL Default=YES
"""
SHARING = ("--exclusive=user", "--cpus-per-task=1", "--mem=3G")
ENDED = ("COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "NODE_FAIL")
check = Checks()


class Slurm:
    def __init__(self, network: Network) -> None:
        self.network, self.folder = network, network.folder
        self.login, *self.nodes = network.hosts
        addresses = {host.name: host.address for host in network.hosts}
        (self.folder / "slurm.conf").write_text(CONFIG.format(**addresses))
        (self.folder / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")
        key = secrets.token_bytes(128)
        for host in network.hosts:
            ours = {
                name: value
                for name, value in host.variables.items()
                if not name.startswith(("RAY_AUTH", "RAY_USAGE"))
            }
            host.variables = ours | {"SLURM_CONF": str(self.folder / "slurm.conf"), "SECONDS_OF_REST": "1"}
            (host.tmp / "munge.key").touch(0o600)
            (host.tmp / "munge.key").write_bytes(key)
            host.shell(
                "mkdir /run/munge /tmp/state /tmp/spool",
                "munged --force --key-file=/tmp/munge.key --log-file=/tmp/munge.log --seed-file=/tmp/seed",
            )
            host.start("slurmctld" if host is self.login else "slurmd", "-D", stderr=subprocess.DEVNULL)
        until(lambda: self.login.run("sinfo", "--noheader", "--format=%D %T").split() == ["2", "idle"], 60)
        for host in network.hosts:
            host.settle()

    def submit(self, experiment: Experiment, *options: str, **variables: str) -> str:
        """From a shell with the usual limit on open files."""
        command = "sbatch", "--parsable", *options, PROJECT / "cluster/slurm.sbatch", experiment.config.name
        return self.login.run("prlimit", "--nofile=1024:", *command, variables=variables).strip()

    def fact(self, job: str, name: str) -> str:
        return re.findall(rf"\b{name}=(\S+)", self.login.run("scontrol", "show", "job", job))[0]

    def log(self, job: str) -> str:
        path = self.folder / f"slurm-{job}.out"
        return path.read_text() if path.exists() else ""

    def wait(self, job: str) -> str:
        """Returns its exit code."""
        until(lambda: self.fact(job, "JobState") in ENDED)
        return self.fact(job, "ExitCode").partition(":")[0]

    def see_through(self, job: str, experiment: Experiment) -> None:
        check(f"the job exits with {(code := self.wait(job))}", code == "0", self.log(job))
        check(*experiment.audit())
        check(f"rows come from {sorted(experiment.hosts())}", experiment.hosts() == {"n1", "n2"})

    def raylets(self) -> list[psutil.Process]:
        return [each for node in self.nodes for each in node.processes() if _name(each) == "raylet"]

    def check_nothing_left(self) -> None:
        def left() -> list[object]:
            folders = [
                path for node in self.nodes for it in ("ray*", "portfolio*") for path in node.tmp.glob(it)
            ]
            return [*folders, *(each for node in self.nodes for each in node.processes())]

        with suppress(TimeoutError):
            until(lambda: not left(), 10)
        check(f"{len(left())} processes or temporary folders are left", not left(), str(left()))


def _name(process: psutil.Process) -> str:
    with suppress(psutil.Error):
        return process.name()
    return ""


def plain() -> None:
    job = slurm.submit(experiment := Experiment.paced(slurm.folder, "plain", 160))
    until(lambda: len(experiment.hosts()) == 2 or slurm.fact(job, "JobState") in ENDED)
    limits = [each.rlimit(psutil.RLIMIT_NOFILE) for each in slurm.raylets()]
    check(
        f"limits on open files {limits}",
        [soft == hard > 1024 for soft, hard in limits] == [True] * 2,
        slurm.log(job),
    )
    status = until(lambda: (it := experiment.status(slurm.login))["busy"] == 4 and it, 60)
    seen = f"Slurm job {job}" in status["detail"] and status["nodes"] == 2 and status["seconds_left"]
    check("status on the login host shows the job, 4 busy workers and the time left", seen, str(status))
    report = slurm.login.run("python", "-m", "portfolio", "report", experiment.out)
    check("report works meanwhile", "planned runs are done" in report, report)
    slurm.see_through(job, experiment)
    slurm.check_nothing_left()


def two_jobs() -> None:
    experiments = [Experiment.paced(slurm.folder, name, 60) for name in ("first", "second")]
    jobs = [slurm.submit(experiment, *SHARING) for experiment in experiments]
    until(lambda: all(each.done() for each in experiments))
    check(f"{len(slurm.raylets())} raylets run side by side on two nodes", len(slurm.raylets()) == 4)
    for job, experiment in zip(jobs, experiments, strict=True):
        slurm.see_through(job, experiment)
    slurm.check_nothing_left()


def time_limit() -> None:
    experiment = Experiment.paced(slurm.folder, "limited", 300)
    job = slurm.submit(experiment, *SHARING, "--time=2")
    code, done = slurm.wait(job), experiment.done()
    in_time = code == "130" and "time limit is near" in slurm.log(job)
    check(f"it stops by itself with {code}, at {done} runs", in_time and 0 < done < 300, slurm.log(job))
    check("it wrote its tables", (experiment.out / "runs.csv").read_text().count("\n") == done + 1)
    slurm.check_nothing_left()
    slurm.see_through(slurm.submit(experiment, SECONDS_OF_REST="0.3"), experiment)
    slurm.check_nothing_left()


def killed_driver() -> None:
    job = slurm.submit(experiment := Experiment.paced(slurm.folder, "killed", 200), *SHARING)
    until(experiment.done)
    next(each for each in slurm.nodes[0].processes() if _name(each) == "portfolio").kill()
    slurm.wait(job)
    slurm.check_nothing_left()


def requeue() -> None:
    """As at a pre-emption."""
    job = slurm.submit(experiment := Experiment.paced(slurm.folder, "requeued", 80), *SHARING)
    until(lambda: experiment.done() > 4)
    slurm.login.run("scontrol", "requeue", job)
    until(lambda: slurm.fact(job, "JobState") == "PENDING")
    check(f"it was stopped at {experiment.done()} runs", experiment.done() < 80)
    slurm.check_nothing_left()
    slurm.login.run("scontrol", "update", f"JobId={job}", "StartTime=now")
    slurm.see_through(job, experiment)
    slurm.check_nothing_left()


def rejoin() -> None:
    """Ray dies on the second node."""
    job = slurm.submit(experiment := Experiment.paced(slurm.folder, "rejoined", 120), *SHARING)
    until(lambda: len(experiment.hosts()) == 2)
    slurm.raylets()[-1].kill()
    until(lambda: "died" in slurm.log(job))
    before = experiment.done()
    slurm.see_through(job, experiment)
    check(
        "the node says so, and works again",
        "join again" in slurm.log(job) and "n2" in experiment.hosts(before),
    )
    slurm.check_nothing_left()


def dead_head() -> None:
    job = slurm.submit(experiment := Experiment.paced(slurm.folder, "headless", 200), *SHARING)
    until(experiment.done)
    slurm.raylets()[0].kill()
    code = slurm.wait(job)
    check(
        f"the job exits with {code} and names n1",
        code != "0" and "n1, Ray has died" in slurm.log(job),
        slurm.log(job),
    )
    slurm.check_nothing_left()


def no_workers() -> None:
    """A firewall keeps n2 from Ray's head."""
    n1, n2 = slurm.nodes
    job = slurm.submit(Experiment.paced(slurm.folder, "alone", 2), *SHARING)
    head = until(lambda: [each for each in n1.processes() if _name(each) == "gcs_server"])[0]
    port = re.findall(r"--gcs_server_port=(\d+)", " ".join(head.cmdline()))[0]
    n1.shell(
        "nft add table inet wall",
        "nft 'add chain inet wall input { type filter hook input priority 0; }'",
        f"nft add rule inet wall input ip saddr {n2.address} tcp dport {port} drop",
    )
    code = slurm.wait(job)
    n1.shell("nft delete table inet wall")
    check(
        f"the job exits with {code} and names n2",
        code == "1" and "n2 did not join" in slurm.log(job),
        slurm.log(job),
    )
    slurm.check_nothing_left()


def one_node() -> None:
    job = slurm.submit(experiment := Experiment.paced(slurm.folder, "single", 4), "--nodes=1")
    check(f"the job exits with {(code := slurm.wait(job))}", code == "0", slurm.log(job))
    check(*experiment.audit())
    slurm.check_nothing_left()


if __name__ == "__main__":
    require(munged="munge", slurmctld="slurmctld", slurmd="slurmd", sbatch="slurm-client")
    with Network("login", "n1", "n2") as hosts:
        slurm = Slurm(hosts)
        check.run(
            [plain, two_jobs, time_limit, killed_driver, requeue, rejoin, dead_head, no_workers, one_node]
        )
