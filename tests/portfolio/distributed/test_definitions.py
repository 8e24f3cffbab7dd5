"""What cluster/ holds. The local script is run; the others are checked as far as one machine allows."""

import os
import re
import shlex
import signal
import subprocess
from pathlib import Path

import psutil
import yaml

from portfolio.distributed.ray_internals import TESTED
from tests.portfolio.distributed.support import loopback_watcher, until, until_gone

ROOT = Path(__file__).parents[3]
FOLDER = ROOT / "cluster"
COUNT_CPUS = "import ray; ray.init(); print('CPUs', [node['Resources']['CPU'] for node in ray.nodes()])"


def test_the_local_script_starts_two_nodes_on_loopback_and_leaves_nothing(start, write, tmp_path):
    script = start(module="cluster.local", variables=loopback_watcher(tmp_path))
    line = until(lambda: re.search(r"^export (.*)\n", script.output, re.MULTILINE))[1]
    variables = dict(word.split("=", 1) for word in shlex.split(line))
    write("count.py", COUNT_CPUS)
    assert "CPUs [1.0, 1.0]" in start(module="count", variables=variables).ends_with(0)

    started = psutil.Process(script.pid).children(recursive=True)
    pids = {process.pid for process in started}
    ends = [end for each in psutil.net_connections() if each.pid in pids for end in (each.laddr, each.raddr)]
    assert {end.ip.removeprefix("::ffff:") for end in ends if end} - {"::1"} == {"127.0.0.1"}
    os.killpg(script.pid, signal.SIGINT)
    script.ends_with(0)
    until_gone(pids)
    assert set((tmp_path / "watch.log").read_text().splitlines()) == {"local"}
    assert not Path(variables["RAY_AUTH_TOKEN_PATH"]).exists()


def test_the_launcher_config_meets_rays_schema():
    from ray.autoscaler._private.util import validate_config

    config = yaml.safe_load((FOLDER / "launcher.yaml").read_text())
    validate_config({"cluster_synced_files": []} | config)  # which the launcher fills in
    assert any(name.endswith("/.ray/auth_token") for name in config["file_mounts"])


def test_the_rayjob_writes_to_its_volume_and_fits_the_image():
    claim, job = yaml.safe_load_all((FOLDER / "rayjob.yaml").read_text())
    cluster = job["spec"]["rayClusterSpec"]
    head = cluster["headGroupSpec"]["template"]["spec"]
    out = Path(job["spec"]["entrypoint"].partition("--out ")[2])
    assert out.is_relative_to(head["containers"][0]["volumeMounts"][0]["mountPath"])
    assert head["volumes"][0]["persistentVolumeClaim"]["claimName"] == claim["metadata"]["name"]
    assert cluster["rayVersion"].rpartition(".")[0] in TESTED
    image = (FOLDER / "Dockerfile").read_text()
    assert f"ray=={cluster['rayVersion']} " in image
    copies = re.findall(r"^COPY ([^$\n]+) \S+$", image, re.MULTILINE)
    assert [(ROOT / source).exists() for line in copies for source in line.split()] == [True] * 4


def test_the_slurm_script_is_valid_shell():
    assert subprocess.run(["bash", "-n", FOLDER / "slurm.sbatch"]).returncode == 0
