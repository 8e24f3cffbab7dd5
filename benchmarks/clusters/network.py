"""Experiments on three hosts, 50 ms apart and with 1% of packets lost. Arguments name scenarios."""

import sys
import time
from contextlib import suppress

from benchmarks.clusters.experiments import PORT, Checks, Command, Experiment, start_ray, until
from benchmarks.clusters.hosts import Host, Network

DELAY, LOSS = 50, 0.01
JOBS_PORT = 8265
ROUND_TRIP = """
import socket, sys, time
for _ in range(9):
    began = time.monotonic()
    socket.create_connection((sys.argv[1], int(sys.argv[2]))).close()
    print(time.monotonic() - began)
"""
check = Checks()


def run(name: str, runs: int) -> tuple[Experiment, Command]:
    """Returns once all three hosts are at work."""
    experiment = Experiment.paced(network.folder, name, runs)
    driver = Command(head, "run", experiment.config, "--address", f"{head.address}:{PORT}")
    until(lambda: len(experiment.hosts()) == 3 or driver.process.poll() is not None)
    check(f"rows come from {sorted(experiment.hosts())}", len(experiment.hosts()) == 3, driver.output)
    return experiment, driver


def see_through(experiment: Experiment, driver: Command) -> None:
    check(f"it exits with {(code := driver.wait())}", code == 0, driver.output)
    check(*experiment.audit())


def join_again(host: Host) -> None:
    host.cut_power()
    network.heal(host)
    start_ray(host, head)


def lossy() -> None:
    trip = min(map(float, far.run(sys.executable, "-c", ROUND_TRIP, head.address, PORT).split()))
    check(f"a round trip takes {1000 * trip:.0f} ms", trip >= 2 * DELAY / 1000)
    see_through(*run("lossy", 120))
    check(f"{network.lost_packets()} packets were lost", network.lost_packets())


def short_partition() -> None:
    """Too short for Ray to give the node up."""
    experiment, driver = run("short", 150)
    network.cut_off(far)
    time.sleep(10)
    before = experiment.done()
    network.heal(far)
    see_through(experiment, driver)
    check("the host works again afterwards", far.name in experiment.hosts(before))


def long_partition() -> None:
    """It heals after the host's runs have gone to others, and its worker still has rows to hand in."""
    experiment, driver = run("long", 300)
    network.cut_off(far)
    began = time.monotonic()
    until(lambda: "died" in driver.output)
    check(f"the host is given up after {time.monotonic() - began:.0f} s", driver.process.poll() is None)
    network.heal(far)
    see_through(experiment, driver)
    network.cut_off(far)
    join_again(far)


def lasting_partition() -> None:
    experiment, driver = run("lasting", 100)
    network.cut_off(far)
    see_through(experiment, driver)
    check("it says that the worker died", f"A worker on {far.name}" in driver.output, driver.output)

    def solvers() -> list[object]:
        return [each for each in far.processes() if "reaper" in " ".join(each.cmdline())]

    with suppress(TimeoutError):
        until(lambda: not solvers(), 240)
    check("the host that was cut off ends its solver process", not solvers(), str(far.processes()))
    join_again(far)


def dropped_vpn() -> None:
    """`submit` on a fourth host loses its connection for 45 s, and then for good."""
    experiment = Experiment.paced(network.folder, "submitted", 400)
    command = "submit", experiment.config, "--address", f"http://{head.address}:{JOBS_PORT}"
    client = Command(laptop, *command)
    until(lambda: experiment.done() or client.process.poll() is not None)
    status = experiment.status(laptop)
    check(
        "status shows the job", status["state"] == "running" and status["busy"], f"{status} {client.output}"
    )
    network.cut_off(laptop)
    time.sleep(45)
    before = experiment.done()
    network.heal(laptop)
    until(lambda: experiment.done() > before or client.process.poll() is not None)
    check("it follows the job again", client.process.poll() is None, client.output)
    network.cut_off(laptop)
    began, code = time.monotonic(), client.wait()
    gave_up = code == 1 and "attaches again" in client.output
    check(f"it gives up with {code} after {time.monotonic() - began:.0f} s", gave_up, client.output)
    network.heal(laptop)
    see_through(experiment, Command(laptop, *command))


if __name__ == "__main__":
    with Network("head", "near", "far", "laptop", delay=DELAY, loss=LOSS) as network:
        head, near, far, laptop = network.hosts
        for each in network.hosts:
            each.variables["SECONDS_OF_REST"] = "0.7"
        start_ray(head, head, "--no-monitor", "--include-dashboard=true", f"--dashboard-host={head.address}")
        start_ray(near, head)
        start_ray(far, head)
        check.run([lossy, short_partition, long_partition, lasting_partition, dropped_vpn])
