"""Asks each node of a cluster whether it has what the solvers of a plan need."""

import pickle

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from portfolio.distributed.session import ray_session
from portfolio.execution.needs import Need, lacks, needs_of
from portfolio.experiment.plan import Plan
from portfolio.spec.plugins import load_plugins

PATIENCE = 120  # seconds


def _lacks(plugins: bytes, needs: list[Need]) -> list[str]:
    load_plugins(pickle.loads(plugins))
    return lacks(needs)


def lacks_of_nodes(plan: Plan, address: str) -> list[str]:
    """A sentence for each node and solver. Nodes without a CPU do no runs."""
    arguments = pickle.dumps(plan.plugins), needs_of(plan, plan.solvers)
    sentences = []
    with ray_session(address, 1):
        for node in ray.nodes():
            if node["Alive"] and node["Resources"].get("CPU"):
                place = NodeAffinitySchedulingStrategy(node["NodeID"], soft=False)
                asked = ray.remote(num_cpus=0, scheduling_strategy=place)(_lacks).remote(*arguments)
                try:
                    found = ray.get(asked, timeout=PATIENCE)
                except ray.exceptions.RayError as error:
                    found = [f"gave no answer: {type(error).__name__}"]
                sentences += [
                    f"the node {node['NodeManagerHostname']} ({node['NodeManagerAddress']}) {each}"
                    for each in found
                ]
    return sentences
