"""Asks each node of a cluster whether it has the outside solvers of a plan."""

from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from portfolio.distributed.session import ray_session
from portfolio.experiment.plan import Plan
from portfolio.solvers.base import BACKENDS

PATIENCE = 120  # seconds


def _lacks(solvers: dict[str, tuple[str, dict[str, Any]]]) -> list[str]:
    found = ((name, BACKENDS[engine].lack(options)) for name, (engine, options) in solvers.items())
    return [f"cannot run {name}: {lack}" for name, lack in found if lack]


def lacks_of_nodes(plan: Plan, address: str) -> list[str]:
    """A sentence for each node and solver. Nodes without a CPU do no runs."""
    solvers = {
        name: (settings.engine, settings.options or {})
        for name, settings in plan.solvers.items()
        if settings.engine in BACKENDS and BACKENDS[settings.engine].is_outside
    }
    sentences = []
    with ray_session(address, 1):
        for node in ray.nodes():
            if node["Alive"] and node["Resources"].get("CPU"):
                place = NodeAffinitySchedulingStrategy(node["NodeID"], soft=False)
                asked = ray.remote(num_cpus=0, scheduling_strategy=place)(_lacks).remote(solvers)
                try:
                    lacks = ray.get(asked, timeout=PATIENCE)
                except ray.exceptions.RayError as error:
                    lacks = [f"gave no answer: {type(error).__name__}"]
                sentences += [
                    f"the node {node['NodeManagerHostname']} ({node['NodeManagerAddress']}) {each}"
                    for each in lacks
                ]
    return sentences
