"""Random graphs in two of the styles of the Standard Task Graph Set (Tobita and Kasahara 2002)."""

from random import Random

from pydantic import Field

from portfolio.problems.scheduling.uetuct.data import TaskGraph
from solver_core.options import Options


class GraphOptions(Options):
    tasks: int = Field(30, ge=1, le=5000)
    machines: int = Field(3, ge=1, le=1000)
    arc_probability: float = Field(0.1, ge=0, le=1)  # from a task to each one of a later layer
    layers: int | None = Field(None, ge=1, le=5000)  # tasks are dealt to them at random; else one for each


def generate_graph(options: GraphOptions, random: Random) -> TaskGraph:
    tasks = range(options.tasks)
    layer = sorted(random.randrange(options.layers) for _ in tasks) if options.layers else tasks
    successors = tuple(
        tuple(j for j in tasks if layer[i] < layer[j] and random.random() < options.arc_probability)
        for i in tasks
    )
    return TaskGraph(options.machines, successors)
