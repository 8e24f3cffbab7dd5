"""`check` and `race` on a node that is not like the driver's. Ray's calls are done in this process."""

import io
import pickle
from concurrent.futures import Future
from contextlib import nullcontext
from types import SimpleNamespace

import pytest
import ray

from portfolio.distributed import nodes, racers, staffing
from portfolio.errors import InputError
from portfolio.execution import provenance
from portfolio.experiment.plan import load_plan
from tests.portfolio.distributed.support import write_config

NODE = {
    "Alive": True,
    "Resources": {"CPU": 1},
    "NodeID": "ab" * 28,
    "NodeManagerHostname": "far",
    "NodeManagerAddress": "127.0.0.1",
    "Labels": {},
}
STRANGER = r"the node \S+ \(127.0.0.1, node abababab\) is refused: it has portfolio 0.0.7, and the driver has"


class Remote:
    def __init__(self, target):
        self._target = target

    def __getattr__(self, method):
        return Remote(getattr(self._target, method))

    def remote(self, *arguments):
        if isinstance(self._target, type):
            return Remote(self._target(*arguments))
        future = Future()
        try:
            future.set_result(self._target(*arguments))
        except Exception as error:
            future.set_exception(ray.exceptions.RayTaskError("task", "", error))
        return future


@pytest.fixture
def one_node(monkeypatch):
    for name, stand_in in {
        "remote": lambda **options: Remote,
        "get": lambda future, timeout=None: future.result(),
        "wait": lambda futures, timeout: (futures, []),
        "nodes": lambda: [NODE],
        "cluster_resources": lambda: NODE["Resources"],
        "get_runtime_context": lambda: SimpleNamespace(get_node_id=lambda: NODE["NodeID"]),
    }.items():
        monkeypatch.setattr(ray, name, stand_in)
    monkeypatch.setattr(ray.util, "get_node_ip_address", lambda: "127.0.0.1")
    monkeypatch.setattr(nodes, "ray_session", lambda *arguments: nullcontext())


def test_check_says_why_a_node_would_be_refused(one_node, monkeypatch, tmp_path):
    plan = load_plan(write_config(tmp_path, {"plain": {}}))
    assert nodes.lacks_of_nodes(plan, "auto") == []

    def load_plugins(plugins):
        raise InputError("the plug-in cannot be loaded")

    monkeypatch.setattr(nodes, "load_plugins", load_plugins)
    (sentence,) = nodes.lacks_of_nodes(plan, "auto")
    assert sentence == "the node far (127.0.0.1, node abababab) is refused: the plug-in cannot be loaded"
    monkeypatch.setattr(provenance, "edition", lambda: "portfolio 0.0.7")
    (sentence,) = nodes.lacks_of_nodes(plan, "auto")
    assert "is refused: it has portfolio 0.0.7, and the driver has" in sentence


def test_no_report_counts_from_a_racer_with_another_portfolio(one_node, monkeypatch):
    def first_arrivals(same_files):
        track = racers.RayTrack([None], [], print, same_files)
        track.send(0, "news")
        return track.receive(1)

    monkeypatch.setattr(racers, "racer_from", lambda *parts: SimpleNamespace(leg=lambda news: "report"))
    assert first_arrivals(same_files=False) == [(0, "report")]
    monkeypatch.setattr(provenance, "edition", lambda: "portfolio 0.0.7")
    assert first_arrivals(same_files=True) == [(0, "report")]
    with pytest.raises(InputError, match=STRANGER):
        first_arrivals(same_files=False)


@pytest.mark.parametrize("make", [nodes.introducer, racers._actor_class, staffing._worker_class])
def test_what_introduces_a_node_arrives_there_without_portfolio(make):
    class Bare(pickle.Unpickler):
        def find_class(self, module, name):
            assert not module.startswith(("portfolio", "solver_core"))
            return super().find_class(module, name)

    assert callable(Bare(io.BytesIO(ray.cloudpickle.dumps(make()))).load())
