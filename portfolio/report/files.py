"""The files that `run`, `report` and `--export` write."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from portfolio.analysis.costs import Criteria, costs_of
from portfolio.analysis.criteria import criteria_table
from portfolio.analysis.findings import Comparison
from portfolio.analysis.profiles import profile
from portfolio.analysis.verdict.judgement import judge
from portfolio.analysis.verdict.stages import Stages
from portfolio.errors import InputError, RunnerError
from portfolio.reading.text import plain_path
from portfolio.report import pictures, plots
from portfolio.report.omissions import left_out
from portfolio.report.page import page_html
from portfolio.report.sections import all_tables, profile_table, with_omissions
from portfolio.report.tables import Table, latex_text, markdown_text
from portfolio.report.verdict import verdict
from portfolio.results import journal
from portfolio.results.formats import perprof
from portfolio.results.formats.csv_text import csv_text
from portfolio.results.formats.exported import Export, in_seconds
from portfolio.results.formats.thesis import write_thesis
from portfolio.results.loading import HEADLINE_METRICS, Results, without_collection
from portfolio.results.sources import Source, load_comparison, result_folder

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from portfolio.experiment.plan import Plan

PAGE, VERDICT = "report.html", "verdict.json"
FIGURE_FORMATS = ("svg", "pdf", "png")
# What an earlier report may have left, and this one may lack.
FIGURES = ("profile", "profile-backtracks", "cactus", "scatter", "gap", "stages", "fronts")
TABLES = ("profile", "scores", "quality", "tests", "quality-tests", "portfolios", "contributions")
TABLES_OF_SOME_RUNS = ("replay", "gains", "counts", "criteria", "solved-tests", "labels", "seeds", "stages")


@without_collection()
def write_files(results: Results, folder: Path, plan: "Plan | None" = None) -> None:
    """What `run` leaves beside the journal, unless it is there and up to date. Pictures need the plan."""
    profiles = [f"profile-{metric}.{kind}" for metric in HEADLINE_METRICS for kind in ("csv", "png")]
    if _are_current(
        folder, ["runs.csv", *profiles, PAGE, VERDICT, *[pictures.FILE_NAME] * (plan is not None)]
    ):
        return
    try:
        _write(folder / "runs.csv", csv_text(results.runs))
        dataset = results.comparison.dataset
        for metric in HEADLINE_METRICS:
            costs = costs_of(dataset, Criteria(metric))
            _write(folder / f"profile-{metric}.csv", csv_text(profile(costs)))
            _write(folder / f"profile-{metric}.png", plots.rendered(plots.profile_figure(costs), "png"))
        for name, table in ("gains", results.comparison.gains), ("criteria", criteria_table(results.rows)):
            if len(table):
                _write(folder / f"{name}.csv", csv_text(table))
            else:
                (folder / f"{name}.csv").unlink(missing_ok=True)
        if plan is not None:
            _write(folder / pictures.FILE_NAME, pictures.pictures_text(results, plan))
        _write_page(results.comparison, folder, folder)
    except InputError as error:
        raise RunnerError(f"{error}. Every finished run is in the journal") from None


@without_collection()
def write_report(comparison: Comparison, source: Source, out: Path | None) -> Path:
    """The page, figures/ and tables/. Returns the page's path."""
    out = out or _default_folder(source)
    files: dict[str, str | bytes] = {}
    for name, figure in _figures(comparison):
        files |= {f"figures/{name}.{kind}": plots.rendered(figure, kind) for kind in FIGURE_FORMATS}
    for table in all_tables(comparison):
        texts = {"csv": csv_text(table.data), "md": markdown_text(table), "tex": latex_text(table)}
        files |= {f"tables/{table.name}.{kind}": text for kind, text in texts.items()}
    possible = [f"figures/{name}.{kind}" for name in FIGURES for kind in FIGURE_FORMATS]
    possible += [f"tables/{n}.{kind}" for n in TABLES + TABLES_OF_SOME_RUNS for kind in ("csv", "md", "tex")]
    for name in [*possible, VERDICT]:
        _refuse_source(out / name, source)
    stale = set(possible) - files.keys() if (out / PAGE).exists() else ()
    _write_page(comparison, result_folder(source), out)
    for name, content in files.items():
        _write(out / name, content)
    for name in stale:
        (out / name).unlink(missing_ok=True)
    return out / PAGE


