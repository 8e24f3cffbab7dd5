"""Asks the nodes of a cluster whether they have our portfolio, and what the solvers of a plan need."""

import pickle
from collections.abc import Callable
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from portfolio.distributed.session import ray_session
from portfolio.errors import last_line
from portfolio.execution.needs import Need, lacks, needs_of
from portfolio.execution.provenance import edition
from portfolio.experiment.plan import Plan
from portfolio.spec.plugins import load_plugins

PATIENCE = 120  # seconds

Introduction = tuple[str, str, str]  # a node's id, its name, and the portfolio that it has


def introducer() -> Callable[[], Introduction]:
    """Made in a function, so that it travels as code: it must answer on a node with any version, or none."""

    def introduce() -> Introduction:
        import platform

        try:
            from portfolio.execution.provenance import edition

            has = edition()
        except Exception as error:
            has = f"no usable portfolio ({error})"
        node = ray.get_runtime_context().get_node_id()
        return node, f"{platform.node()} ({ray.util.get_node_ip_address()}, node {node[:8]})", has

    return introduce


def refusal(introduction: Introduction) -> str | None:
    """It begins with the node's name."""
    _, name, has = introduction
    return None if has == edition() else f"{name} is refused: it has {has}, and the driver has {edition()}"


def _lacks(plugins: bytes, needs: list[Need]) -> list[str]:
    load_plugins(pickle.loads(plugins))
    return lacks(needs)


def lacks_of_nodes(plan: Plan, address: str) -> list[str]:
    """A sentence for each node and solver. Nodes without a CPU do no runs."""
    arguments = pickle.dumps(plan.plugins), needs_of(plan, plan.solvers)
    with ray_session(address, 1):
        nodes = [node for node in ray.nodes() if node["Alive"] and node["Resources"].get("CPU")]
        return [f"the node {each}" for node in nodes for each in _faults_of(node, arguments)]


def _faults_of(node: dict[str, Any], arguments: tuple[bytes, list[Need]]) -> list[str]:
    name = f"{node['NodeManagerHostname']} ({node['NodeManagerAddress']}, node {node['NodeID'][:8]})"
    try:
        if why := refusal(_ask(node["NodeID"], introducer())):
            return [why]
        return [f"{name} {each}" for each in _ask(node["NodeID"], _lacks, *arguments)]
    except ray.exceptions.RayTaskError as error:
        return [f"{name} is refused: {last_line(error.cause)}"]
    except ray.exceptions.RayError as error:
        return [f"{name} gave no answer: {type(error).__name__}"]


def _ask(node: str, question: Callable[..., Any], *arguments: Any) -> Any:
    place = NodeAffinitySchedulingStrategy(node, soft=False)
    asked = ray.remote(num_cpus=0, scheduling_strategy=place)(question).remote(*arguments)
    return ray.get(asked, timeout=PATIENCE)
