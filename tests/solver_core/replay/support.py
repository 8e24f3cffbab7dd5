"""Recording and replaying in one call."""

from solver_core.replay.recording import RecordingSolver
from solver_core.replay.replaying import ReplayingSolver

WEAK = ["unary.binary", "cumulative.time-table"]
STRONG = ["unary.vilim", "cumulative.energetic"]


def record(model, backtracks=None, **settings):
    solver = RecordingSolver(model, **settings)
    return solver.run(backtrack_limit=backtracks), solver.tree()


def replay(model, tree, **settings):
    solver, solutions = ReplayingSolver(model, tree=tree, **settings), []
    return solver.run(on_solution=solutions.append), solutions, solver


def counts(result):
    return result.status, result.objective, result.bound, result.nodes, result.backtracks, result.solutions
