"""The picture of each instance's best solution, stored so that a report needs no instance or problem."""

import json
from collections.abc import Container, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from portfolio.analysis.faults import sign_of
from portfolio.analysis.statuses import BROKEN
from portfolio.errors import InputError
from portfolio.report.console import err
from portfolio.results.journal import variants_of
from portfolio.results.loading import Results
from portfolio.results.rows import Row

if TYPE_CHECKING:
    from portfolio.experiment.plan import Plan

FILE_NAME = "pictures.jsonl"
HEADER = {"format": "portfolio-pictures", "version": 1}


def pictures_text(results: Results, plan: "Plan") -> str:
    return "".join(f"{line}\n" for line in (json.dumps(HEADER), *_lines(results, plan)))


def read_pictures(folder: Path, keys: Container[str]) -> dict[str, bytes]:
    """By the key of its run, each picture's line of JSON. Those of other runs are out of date."""
    path, pictures = folder / FILE_NAME, {}
    for number, line in enumerate(path.read_bytes().splitlines() if path.is_file() else (), 1):
        try:
            record = json.loads(line)
            if number == 1 and record != HEADER:
                raise InputError("has another format than this release reads: upgrade, or delete it", path, 1)
            if number > 1 and record["key"] in keys:
                pictures[record["key"]] = line
        except (json.JSONDecodeError, UnicodeDecodeError, KeyError, TypeError):
            raise InputError(
                "this line is damaged; delete the file, and run the config again", path, number
            ) from None
    return pictures


def _lines(results: Results, plan: "Plan") -> Iterator[str]:
    from portfolio.problems.base import problem_named

    best = _best_runs(results)
    for instance in plan.instances:
        if row := best.get(instance.name):
            try:
                problem = problem_named(instance.problem)
                options = plan.run("", instance.name, row["solver"], 0).model_options
                if picture := problem.picture_variant(instance.data, row["solution"], options):
                    record = {"key": row["key"], **picture._asdict()}
                    yield json.dumps(record, separators=(",", ":"), default=float, allow_nan=False)
            except Exception as error:  # a plug-in's fault must not cost the report
                err.print(
                    f"warning: no more pictures, as that of {instance.name} raised {error!r}", style="yellow"
                )
                return


def _best_runs(results: Results) -> dict[str, Row]:
    """By instance. The standard problem goes before its variants, and a proof before its equals."""
    variants = variants_of(results.plan)

    def rank(row: Row) -> tuple[str, int, bool]:
        return variants[row["solver"]], sign_of(row) * (row["objective"] or 0), row["status"] != "optimal"

    best: dict[str, Row] = {}
    for row in results.rows:
        is_usable = row.get("solution") and row["status"] not in BROKEN
        if is_usable and rank(row) < rank(best.setdefault(row["instance"], row)):
            best[row["instance"]] = row
    return best