def export(
    comparison: Comparison, source: Source, path: Path, taus: Sequence[float] | None = None
) -> list[str]:
    """The suffix chooses the format. With none, it is a folder of perprof tables. Returns any warning."""
    costs = comparison.costs
    if not len(costs.values):
        raise InputError("there is nothing to export: no instance is left to compare")
    judgement = judge(comparison)
    doubts = [*judgement.doubts, *(f"In the source, {text}." for text in costs.dataset.contradictions[:1])]
    exported = Export(in_seconds(costs), " ".join(left_out(costs)), " ".join(doubts))
    (shares,) = with_omissions([profile_table(costs, taus)], costs)
    _write_export(exported, shares, source, path)
    if (
        path.suffix.lower() in (".md", ".tex")
        or costs.dataset.fictional
        or (path / journal.FILE_NAME).exists()
    ):
        return []
    winner = judge(load_comparison([path], Criteria())).winner
    if winner == judgement.winner:
        return []
    if winner:
        doubt = "This export cannot hold all that the verdict of its source rests on."
        _write_export(replace(exported, doubt=doubt), shares, source, path)
    return [f"{path} cannot hold all that the verdict rests on: read back, nobody wins."]


def _write_export(exported: Export, shares: Table, source: Source, path: Path) -> None:
    writers = {
        ".csv": exported.as_csv,
        ".json": lambda: write_thesis(exported),
        ".md": lambda: markdown_text(shares),
        ".tex": lambda: latex_text(shares),
    }
    _refuse_source(path, source)
    if path.suffix.lower() in writers:
        _write(path, writers[path.suffix.lower()]())
    elif not path.suffix or path.is_dir():
        files = {path / name: text for name, text in perprof.write_perprof(exported).items()}
        for other in set(path.glob(f"*{perprof.SUFFIX}")) - files.keys():
            raise InputError(f"already holds {other.name}, which would be read with the new tables", path)
        for file, text in files.items():
            _refuse_source(file, source)
            _write(file, text)
    else:
        raise InputError(f"must end in {', '.join(writers)}, or be a folder for perprof tables", path)


def _figures(comparison: Comparison) -> Iterator[tuple[str, "Figure"]]:
    costs, dataset = comparison.costs, comparison.dataset
    if not comparison.findings:
        return
    yield "profile", plots.profile_figure(costs)
    counts_backtracks = "backtracks" in dataset.metrics and not {
        *comparison.criteria.solvers,
        *comparison.criteria.baselines,
    }.intersection(dataset.silent("backtracks"))
    if costs.metric != "backtracks" and counts_backtracks:
        criteria = replace(comparison.criteria, metric="backtracks", min_baseline=0.0, unsolved=None)
        yield "profile-backtracks", plots.profile_figure(costs_of(dataset, criteria))
    yield "cactus", plots.cactus_figure(costs)
    first, *others = comparison.findings.scores["solver"]
    if others:
        yield "scatter", plots.scatter_figure(costs, first, others[0])
    if figure := plots.gap_figure(comparison.real_costs):
        yield "gap", figure
    if figure := plots.stages_figure(Stages(comparison), comparison.real_costs):
        yield "stages", figure
    if figure := plots.fronts_figure(comparison.rows, dataset.solvers.names):
        yield "fronts", figure


def _write_page(comparison: Comparison, results: Path | None, out: Path) -> None:
    drawn = pictures.read_pictures(results, set(comparison.dataset.runs["key"].tolist())) if results else {}
    _write(out / PAGE, page_html(comparison, drawn))
    _write(out / VERDICT, verdict(comparison).as_json())


def _default_folder(source: Source) -> Path:
    if isinstance(source, pd.DataFrame):
        return Path("report")
    if folder := result_folder(source):
        return folder
    return source[0] if source[0].is_dir() else source[0].with_name(f"{plain_path(source[0]).stem}-report")


def _refuse_source(path: Path, source: Source) -> None:
    if not isinstance(source, pd.DataFrame) and path.exists() and any(map(path.samefile, source)):
        raise InputError("is the source, and would be overwritten: choose another place", path)


def _are_current(folder: Path, names: Sequence[str]) -> bool:
    try:
        changed = (folder / journal.FILE_NAME).stat().st_mtime_ns
        return all((folder / name).stat().st_mtime_ns > changed for name in names)
    except OSError:
        return False


def _write(path: Path, content: str | bytes) -> None:
    """Whole or not at all."""
    partial = path.with_name(f".{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)
        partial.replace(path)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", path) from None
    finally:
        with suppress(OSError):
            partial.unlink()
