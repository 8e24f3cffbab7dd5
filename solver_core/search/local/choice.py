"""Which local search suits a model, if any does."""

from contextlib import suppress

from solver_core.engine.domains import NONE
from solver_core.model.model import Model
from solver_core.search.branching.pairs import is_disjunctive
from solver_core.search.local.base import LocalSearch
from solver_core.search.local.flexible_shop import FlexibleShop
from solver_core.search.local.genetic import Genetic
from solver_core.search.local.graph import Graph
from solver_core.search.local.mode_project import ModeProject
from solver_core.search.local.mode_search import ModeSearch
from solver_core.search.local.reinsertion import Reinsertion
from solver_core.search.local.tabu import Tabu
from solver_core.search.network import BeyondNetwork, Network

Outline = Graph | FlexibleShop | ModeProject


def outline_of(model: Model) -> Outline | None:
    """None unless the model is a classical schedule, a flexible shop or a project with modes."""
    with suppress(BeyondNetwork):
        network = Network(model)
        if network.objective != NONE:
            return Graph(network)
    with suppress(BeyondNetwork):
        return FlexibleShop(model)
    with suppress(BeyondNetwork):
        return ModeProject(model)
    return None


def local_search(outline: Outline | None, seed: int) -> LocalSearch | None:
    if isinstance(outline, FlexibleShop):
        return Reinsertion(outline, seed)
    if isinstance(outline, ModeProject):
        return ModeSearch(outline, seed)
    if outline is None or not outline.network.resources:
        return None
    return (Tabu if all(map(is_disjunctive, outline.network.resources)) else Genetic)(outline, seed)
