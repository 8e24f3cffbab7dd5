"""Real experiments, through an embedded Ray cluster."""

import os
import signal
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest

import portfolio
from tests.portfolio.distributed.support import journal_rows, loopback_watcher, until_gone, write_config
from tests.portfolio.samples import SHOP

CONFIG = """\
problem: jobshop
instances:
  - data/mine/tiny
  - generate: {count: 2, jobs: 6, machines: 6}
solvers:
  strong: {propagators: [vilim], search: lns}
  "[b]$weak": {propagators: [binary], search: set-times}
limits: {backtracks: 500}
seeds: [1]
"""


def test_run_resume_and_contradict(write, tmp_path, cli):
    tiny, config, out = write("data/mine/tiny", SHOP), write("c.yaml", CONFIG), tmp_path / "out"
    home = os.environ.get("HOME")
    first = portfolio.run(config, out=out, workers=2)
    assert os.environ.get("HOME") == home
    assert "RAY_AUTH_TOKEN" not in os.environ
    assert len(first) == len(journal_rows(out)) == 6
    assert first.loc[first["instance"] == "tiny", "objective"].tolist() == [9, 9]
    assert all(row["solution"] and row["incumbents"] and row["versions"] for row in journal_rows(out))
    assert pd.read_csv(out / "runs.csv")["backtracks"].tolist() == first["backtracks"].tolist()
    for metric in ("time", "backtracks"):
        assert list(pd.read_csv(out / f"profile-{metric}.csv")) == ["solver", "tau", "fraction"]
        assert (out / f"profile-{metric}.png").read_bytes().startswith(b"\x89PNG")
    alone = portfolio.solve(tiny, "jobshop", search="lns", backtrack_limit=500)
    assert alone.loc[0, ["nodes", "backtracks"]].tolist() == first.loc[0, ["nodes", "backtracks"]].tolist()

    config.write_text(CONFIG.replace("[1]", "[2, 1]").replace("strong", "renamed"))
    second = cli("run", config, "--out", out)
    assert second.code == 0
    assert "6 done, 6 to do" in second.err
    assert "[b]$weak" in second.out
    assert len({row["key"] for row in journal_rows(out)}) == len(journal_rows(out)) == 12
    assert set(portfolio.profile(out)["solver"]) == {"renamed", "[b]$weak"}
    assert cli("profile", out, "--metric", "backtracks", "--tau", "1,2", "--csv").out.count("\n") == 5

    write("data/bounds.csv", "set,instance,lower,upper\nmine,tiny,8,8\n")
    third = cli("run", config, "--out", out)
    assert third.code == cli("profile", out).code == 1
    assert "proved 9 optimal, but the published upper bound is 8" in third.err
    with pytest.warns(portfolio.ContradictionWarning):
        portfolio.run(config, out=out)
    assert len(journal_rows(out)) == 12


def test_the_embedded_cluster_stays_on_loopback_and_ctrl_c_keeps_the_rows(write, tmp_path):
    from solver_core.kernels.cache import cache_root

    config = write(
        "c.yaml",
        "problem: jobshop\ninstances: {generate: {count: 999}}\ngrid: {searches: cos}\nlimits: {time: 0.1}",
    )
    out, log, home = tmp_path / "out", tmp_path / "watch.log", write("home/file", "").parent
    environment = {name: value for name, value in os.environ.items() if not name.startswith("RAY_")} | {
        **loopback_watcher(tmp_path),
        "HOME": str(home),
        "PORTFOLIO_CACHE": cache_root(),
    }
    command = [sys.executable, "-m", "portfolio", "run", config, "--out", out, "--workers", "1"]
    with subprocess.Popen(command, env=environment, start_new_session=True) as process:
        deadline = time.monotonic() + 300
        while len(journal_rows(out)) < 3 and process.poll() is None and time.monotonic() < deadline:
            time.sleep(0.1)
        started = [child.pid for child in psutil.Process(process.pid).children(recursive=True)]
        os.killpg(process.pid, signal.SIGINT)
    until_gone(started)
    assert process.returncode == 130
    assert 3 <= len(pd.read_csv(out / "runs.csv")) == len(journal_rows(out)) < 999
    assert set(log.read_text().splitlines()) == {"local"}
    assert not list(home.glob("*ray*"))


def test_a_killed_driver_takes_its_embedded_cluster_along(start, gate, tmp_path):
    driver = start("run", write_config(tmp_path, {"waiter": gate.waiter}))
    waiting = gate.until_waiting(1)
    started = [child.pid for child in psutil.Process(driver.pid).children(recursive=True)]
    assert {*waiting, *gate.daemons()} < set(started)
    driver.kill()
    until_gone(started)
