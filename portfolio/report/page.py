"""report.html: the template, its script and styles, and the data that the script draws, in one file."""

import base64
import hashlib
import json
import zlib
from collections.abc import Mapping
from importlib import resources
from typing import Any

import numpy as np
import pandas as pd

from portfolio.analysis.dataset import QUALITY_METRICS, Dataset
from portfolio.analysis.findings import Comparison
from portfolio.analysis.fronts import has_pareto_front, points_of
from portfolio.analysis.profiles import ROUNDING
from portfolio.analysis.verdict.stages import Stages
from portfolio.report import plots
from portfolio.report.sections import all_tables
from portfolio.report.styles import axis_name, style
from portfolio.report.verdict import verdict
from portfolio.version import __version__

SCRIPTS = ("data", "costs", "dom", "plot", "charts", "gantt", "fronts", "runs", "controls", "main")
TEXT_COLUMNS = ("instance", "solver", "seed", "status", "notes")
NUMBER_COLUMNS = ("objective", "bound", "solutions", "matching")  # shown beside the metrics
MOST_PICTURE_BYTES = 100 * 2**20
MOST_TABLE_ROWS = 200
MOST_FAULTS = 50


def page_html(comparison: Comparison, pictures: Mapping[str, bytes]) -> str:
    """`pictures` holds a line of JSON by run key."""
    import jinja2  # slow to import

    dataset, assets = comparison.dataset, resources.files("portfolio.report") / "assets"

    def asset(name: str) -> str:
        return (assets / name).read_text(encoding="utf-8")

    script = "\n".join(['"use strict";', *(asset(f"{name}.js") for name in SCRIPTS)])
    columns, texts = _columns(dataset)
    drawn = _drawn(dataset, pictures)
    description = _description(comparison) | {
        "columns": [[name, len(values)] for name, values in columns.items()],
        "texts": texts,
        "fronts": _fronts(dataset),
        "pictured": list(drawn),
        "picturesLeftOut": len(drawn) < len(pictures),
    }
    stages = plots.stages_figure(Stages(comparison), comparison.real_costs)
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    return environment.from_string(asset("page.html")).render(
        dataset=dataset,
        verdict=verdict(comparison),
        tables={table.name: table for table in all_tables(comparison)},
        stages=stages and base64.b64encode(plots.rendered(stages, "svg")).decode(),
        has_solutions=bool(drawn) or bool(len(columns["incumbent run"])),
        most_rows=MOST_TABLE_ROWS,
        most_faults=MOST_FAULTS,
        version=__version__,
        styles=asset("page.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        blobs={
            "description": _packed(json.dumps(description, allow_nan=False).encode()),
            "columns": _packed(b"".join(np.asarray(own, "<f8").tobytes() for own in columns.values())),
            "pictures": _packed(b"\n".join(drawn.values())),
        },
    )


def _packed(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data, 1)).decode()


def _columns(dataset: Dataset) -> tuple[dict[str, np.ndarray], dict[str, list[str]]]:
    """Arrays at full precision, so that the page computes what Python does; and the texts that codes mean."""
    runs, texts = dataset.runs, {}
    columns: dict[str, np.ndarray] = {}
    for name in TEXT_COLUMNS:
        if name in runs and name not in dataset.metrics:
            columns[name], names = pd.factorize(runs[name].fillna(""), sort=name == "seed")
            texts[name] = list(map(str, names))
    for name in NUMBER_COLUMNS:
        if name in runs and name not in dataset.metrics and runs[name].notna().any():
            columns[f"value {name}"] = runs[name].to_numpy(float, na_value=np.nan)
    columns |= {f"value {name}": values for name, values in dataset.metrics.items()}
    columns |= {
        "solved": dataset.solved,
        "answered": dataset.counted("objective"),
        "presumed": dataset.presumed,
        "best": dataset.sign * dataset.best_known,
        "sign": dataset.sign,
    }
    for name, (total, fruitless) in dataset.components.items():
        columns[f"total {name}"] = total
        if fruitless is not None:
            columns[f"fruitless {name}"] = fruitless
    if "objective" in dataset.metrics and (dataset.sign < 0).any():
        columns["cost objective"] = columns["value objective"]
        columns["value objective"] = runs["objective"].to_numpy(float, na_value=np.nan)
    run, time, objective = dataset.incumbents or (np.empty(0, int),) * 3
    incumbents = run, time, dataset.sign[run] * objective
    columns |= zip(("incumbent run", "incumbent time", "incumbent objective"), incumbents, strict=True)
    return columns, texts


def _description(comparison: Comparison) -> dict[str, Any]:
    dataset, criteria, findings = comparison.dataset, comparison.costs.criteria, comparison.findings
    solver = {name: code for code, name in enumerate(dataset.solvers.names)}
    label = {name: code for code, name in enumerate(dataset.label_names)}
    silent = dataset.silent(comparison.costs.metric)
    return {
        "name": dataset.name,
        "rounding": ROUNDING,
        "styles": [style(code)._asdict() for code in solver.values()],
        "fictional": [solver[name] for name in dataset.fictional],
        "ranking": [solver[name] for name in findings.scores["solver"]]
        if findings
        else list(solver.values()),
        "labels": dataset.label_names,
        "labelsOf": [
            [label[own] for own in dataset.labels.get(name, ())] for name in dataset.instances.names
        ],
        "components": list(dataset.components),
        "metrics": [
            {
                "name": name,
                "axis": axis_name(name, dataset.incumbents is not None),
                "counted": "answered" if name in QUALITY_METRICS else "solved",
                "success": dataset.success(name),
                "silent": [solver[own] for own in dataset.silent(name)],
            }
            for name, values in dataset.metrics.items()
            if name == criteria.metric or not (values < 0).any()
        ],
        "componentMetric": dataset.default_metric,
        "criteria": {
            "metric": comparison.telling_costs.metric,
            "solvers": [solver[name] for name in (*criteria.solvers, *silent)],
            "baselines": [solver[name] for name in criteria.baselines],
            "labels": [label[name] for name in criteria.labels],
            "withoutLabels": [label[name] for name in criteria.without_labels],
            "minBaseline": _finite(criteria.min_baseline or None),
            "unsolved": _finite(criteria.unsolved),
            "seeds": criteria.seeds,
            "missing": criteria.missing,
        },
    }


def _fronts(dataset: Dataset) -> list[dict[str, Any]]:
    return [
        {"run": position, "objectives": row["front"]["objectives"], "points": points_of(row)}
        for position, row in enumerate(dataset.rows)
        if has_pareto_front(row)
    ]


def _finite(value: float | None) -> float | None:
    return None if value is None else min(value, float(np.finfo(float).max))


def _drawn(dataset: Dataset, pictures: Mapping[str, bytes]) -> dict[int, bytes]:
    """By the position of its run, each picture that fits in the page."""
    drawn, size = {}, 0
    if pictures:
        keys = dataset.runs["key"]
        for position in np.flatnonzero(keys.isin(pictures.keys()) & ~keys.duplicated()).tolist():
            line = pictures[keys.iloc[position]]
            if (size := size + len(line)) > MOST_PICTURE_BYTES:
                break
            drawn[position] = line
    return drawn
