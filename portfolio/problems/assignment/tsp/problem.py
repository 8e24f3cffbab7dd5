from random import Random

import numpy as np
from pydantic import Field

from portfolio.problems.assignment.tsp.checker import tour_legs
from portfolio.problems.assignment.tsp.data import MAX_CITIES, Distances
from portfolio.problems.assignment.tsp.files import read_tsplib, write_tsplib
from portfolio.problems.assignment.tsp.metrics import euclidean
from portfolio.problems.assignment.tsp.model import formulate_tour
from portfolio.problems.base import Answer, Formulation, Problem, problem
from solver_core import MinimumAssignment
from solver_core.options import Options

SIDE = 1000


class CitiesOptions(Options):
    cities: int = Field(15, ge=1, le=MAX_CITIES)
    symmetric: bool = True  # points in a square; or else independent distances


@problem
class TravellingSalesman(Problem[Distances]):
    """The shortest tour through all cities, symmetric or not."""

    name = "tsp"
    constraints = ("assignment", "alldifferent")
    default_propagators = ("alldifferent.forward-checking",)
    default_search = "regret"
    suffix = ".tsp"
    generator_options = CitiesOptions

    read = staticmethod(read_tsplib)
    write = staticmethod(write_tsplib)

    def generate(self, options: CitiesOptions, random: Random) -> Distances:
        cities = range(options.cities)
        if options.symmetric:
            points = np.array([[random.randint(0, SIDE), random.randint(0, SIDE)] for _ in cities], float)
            return Distances(tuple(map(tuple, euclidean(points).astype(int).tolist())))
        return Distances(tuple(tuple(random.randint(1, SIDE) * (i != j) for j in cities) for i in cities))

    def formulate(self, distances: Distances, options: Options) -> Formulation:
        rows = distances.rows
        return formulate_tour(
            range(len(rows)),
            sum(map(max, rows)),
            lambda successors, length: MinimumAssignment(successors, rows, length),
        )

    def check(self, distances: Distances, answer: Answer) -> int:
        return sum(distances.rows[i][j] for i, j in tour_legs(answer, len(distances.rows)))
