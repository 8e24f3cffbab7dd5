"""Which MiniZinc models go with which data."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from portfolio.problems.minizinc.flattening import DATA_SUFFIXES, kind_of, with_includes
from portfolio.reading.text import plain_path

Pairing = tuple[Path, tuple[Path, ...]]  # a model and the data that it reads together


def stem_of(path: Path) -> str:
    """Also of a compressed file."""
    return path.name[: path.name.lower().rindex(kind_of(path))] if kind_of(path) else plain_path(path).stem


def pairings(files: Sequence[Path]) -> Iterator[Pairing]:
    """A model goes with each data file in or below its folder, unless a model lies nearer to that file.

    Among the models of one folder, a file that begins with the name of one belongs to that one alone. A model
    that another includes, and a solution checker, are not run.
    """
    models = [file for file in files if kind_of(file) == ".mzn" and ".mzc" not in file.suffixes]
    included = {path.resolve() for model in models for path in list(with_includes([model]))[1:]}
    models = [model for model in models if model.resolve() not in included]
    data: dict[Path, list[Path]] = {model: [] for model in models}
    folders = {model.parent for model in models}
    for file in (file for file in files if kind_of(file) in DATA_SUFFIXES):
        folder = next((folder for folder in file.parents if folder in folders), None)
        near = [model for model in models if model.parent == folder]
        named = [
            model for model in near if file.relative_to(model.parent).as_posix().startswith(stem_of(model))
        ]
        for model in sorted(named, key=lambda model: len(model.name))[-1:] or near:
            data[model].append(file)
    for file in files:
        if kind_of(file) == ".fzn" or data.get(file) == []:
            yield file, ()
        yield from ((file, (each,)) for each in data.get(file, ()))
