"""What an export holds beside the costs, so that reading it back gives the same verdict."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from portfolio.analysis.censoring import Limits
from portfolio.analysis.costs import Costs
from portfolio.analysis.dataset import QUALITY_METRICS
from portfolio.results.formats.csv_text import csv_text


def in_seconds(costs: Costs) -> Costs:
    """A column that is called just `time` is read as seconds."""
    unit = costs.dataset.seconds.get(costs.metric, 1)
    if costs.metric != "time" or unit == 1:
        return costs
    return replace(
        costs,
        dataset=replace(costs.dataset, seconds={"time": 1.0}),
        limits=Limits(*(own * unit for own in costs.limits)),
        every_case=costs.every_case._replace(values=costs.every_case.values * unit),
    )


@dataclass(frozen=True)
class Export:
    costs: Costs
    left_out: str = ""
    doubt: str = ""  # why the source has no winner, where the runs alone would not show it

    @cached_property
    def sign(self) -> np.ndarray:
        """Of every case."""
        dataset = self.costs.dataset
        of_instance = np.ones(len(dataset.instances.names), int)
        of_instance[dataset.instances.codes] = dataset.sign
        return of_instance[self.costs.every_case.instance]

    @cached_property
    def objectives(self) -> np.ndarray | None:
        """Of every case, in the model's own sense. None if there are none that can be compared."""
        costs, dataset = self.costs, self.costs.dataset
        variants = {dataset.variants.get(name, "") for name in costs.solvers}
        if dataset.replayed or len(variants) > 1 or np.isnan(costs.objectives).all():
            return None
        return costs.objectives * self.sign[:, None] + 0.0

    @property
    def has_seeds(self) -> bool:
        return self.costs.unit != "instances"

    def as_csv(self) -> str:
        """A row per run, also on the cases that another solver lacks. Reading leaves those out again."""
        costs, dataset, cases = self.costs, self.costs.dataset, self.costs.every_case
        exported = (cases.labelled & ~cases.easy)[:, None]
        case, solver = np.nonzero(exported & (~np.isnan(cases.values) | (costs.criteria.missing != "drop")))
        names = np.array(dataset.instances.names, object)[cases.instance[case]]
        table = pd.DataFrame({"instance": names, "solver": np.array(costs.solvers, object)[solver]})
        if costs.criteria.seeds == "each":
            table["seed"] = cases.seed[case]
        values = cases.values[case, solver]
        table["status"] = np.where(np.isfinite(values), "solved", "unsolved")
        is_limited = costs.metric not in QUALITY_METRICS
        guessed = (
            np.where(np.isinf(costs.limits.stated), costs.limits.longest_unsolved, 0)[solver] * is_limited
        )
        table[costs.metric] = np.where(np.isfinite(values), values, np.where(guessed, guessed, np.nan))
        if dataset.label_names:
            table["labels"] = ["|".join(dataset.labels.get(name, ())) for name in names]
        if is_limited and np.isfinite(costs.limits.stated).any():
            table["limit"] = pd.Series(costs.limits.stated[solver]).replace(np.inf, np.nan)
        if self.objectives is not None:
            table["objective"] = self.objectives[case, solver]
            table["sense"] = np.where(self.sign[case] < 0, "maximize", "minimize")
        for name, text in ("left_out", self.left_out), ("doubt", self.doubt):
            if text:
                table[name] = pd.Series([text])
        return csv_text(table)
