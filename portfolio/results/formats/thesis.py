"""The JSON format of Van Cauwelaert's profile tool (2018, section 2.1.2)."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from portfolio.analysis.dataset import QUALITY_METRICS, Component, Dataset
from portfolio.errors import InputError
from portfolio.reading.text import plain_path
from portfolio.results.formats.exported import Export
from portfolio.results.formats.headings import seconds_in
from portfolio.results.formats.imported import (
    MOST_SOLVERS,
    Remarks,
    clean_name,
    imported_dataset,
    split_seeds,
)
from portfolio.results.formats.numbers import LARGEST
from solver_core.errors import unknown

KEYS: tuple[str, ...] = ("metric", "labels", "instances", "data", "$schema")
# These are ours: the format has no names for instances, no way to say "unsolved", and no objectives.
KEYS += ("names", "unsolved_above", "limit", "guessed_limit", "seeds", "objectives", "maximize")
KEYS += ("left_out", "doubt")
MOST_COMPONENTS = 100


class _Document:
    def __init__(self, text: str, path: Path) -> None:
        self._text, self.path = text, path
        try:
            self.content = json.loads(text, object_pairs_hook=self._without_repeats, parse_int=float)
        except json.JSONDecodeError as error:
            raise InputError(f"is not valid JSON: {error.msg}", path, error.lineno) from None
        except RecursionError:
            raise InputError("is nested too deeply", path, 1) from None

    def line(self, *keys: str) -> int:
        """Of the last of these keys, each looked for after the one before."""
        position = -1
        for key in keys:
            position = max(position, self._text.find(json.dumps(key, ensure_ascii=False), position + 1))
        return self._text.count("\n", 0, max(position, 0)) + 1

    def error(self, cause: str, *keys: str) -> InputError:
        return InputError(cause, self.path, self.line(*keys))

    def name(self, what: str, text: Any, *keys: str) -> str:
        try:
            return clean_name(what, text if isinstance(text, str) else "", self.path, None)
        except InputError as error:
            raise self.error(error.cause, *keys) from None

    def amount(self, key: str, default: float) -> float:
        value = self.content.get(key, default)
        if key in self.content and not (isinstance(value, float) and value >= 0):
            raise self.error(f'"{key}" must be a number of 0 or more', key)
        return value

    def _without_repeats(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        content: dict[str, Any] = {}
        for key, value in pairs:
            if key in content:
                raise self.error(f"the key {key!r} is given twice", key, key)
            content[key] = value
        return content


def read_thesis(text: str, path: Path, maximize: bool) -> Dataset:
    document = _Document(text, path)
    content = document.content
    if not isinstance(content, dict):
        raise document.error('expected an object with "metric", "labels", "instances" and "data"')
    for key in content:
        if key not in KEYS:
            raise document.error(unknown("key", key, KEYS), key)
    parts = _parts(document)
    count = len(next(iter(next(iter(parts.values())).values())))
    names, labels = _instances(document, count)
    totals = np.concatenate([sum(own.values(), np.zeros(count)) for own in parts.values()])
    totals[totals > document.amount("unsolved_above", math.inf)] = np.nan
    runs = pd.DataFrame({"instance": names * len(parts), "solver": np.repeat(list(parts), count), "seed": 1})
    runs["status"] = np.where(np.isnan(totals), "unknown", "solved")
    part_names = dict.fromkeys(name for own in parts.values() for name in own)
    if len(part_names) > MOST_COMPONENTS:
        raise document.error(f"has more components than the limit of {MOST_COMPONENTS}", "data")
    components = {
        name: Component(
            np.nan_to_num(np.concatenate([own.get(name, np.zeros(count)) for own in parts.values()]))
        )
        for name in part_names
    }
    metric = document.name("metric", content.get("metric", "time"), "metric").lower()
    if metric in runs:
        raise document.error(f"{metric!r} cannot be a metric", "metric")
    runs = runs.assign(limit=document.amount("limit", math.nan), **_objectives(document, count))
    if metric == "objective" and "objective" not in runs:
        runs["objective"] = totals
    totals = np.nan_to_num(totals, nan=document.amount("guessed_limit", math.nan))
    if content.get("seeds"):
        runs = split_seeds(runs, path)
        labels = {name.rpartition("@")[0]: own for name, own in labels.items()}
    remarks = Remarks()
    remarks.add([str(content.get("left_out", ""))], [str(content.get("doubt", ""))])
    clock = metric if "time" in metric else None
    return imported_dataset(
        runs,
        {metric: totals},
        [path],
        remarks,
        maximize,
        name=plain_path(path).stem,
        clock=clock,
        seconds={clock: seconds_in(clock) or 1.0} if clock else {},
        labels=labels,
        components=components,
    )


def _objectives(document: _Document, count: int) -> dict[str, Any]:
    """The columns objective and sense of all runs, if the file has them."""
    content = document.content
    if "objectives" not in content:
        return {}

    def is_list(values: Any, *kinds: type) -> bool:
        return isinstance(values, list) and len(values) == count and set(map(type, values)) <= set(kinds)

    given, maximize = content["objectives"], content.get("maximize")
    lists = [given.get(solver) if isinstance(given, dict) else None for solver in content["data"]]
    if not all(is_list(own, float, type(None)) for own in lists):
        raise document.error(f'"objectives" must hold {count} numbers or nulls for each solver', "objectives")
    if maximize is not None and not is_list(maximize, bool):
        raise document.error(f'"maximize" must be a list of {count} times true or false', "maximize")
    sense = "" if maximize is None else np.where(maximize * len(lists), "maximize", "minimize")
    return {"objective": np.array(lists, float).ravel(), "sense": sense}


def _parts(document: _Document) -> dict[str, dict[str, np.ndarray]]:
    """The values of each component of each solver; NaN where the file has null or no finite number."""
    data = document.content.get("data")
    if not isinstance(data, dict) or not 0 < len(data) <= MOST_SOLVERS:
        raise document.error(f'"data" must be an object with 1 to {MOST_SOLVERS} solvers', "data")
    parts: dict[str, dict[str, np.ndarray]] = {}
    instances = document.content.get("instances")
    count = len(instances) if isinstance(instances, list) else None
    for solver, components in data.items():
        name = document.name("solver", solver, "data", solver)
        if name in parts:
            raise document.error(f"two solvers are named {name!r}", "data", solver)
        if not isinstance(components, dict) or not components:
            raise document.error(f"{name} must be an object with a list for each component", "data", solver)
        parts[name] = {}
        for component, values in components.items():
            where = "data", solver, component
            part = document.name("component", component, *where)
            if part in parts[name]:
                raise document.error(f"{name} has two components named {part!r}", *where)
            if (
                not isinstance(values, list)
                or not values
                or not set(map(type, values)) <= {float, type(None)}
            ):
                raise document.error(f"{part} of {name} must be a list of numbers", *where)
            count = len(values) if count is None else count
            if len(values) != count:
                raise document.error(
                    f"{part} of {name} has {len(values)} values for {count} instances", *where
                )
            array = np.array(values, float)
            array[array == math.inf] = np.nan
            if ((array < 0) | (array > LARGEST)).any():
                raise document.error(f"{part} of {name} has a value below 0 or above {LARGEST:g}", *where)
            parts[name][part] = array
    return parts


def _instances(document: _Document, count: int) -> tuple[list[str], dict[str, list[str]]]:
    """Their names, and their labels by name."""
    content = document.content
    for key in ("labels", "instances", "names"):
        if not isinstance(content.get(key, []), list):
            raise document.error(f'"{key}" must be a list', key)
    known = dict(enumerate(document.name("label", text, "labels") for text in content.get("labels", [])))
    names = [document.name("instance", text, "names") for text in content.get("names", [])]
    names = names or [str(number) for number in range(1, count + 1)]
    if not len(names) == len(set(names)) == count:
        raise document.error(f'"names" must hold {count} different names', "names")
    labels = {}
    for name, indices in zip(names, content.get("instances", []), strict=False):
        if not isinstance(indices, list) or not all(type(i) is float and i in known for i in indices):
            cause = (
                f"instance {name} must be a list of positions among the {len(known)} labels, counted from 0"
            )
            raise document.error(cause, "instances")
        labels[name] = [known[index] for index in indices]
    return names, labels


def write_thesis(export: Export) -> str:
    """An unsolved run gets ten times the largest cost, and `unsolved_above` lies between the two."""
    costs = export.costs
    dataset, solved = costs.dataset, np.isfinite(costs.values)
    largest = max(costs.cutoff.value, costs.values[solved].max(initial=0)) or 1.0
    parts = {}
    if costs.metric == dataset.default_metric and costs.criteria.seeds == "each":
        parts = {
            name: np.where(solved, costs.arrange(own.total), 0) for name, own in dataset.components.items()
        }
    rest = np.where(solved, costs.values, 10 * largest) - sum(parts.values())
    rest_name = "other" if parts else costs.metric
    parts[rest_name] = parts.get(rest_name, 0) + np.where(
        rest > 1e-14 * costs.values.clip(max=largest), rest, 0
    )
    position = {label: index for index, label in enumerate(dataset.label_names)}
    owned = (dataset.labels.get(dataset.instances.names[code], ()) for code in costs.instance)
    content: dict[str, Any] = {
        "metric": costs.metric,
        "labels": dataset.label_names,
        "instances": [[position[label] for label in own] for own in owned],
        "data": {
            solver: {name: own[:, column].tolist() for name, own in parts.items() if own[:, column].any()}
            or {rest_name: [0] * len(rest)}
            for column, solver in enumerate(costs.solvers)
        },
        "names": costs.case_names(),
    }
    if not solved.all():
        content["unsolved_above"] = 2 * largest
    if costs.cutoff.source != "unknown" and costs.metric not in QUALITY_METRICS:
        content["limit" if costs.cutoff.source == "stated" else "guessed_limit"] = costs.cutoff.value
    if export.objectives is not None:
        content["objectives"] = {
            solver: [None if math.isnan(value) else value for value in own]
            for solver, own in zip(costs.solvers, export.objectives[costs.kept].T.tolist(), strict=True)
        }
        content["maximize"] = (export.sign[costs.kept] < 0).tolist()
    ours = {"seeds": export.has_seeds, "left_out": export.left_out, "doubt": export.doubt}
    return json.dumps(content | {key: value for key, value in ours.items() if value}) + "\n"
