"""The order of the solvers, and the places in it that mean nothing."""

from dataclasses import replace
from functools import cache, cmp_to_key
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from portfolio.analysis.cautions import listed
from portfolio.analysis.costs import Costs, costs_of
from portfolio.analysis.duels import Duel
from portfolio.analysis.quality import primal_integral

MOST_SOLVERS_FOR_ALL_PAIRS = 20


class Unordered(NamedTuple):
    solvers: list[str]
    cause: str


def ranking(costs: Costs, solvers: list[str]) -> tuple[list[str], list[Unordered]]:
    """Each comes before those that it leads, unless both are named as unordered. Ties keep their order."""

    @cache
    def side(own: str, rival: str) -> int:
        return Duel(costs, own, rival).side if own < rival else -side(rival, own)

    if len(solvers) > MOST_SOLVERS_FOR_ALL_PAIRS:
        order = sorted(solvers, key=cmp_to_key(side), reverse=True)
        cause = (
            f"Of more than {MOST_SOLVERS_FOR_ALL_PAIRS} solvers, only the first is compared with every "
            "other, so the order of the rest is rough."
        )
        pairs, unordered = [(order[0], rival) for rival in order[1:]], [Unordered(order[1:], cause)]
    else:
        leads = np.array([[own != rival and side(own, rival) > 0 for rival in solvers] for own in solvers])
        order, unordered = _by_leads(solvers, leads)
        pairs = list(combinations(order, 2))
    if costs.metric == "primal_integral" and len(costs.dataset.solvers.names) > 2:
        for pair in pairs:
            if side(*pair) != Duel(_integrals_alone(costs, pair), *pair).side:
                cause = (
                    f"Which of {listed(pair)} has the lower primal integral depends on other solvers' runs."
                )
                unordered.append(Unordered(list(pair), cause))
    return order, unordered


def _by_leads(solvers: list[str], leads: np.ndarray) -> tuple[list[str], list[Unordered]]:
    above = leads.copy()  # by any chain of leads
    for between in range(len(solvers)):
        above |= above[:, [between]] & above[[between]]
    circle = above & above.T
    places = np.argsort((above & ~circle).sum(axis=0), kind="stable")
    circles = dict.fromkeys(
        tuple(solvers[other] for other in places if circle[own, other]) for own in places if circle[own, own]
    )
    return [solvers[own] for own in places], [
        Unordered(list(names), f"The leads among {listed(names)} form a circle, so they have no order.")
        for names in circles
    ]


def _integrals_alone(costs: Costs, pair: tuple[str, str]) -> Costs:
    """With the best objective and the horizon that there would be had only these two run."""
    dataset = costs.dataset
    if dataset.incumbents is None:
        return costs
    runs = dataset.runs
    chosen = runs["solver"].isin(pair)
    objective = pd.Series(dataset.objective).where(chosen)
    best = objective.groupby([runs["instance"], runs["variant"]]).transform("min").to_numpy()
    longest = pd.Series(dataset.metrics["time"]).where(chosen).groupby(runs["instance"]).transform("max")
    horizon = np.broadcast_to(dataset.limits.get("time", longest.fillna(0).to_numpy()), len(runs))
    integrals = primal_integral(dataset.incumbents, np.fmin(best, dataset.published), horizon)
    return costs_of(replace(dataset, metrics={costs.metric: integrals}), costs.criteria)
