"""What the papers claim of each experiment, as a share of its instances."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from portfolio.analysis.costs import Costs

Test = Callable[[Costs], np.ndarray]  # whether it holds, on each instance that counts


class Published(NamedTuple):
    text: str
    low: float
    high: float


class Claim(NamedTuple):
    text: str
    published: Published
    holds: Test


def about(percent: int) -> Published:
    """Most shares are read from plots, so five points either way agree."""
    return Published(f"{percent}%", (percent - 5) / 100, (percent + 5) / 100)


NEARLY_ALL, MOST = Published("nearly all", 0.9, 1), Published("most", 0.5, 1)


def _table(costs: Costs, metric: str) -> pd.DataFrame:
    """On the instances that the config keeps. A run that did not finish costs infinitely much."""
    values = np.where(costs.dataset.solved, costs.dataset.metrics[metric], np.nan)
    return pd.DataFrame(costs.arrange(values), columns=costs.solvers)


def within(solver: str, factor: float = 1, metric: str = "time", rival: str | None = None) -> Test:
    """It costs at most so many times the rival, which is the baseline unless named."""

    def holds(costs: Costs) -> np.ndarray:
        table = _table(costs, metric)
        own = table[solver].to_numpy()
        return np.isfinite(own) & (own <= factor * table[rival or costs.criteria.baselines[0]].to_numpy())

    return holds


def prunes(solver: str, factor: float = 1, rival: str | None = None) -> Test:
    """It has fewer backtracks, by this factor at least."""
    return within(solver, (1 - 1e-12) if factor == 1 else 1 / factor, "backtracks", rival)


def fastest(*solvers: str) -> Test:
    def holds(costs: Costs) -> np.ndarray:
        table = _table(costs, "time")
        own = table[list(solvers)].min(axis=1).to_numpy()
        return np.isfinite(own) & (own <= table.min(axis=1).to_numpy())

    return holds


def ahead(solver: str, rival: str) -> Test:
    """It has the better objective, or else the only proof. Draws do not count."""

    def holds(costs: Costs) -> np.ndarray:
        columns = [costs.solvers.index(solver), costs.solvers.index(rival)]
        own, other = costs.arrange(costs.dataset.objective)[:, columns].T
        proved, other_proved = np.isfinite(costs.values[:, columns]).T
        return np.where(own != other, own < other, proved)[(own != other) | (proved != other_proved)]

    return holds


def proves(solver: str) -> Test:
    return lambda costs: np.isfinite(_table(costs, "time")[solver].to_numpy())


CLAIMS = {
    "alldifferent": [
        Claim("`counting` is no slower than forward checking", about(93), within("fwc+cb")),
        Claim("`bounds` is no slower", about(30), within("fwc+bc")),
    ],
    "energetic": [Claim("`energetic` is no slower on BL", about(50), within("energetic"))],
    "energetic-j90": [
        Claim("`energetic` is no slower on j90", about(5), within("energetic")),
        Claim("It would be at no cost", about(65), within("energetic[free]")),
    ],
    "cardinality": [Claim("`cardinality` is no slower", about(20), within("cardinality"))],
    "bounds-consistency": [
        Claim("`bounds-check` has 100 times fewer backtracks", about(30), prunes("checker", 100))
    ],
    "transitions": [
        Claim("`urtt` halves the backtracks", about(88), prunes("urtt", 2)),
        Claim("It is twice as fast", about(45), within("urtt", 0.5)),
        Claim("It is no slower", about(68), within("urtt")),
        Claim("`vilim` is no slower", about(3), within("vilim")),
    ],
    "families": [Claim("`urttf` is fastest on t2-ps", about(80), fastest("urttf-lb", "urttf-ex"))],
    "families-few": [
        Claim("`urttf` prunes more than `urtt`", MOST, prunes("urttf-lb", rival="urtt")),
    ],
    "families-many": [Claim("`urttf` is fastest with 20 families or more", about(70), fastest("urttf-lb"))],
    **{
        f"alternatives-{count}": [
            Claim(f"`urttf` is fastest with {count} machines for each", NEARLY_ALL, fastest("urttf-lb"))
        ]
        for count in (2, 3)
    },
    "steel-small": [
        Claim(
            "`resource-cost` is faster than `assignment`",
            NEARLY_ALL,
            within("resource-cost", rival="assignment"),
        ),
        Claim("It prunes more than `assignment`", MOST, prunes("resource-cost", rival="assignment")),
    ],
    "steel-large": [
        Claim("`resource-cost` is no slower than `elements`", about(75), within("resource-cost")),
        Claim("It prunes more", about(95), prunes("resource-cost")),
    ],
    "product-matrix": [
        Claim(
            "The resource-cost rule is faster than `assignment`",
            NEARLY_ALL,
            within("rcad", rival="assignment"),
        )
    ],
    "nested-gcc": [
        Claim("Tightened bounds halve the backtracks", about(43), prunes("tightened", 2)),
        Claim("The dedicated rule is twice as fast", about(77), within("dedicated", 0.5)),
    ],
    "paper-replay": [Claim("Tightened bounds are no slower", about(90), within("tightened"))],
    "nuclear-variants": [Claim("V1 is shorter than V2", NEARLY_ALL, ahead("v1/lns", "v2/lns"))],
    "proton-relaxations": [
        Claim(
            "`combined` beats relaxing half the starts",
            Published("neither dominates", 0.2, 0.8),
            ahead("combined", "starts-50"),
        )
    ],
    "alldiffprec": [
        Claim("`godet-bc` is faster than `godet-rc`", MOST, within("godet-bc", rival="godet-rc"))
    ],
    "order-pmspaur": [
        Claim("`order-am` proves the optimum", about(91), proves("order-am")),
        Claim("It beats `set-times`", NEARLY_ALL, ahead("order-am", "set-times")),
    ],
    "order-rcpsp": [
        Claim("The order model beats `set-times`", about(76), ahead("decomposition", "set-times"))
    ],
    "order-uetuct": [Claim("Order beats `smallest`", about(93), ahead("order", "smallest"))],
}


def _matching(runs: pd.DataFrame) -> str:
    return f"Matching decisions: {runs['matching'].min():.2%}"


def _saving(runs: pd.DataFrame) -> str:
    costs = runs.pivot(index="instance", columns="solver", values="objective").dropna()
    ratios = (costs["history"] / costs["lns"]).astype(float)
    return f"Historical over optimised cost: {ratios.mean():.3f} on {len(ratios)} order books"


FIGURES = {
    **dict.fromkeys(("matching-golomb", "matching-jobshop", "matching-tsp"), _matching),
    "paper-lns": _saving,
}
