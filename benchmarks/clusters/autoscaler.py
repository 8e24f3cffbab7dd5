"""`run` and `race` under Ray's own autoscaler, whose fake provider starts nodes on one host."""

import json
from contextlib import suppress

import psutil

from benchmarks.clusters.experiments import PORT, Checks, Command, Experiment, start_ray, until
from benchmarks.clusters.hosts import Host, Network

MOST_NODES = 2
HEAD_ID = "f" * 51 + "00000"  # the one that the fake provider expects
NODE = {"CPU": 1, "object_store_memory": 100 * 2**20}
check = Checks()


def config(head: Host, version: int) -> dict[str, object]:
    unused = ("initialization", "setup", "head_setup", "worker_setup", "head_start_ray", "worker_start_ray")
    return {
        "cluster_name": "trial",
        "max_workers": MOST_NODES,
        "idle_timeout_minutes": 0.25,
        "provider": {
            # Version 2 would look for a file of this provider's defaults, which Ray's wheel lacks.
            "type": "fake_multinode" if version == 1 else "external",
            "module": "ray.autoscaler._private.fake_multi_node.node_provider.FakeMultiNodeProvider",
            "head_node_id": HEAD_ID,
            "gcs_address": f"{head.address}:{PORT}",
            "use_node_id_as_ip": True,
            "disable_node_updaters": True,
            "disable_launch_config_check": True,
            "launch_multiple": True,
        },
        "head_node_type": "ray.head.default",
        "available_node_types": {
            "ray.head.default": {"resources": {"CPU": 0}, "node_config": {}, "max_workers": 0},
            "solver": {"resources": NODE, "node_config": {}, "min_workers": 0, "max_workers": MOST_NODES},
        },
        "auth": {},
        "file_mounts": {},
        "cluster_synced_files": [],
        **{f"{name}_commands": [] for name in unused},
    }


def worker_nodes(head: Host) -> int:
    raylets = 0
    for process in head.processes():
        with suppress(psutil.Error):
            raylets += process.name() == "raylet"
    return raylets - 1


def up_and_down(head: Host, *arguments: object) -> Command:
    before, sizes = worker_nodes(head), [0]
    command = Command(head, *arguments, "--address", f"{head.address}:{PORT}")

    def has_ended() -> bool:
        sizes.append(worker_nodes(head))
        return command.process.poll() is not None

    until(has_ended)
    with suppress(TimeoutError):
        until(lambda: worker_nodes(head) == 0, 120)
    course = [before, max(sizes), worker_nodes(head)]
    check(f"{arguments[0]} exits with {command.wait()}", command.wait() == 0, command.output)
    check(f"{arguments[0]} takes the worker nodes through {course}", course == [0, MOST_NODES, 0])
    return command


def scale(version: int) -> None:
    with Network("head") as network:
        (head,) = network.hosts
        # Ray finds its own address by the default route. The switch leads nowhere.
        head.shell("ip route add default dev eth0")
        (path := network.folder / "cluster.json").write_text(json.dumps(config(head, version)))
        start_ray(
            *(head, head, f"--autoscaling-config={path}"),
            cpus=0,
            SECONDS_OF_REST="0.5",
            RAY_FAKE_CLUSTER="1",
            RAY_enable_autoscaler_v2=str(version - 1),
            RAY_CLOUD_INSTANCE_ID=HEAD_ID,
            RAY_OVERRIDE_NODE_ID_FOR_TESTING=HEAD_ID,
        )
        experiment = Experiment.paced(network.folder, "scaled", 80)
        up_and_down(head, "run", experiment.config)
        check(*experiment.audit())
        (lineup := network.folder / "lineup.yaml").write_text("solvers: {only: {search: cos}}")
        instance = "--problem=jobshop", "--generate=jobs=6", "--generate=machines=6"
        race = up_and_down(head, "race", *instance, "--config", lineup, "--workers", MOST_NODES, "--json")
        row = json.loads(race.output.splitlines()[-1])
        check(f"the race ends {row['status']}", row["status"] == "optimal" and row["cpus"] == MOST_NODES)


def version_1() -> None:
    scale(1)


def version_2() -> None:
    scale(2)


if __name__ == "__main__":
    check.run([version_1, version_2])
