"""From what the user names, a result folder or somebody's tables, to a comparison."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from portfolio.analysis.costs import Criteria
from portfolio.analysis.dataset import Dataset
from portfolio.analysis.findings import Comparison
from portfolio.errors import InputError
from portfolio.reading.text import read_text
from portfolio.results.formats import perprof
from portfolio.results.formats.delimited import find_header, read_delimited
from portfolio.results.formats.thesis import read_thesis
from portfolio.results.journal import FILE_NAME
from portfolio.results.loading import dataset_of, load_results, without_collection

Source = Sequence[Path] | pd.DataFrame


def result_folder(source: Source) -> Path | None:
    """None if the source is a table, or a folder of perprof tables."""
    if isinstance(source, pd.DataFrame) or len(source) != 1:
        return None
    path = source[0]
    if path.name == FILE_NAME:
        return path.parent
    return path if path.is_dir() and ((path / FILE_NAME).exists() or not _tables_in(path)) else None


@without_collection()
def load_comparison(source: Source, criteria: Criteria, what_if: Sequence[str] = ()) -> Comparison:
    if folder := result_folder(source):
        return Comparison(dataset_of(load_results(folder), what_if, criteria.baselines), criteria)
    if what_if:
        raise InputError("a what-if needs a result folder with tracked runs, not a table")
    return Comparison(_imported(source, criteria.metric), criteria)


def _imported(source: Source, metric: str | None) -> Dataset:
    """The content decides the format, whatever the file is called."""
    if isinstance(source, pd.DataFrame):
        return read_delimited(source.to_csv(index=False, lineterminator="\n"), None, metric)
    if not source:
        raise InputError("name a result folder or a table")
    if len(source) > 1:
        for path in source:
            if path.is_dir() or find_header(read_text(path)):
                raise InputError("only perprof tables can be read several at a time", path)
        return perprof.read_perprof(source)
    path = source[0]
    if path.is_dir():
        return perprof.read_perprof(_tables_in(path))
    text = read_text(path)
    if text.lstrip().startswith("{") or path.suffix.lower() == ".json":
        return read_thesis(text, path)
    if not find_header(text) and (path.suffix.lower() == perprof.SUFFIX or perprof.looks_like_perprof(text)):
        return perprof.read_perprof(source)
    return read_delimited(text, path, metric)


def _tables_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("[!.]*") if path.suffix.lower() == perprof.SUFFIX)
