"""Instances from files, public sets and generators, each with a name of its own."""

import fnmatch
import glob
import os
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

from portfolio.errors import InputError
from portfolio.experiment.batch import Batch
from portfolio.experiment.models import Pairing, pairings, stem_of
from portfolio.problems.base import Problem
from portfolio.problems.minizinc.driver import Allowance
from portfolio.problems.minizinc.flattening import from_model, kind_of
from portfolio.public.bounds import Bounds, PublishedBounds
from portfolio.public.sets import TREE, data_folder, known_origins
from portfolio.reading.text import (
    COMPRESSED_SUFFIXES,
    UNREADABLE,
    plain_path,
    printable,
    read_text,
    unreadable,
    user_path,
)
from portfolio.spec.config import Flattening, Source
from solver_core.errors import unknown, within

NOT_INSTANCES = re.compile(
    r"\..*|(readme|licen[cs]e)(\..*)?|bounds\.csv|thumbs\.db|desktop\.ini", re.IGNORECASE
)


@dataclass(frozen=True)
class Instance:
    name: str
    data: Any
    path: Path | None = None
    bounds: Bounds = Bounds()  # noqa: RUF009 (frozen)
    labels: tuple[str, ...] = ()
    problem: str = ""  # set by the plan
    recipe: Callable[[], Any] | None = None  # of data that are not generated yet

    def made(self) -> "Instance":
        return replace(self, data=self.recipe(), recipe=None) if self.recipe else self


def generated(problem: Problem[Any], given: Mapping[str, Any], is_lazy: bool = False) -> list[Instance]:
    found = (Instance(name, None, labels=own, recipe=make) for name, make, own in Batch(problem, given))
    return [each if is_lazy else each.made() for each in found]


class Library:
    """Finds and reads the instances of one problem."""

    def __init__(self, problem: Problem[Any], flattening: Flattening | None = None) -> None:
        self._problem, self._bounds = problem, PublishedBounds(problem.name)
        self._has_models = problem.name == "minizinc"
        self._allowance = Allowance(**dict(flattening or Flattening()))

    def from_source(self, source: Source, base: Path, is_lazy: bool = False) -> list[Instance]:
        if source.generate is not None:
            with within("generate"):
                found = generated(self._problem, source.generate, is_lazy)
        else:
            try:
                found_files = self._files(source, base)
            except (OSError, ValueError) as error:  # a name too long, a folder not readable
                if isinstance(error, InputError):
                    raise
                raise InputError(f"cannot be searched: {error}") from None
            if self._has_models:  # flattening is slow, so `match` comes first
                found = [_unread(*pairing) for pairing in found_files]
                wanted = (
                    each for each in zip(found, found_files, strict=True) if _matches(each[0], source.match)
                )
                found = [self.paired(*pairing) for _, pairing in wanted] or found
            else:
                found = [instance for file, _ in found_files for instance in self.from_file(file)]
        kept = [instance for instance in found if _matches(instance, source.match)]
        if not found:
            raise InputError("there is no instance here")
        if not kept:
            raise InputError(f"no instance matches {', '.join(source.match)}; one is named {found[0].name}")
        labels = (*source.labels, *([source.set] if source.set else []))
        return [_labelled(instance, labels) for instance in kept]

    def _files(self, source: Source, base: Path) -> list[Pairing]:
        if source.mzn is not None:
            groups = (product(*(_matching_files(each, base) for each in group)) for group in source.data)
            data = [together for group in groups for together in group] or [()]
            models = [file for file in _matching_files(source.mzn, base) if kind_of(file) == ".mzn"]
            return list(product(models, data))
        if source.set:
            files = _set_files(source.set, self._has_models)
        else:
            files = _matching_files(source.files or "", base, self._has_models)
        return list(pairings(files)) if self._has_models and files[1:] else [(file, ()) for file in files]

    def paired(self, model: Path, data: Sequence[Path]) -> Instance:
        """A MiniZinc model with its data, or a FlatZinc file."""
        if not self._has_models or (data and kind_of(model) != ".mzn"):
            raise InputError("only a .mzn file of the problem minizinc takes data", model)
        unread = _unread(model, data)
        content = (
            from_model(model, data, self._allowance)
            if kind_of(model) == ".mzn"
            else self.from_file(model)[0].data
        )
        return replace(unread, data=content, bounds=self._bounds.of(model, unread.name))

    def from_file(self, path: Path) -> list[Instance]:
        """`file#3` or `file#name` picks one of several."""
        path, wanted = _without_selector(path)
        text, stem = read_text(path, lenient=True), printable(plain_path(path).stem)
        read = list(self._problem.read(text, path))
        instances = []
        for number, (own_name, data) in enumerate(read, 1):
            name = stem if len(read) == 1 else own_name or f"{stem}#{number}"
            if UNREADABLE in name:
                raise unreadable(path, text.count("\n", 0, text.find(name)) + 1)
            if wanted in (None, str(number), own_name):
                instances.append(Instance(name, data, path, self._bounds.of(path, name)))
        if not instances:
            raise InputError(f"holds {len(read)} instance(s), and none is #{wanted}", path)
        return instances

    def one(self, path: Path, data: Sequence[Path] = ()) -> Instance:
        if data or self._has_models:
            return self.paired(path, data)
        instances = self.from_file(path)
        if len(instances) > 1:
            raise InputError(f"holds {len(instances)} instances: choose one, as in {path.name}#1", path)
        return instances[0]


