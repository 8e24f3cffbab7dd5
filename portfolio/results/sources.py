"""From what the user names, a result folder or somebody's tables, to a comparison."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from portfolio.analysis.costs import Criteria
from portfolio.analysis.dataset import Dataset
from portfolio.analysis.findings import Comparison
from portfolio.errors import InputError
from portfolio.reading.text import plain_path, read_text
from portfolio.results.formats import perprof
from portfolio.results.formats.delimited import read_delimited
from portfolio.results.formats.headings import parse_columns
from portfolio.results.formats.sheet import find_header
from portfolio.results.formats.thesis import read_thesis
from portfolio.results.journal import FILE_NAME
from portfolio.results.loading import dataset_of, load_results, without_collection

Source = Sequence[Path] | pd.DataFrame
CSV, JSON, PERPROF = "a CSV table", "a JSON profile", "a perprof table"


def result_folder(source: Source) -> Path | None:
    """None if the source is a table, or a folder of tables."""
    if isinstance(source, pd.DataFrame) or len(source) != 1:
        return None
    path = source[0]
    if path.name == FILE_NAME:
        return path.parent
    return path if path.is_dir() and ((path / FILE_NAME).exists() or not _tables_in(path)) else None


@without_collection()
def load_comparison(source: Source, criteria: Criteria, what_if: Sequence[str] = ()) -> Comparison:
    if folder := result_folder(source):
        dataset = dataset_of(load_results(folder), what_if, criteria.baselines)
        if criteria.columns:
            raise InputError("--column is for tables, and this is a result folder", folder)
        if criteria.maximize and (dataset.sign > 0).all():
            raise InputError("--maximize is for tables: these runs are known to minimise", folder)
        return Comparison(dataset, criteria)
    if what_if:
        raise InputError("a what-if needs a result folder with tracked runs, not a table")
    return Comparison(_imported(source, criteria), criteria)


def _imported(source: Source, criteria: Criteria) -> Dataset:
    if isinstance(source, pd.DataFrame):
        text = source.to_csv(
            index=source.index.name is not None or source.index.dtype.kind == "O", lineterminator="\n"
        )
        return read_delimited([(text, None)], criteria)
    if not source:
        raise InputError("name a result folder or a table")
    for path in source if len(source) > 1 else ():
        if path.is_dir() or path.name == FILE_NAME:
            raise InputError("a folder is read alone; to compare several, name the runs.csv of each", path)
    texts = [(read_text(path), path) for path in (_tables_in(source[0]) if source[0].is_dir() else source)]
    paths, formats = [path for _, path in texts], [_format(*each, criteria) for each in texts]
    for path, own in zip(paths[1:], formats[1:], strict=True):
        if own != formats[0]:
            raise InputError(f"is {own}, but {paths[0].name} is {formats[0]}: give files of one format", path)
        if own == JSON:
            raise InputError("a JSON profile holds all its solvers, and is read alone", path)
    if formats[0] == CSV:
        return read_delimited(texts, criteria)
    if criteria.columns:
        raise InputError(f"--column is for CSV tables, and this is {formats[0]}", paths[0])
    if formats[0] == JSON:
        return read_thesis(*texts[0], criteria.maximize)
    return perprof.read_perprof(paths, criteria.maximize)


def _format(text: str, path: Path, criteria: Criteria) -> str:
    """The content decides, whatever the file is called."""
    if text.lstrip().startswith("{") or plain_path(path).suffix.lower() == ".json":
        return JSON
    if text.lstrip().startswith("---") or not find_header(text, parse_columns(criteria.columns)):
        return (
            PERPROF
            if plain_path(path).suffix.lower() == perprof.SUFFIX or perprof.looks_like_perprof(text)
            else CSV
        )
    return CSV


def _tables_in(folder: Path) -> list[Path]:
    """Its perprof tables, or else its CSV files."""
    paths = sorted(folder.glob("[!.]*"))
    tables = [path for path in paths if plain_path(path).suffix.lower() == perprof.SUFFIX]
    return tables or [path for path in paths if plain_path(path).suffix.lower() in (".csv", ".tsv")]