def _unread(model: Path, data: Sequence[Path]) -> Instance:
    """Named `model/data`, and labelled by its model."""
    name = "/".join(filter(None, [stem_of(model), "+".join(map(stem_of, data))]))
    return Instance(printable(name), None, data[-1] if data else model, labels=(printable(stem_of(model)),))


def _labelled(instance: Instance, labels: Sequence[str]) -> Instance:
    return replace(instance, labels=tuple(dict.fromkeys([*instance.labels, *labels]))) if labels else instance


def _without_selector(path: Path) -> tuple[Path, str | None]:
    name, _, selector = path.name.rpartition("#")
    return (path.with_name(name), selector) if name and not os.path.exists(path) else (path, None)  # noqa: PTH110


def _matches(instance: Instance, patterns: Sequence[str]) -> bool:
    names = [instance.name, *([instance.path.name, plain_path(instance.path).name] if instance.path else [])]
    return not patterns or any(fnmatch.filter(names, pattern) for pattern in patterns)


def _in_natural_order(files: list[Path]) -> list[Path]:
    usable = (file for file in files if file.is_file() and not NOT_INSTANCES.fullmatch(plain_path(file).name))
    return sorted(usable, key=lambda file: (_padded(plain_path(file)), file.name))


def _padded(file: Path) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), str(file))


def _set_files(name: str, is_deep: bool) -> list[Path]:
    root = data_folder()
    files = _in_natural_order(list((root / user_path(name)).glob("**/*" if is_deep else "*")))
    if files:
        return files
    public = [origin.set for origin in known_origins()]
    if name in public or name.startswith(f"{TREE}/"):
        raise InputError(f"the data folder {root} has no set {name}: `portfolio fetch {name}` downloads it")
    here = [f"{folder.parent.name}/{folder.name}" for folder in root.glob("*/[!.]*") if folder.is_dir()]
    raise InputError(f"{unknown('set', name, [*public, *here])} (the data folder is {root})")


def _matching_files(pattern: str, base: Path, is_deep: bool = False) -> list[Path]:
    path = base / user_path(pattern)
    if _without_selector(path)[0].is_file():
        return [path]
    relative = user_path(pattern) / (("**/*" if is_deep else "*") if path.is_dir() else "")
    matches = dict.fromkeys(
        match
        for suffix in ("", *COMPRESSED_SUFFIXES)
        for match in glob.glob(f"{relative}{suffix}", root_dir=base, recursive=True)  # noqa: PTH207 (absolute)
    )
    files = _in_natural_order([base / match for match in matches])
    if not files:
        raise InputError(f"no file matches {path}")
    return files


def uniquely_named(instances: Sequence[Instance]) -> list[Instance]:
    """An instance listed twice is kept once. Namesakes are qualified by as much of their path as it takes."""
    problems = defaultdict(set)
    for instance in instances:
        problems[instance.name].add(instance.problem)
    instances = [
        replace(each, name=f"{each.problem}/{each.name}") if len(problems[each.name]) > 1 else each
        for each in instances
    ]
    namesakes: dict[str, dict[Path | None, Instance]] = defaultdict(dict)
    for instance in instances:
        group, place = namesakes[instance.name], _place(instance)
        if group.setdefault(place, instance).data != instance.data:
            raise InputError(f"two instances are named {instance.name}", instance.path)
        group[place] = _labelled(group[place], instance.labels)
    renamed = {}
    for name, group in namesakes.items():
        for place, label in zip(group, _labels(name, list(group)), strict=True):
            renamed[name, place] = replace(group[place], name=printable(label))
    return [renamed[key] for key in dict.fromkeys((each.name, _place(each)) for each in instances)]


def _place(instance: Instance) -> Path | None:
    """A file and its compressed copy are one place."""
    return plain_path(Path(os.path.normpath(instance.path.absolute()))) if instance.path else None


def _labels(name: str, places: list[Path | None]) -> list[str]:
    for depth in range(max(len(place.parts) if place else 1 for place in places)):
        for with_file in (False, True):
            labels = [_label(name, place, depth, with_file) if place else name for place in places]
            if len(set(labels)) == len(labels):
                return labels
    return labels


def _label(name: str, place: Path, depth: int, with_file: bool) -> str:
    if with_file:
        name = place.name if name == place.stem else f"{place.name}#{name.removeprefix(place.stem + '#')}"
    return "/".join([*place.parts[-1 - depth : -1], name])
