"""Instances from files, public sets and generators, each with a name of its own."""

import fnmatch
import glob
import math
import os
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from random import Random
from typing import Any, get_args, get_origin

import platformdirs
from pydantic import Field

from portfolio.errors import InputError
from portfolio.experiment.bounds import Bounds, PublishedBounds
from portfolio.experiment.config import Source
from portfolio.problems.base import Problem
from portfolio.text import read_text, user_path
from solver_core.errors import ModelError, unknown, within
from solver_core.options import Options, field_name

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


MAX_GENERATED = 10**6


class Batch(Options):
    count: int = Field(1, ge=1, le=MAX_GENERATED)
    seed: int = 1


def data_folder() -> Path:
    return Path(os.environ.get("PORTFOLIO_DATA") or platformdirs.user_data_dir("portfolio")).expanduser()


def generated(problem: Problem[Any], given: Mapping[str, Any]) -> list[Instance]:
    """Raising `count` adds instances, and changes none. A list of values gives instances for each."""
    of_batch = {key: value for key, value in given.items() if key.lower() in Batch.model_fields}
    for key in given.keys() - of_batch.keys():
        known = [*Batch.model_fields, *problem.generator_options.model_fields]
        if field_name(key) not in known:
            raise ModelError(unknown("key", key, known), (key,))
    batch = Batch.parse(of_batch)
    if batch.count > 1 and not problem.seeded:
        raise ModelError(f"{problem.name} has one instance of each size: leave out `count`", ("count",))
    fixed = {key: given[key] for key in given if key not in of_batch}
    fields = problem.generator_options.model_fields
    swept = {
        key: values
        for key, values in fixed.items()
        if isinstance(values, list) and values and not _takes_list(fields[field_name(key)].annotation)
    }
    if batch.count * math.prod(map(len, swept.values())) > MAX_GENERATED:
        raise ModelError(f"this makes more than the limit of {MAX_GENERATED:,} instances")
    instances = []
    for values in product(*swept.values()):
        chosen = dict(zip(swept, values, strict=True))
        labels = tuple(f"{key}={value}" for key, value in chosen.items())
        options = problem.generator_options.parse(fixed | chosen)
        changed = options.model_dump(mode="json", exclude_defaults=problem.seeded)
        stem = "-".join([problem.name, *(f"{key}{value}" for key, value in changed.items())])
        for number in range(1, batch.count + 1):
            name = f"{stem}-seed{batch.seed}-{number}" if problem.seeded else stem
            data = problem.generate(options, Random(f"{batch.seed} {number}"))
            instances.append(Instance(name, data, labels=labels))
    return instances


def _takes_list(annotation: Any) -> bool:
    return (get_origin(annotation) or annotation) in (list, tuple) or any(
        map(_takes_list, get_args(annotation))
    )


class Library:
    """Finds and reads the instances of one problem."""

    def __init__(self, problem: Problem[Any]) -> None:
        self._problem, self._bounds = problem, PublishedBounds()

    def from_source(self, source: Source, base: Path) -> list[Instance]:
        if source.generate is not None:
            with within("generate"):
                found = generated(self._problem, source.generate)
        else:
            files = _set_files(source.set) if source.set else _matching_files(source.files or "", base)
            found = [instance for file in files for instance in self.from_file(file)]
        kept = [instance for instance in found if _matches(instance, source.match)]
        if not kept:
            raise InputError(f"no instance matches {', '.join(source.match)}; one is named {found[0].name}")
        labels = (*source.labels, *([source.set] if source.set else []))
        return [_labelled(instance, labels) for instance in kept]

    def from_file(self, path: Path) -> list[Instance]:
        """`file#3` or `file#name` picks one of several."""
        path, wanted = _without_selector(path)
        read = list(self._problem.read(read_text(path), path))
        instances = []
        for number, (own_name, data) in enumerate(read, 1):
            name = path.stem if len(read) == 1 else own_name or f"{path.stem}#{number}"
            if wanted in (None, str(number), own_name):
                instances.append(Instance(name, data, path, self._bounds.of(path, name)))
        if not instances:
            raise InputError(f"holds {len(read)} instance(s), and none is #{wanted}", path)
        return instances

    def one(self, path: Path) -> Instance:
        instances = self.from_file(path)
        if len(instances) > 1:
            raise InputError(f"holds {len(instances)} instances: choose one, as in {path.name}#1", path)
        return instances[0]


def _labelled(instance: Instance, labels: Sequence[str]) -> Instance:
    return replace(instance, labels=tuple(dict.fromkeys([*instance.labels, *labels]))) if labels else instance


def _without_selector(path: Path) -> tuple[Path, str | None]:
    name, _, selector = path.name.rpartition("#")
    return (path.with_name(name), selector) if name and not path.exists() else (path, None)


def _matches(instance: Instance, patterns: Sequence[str]) -> bool:
    names = [instance.name, *([instance.path.name] if instance.path else [])]
    return not patterns or any(fnmatch.filter(names, pattern) for pattern in patterns)


def _in_natural_order(files: list[Path]) -> list[Path]:
    usable = (file for file in files if file.is_file() and not NOT_INSTANCES.fullmatch(file.name))
    return sorted(usable, key=lambda file: re.sub(r"\d+", lambda digits: digits[0].zfill(12), str(file)))


def _set_files(name: str) -> list[Path]:
    root = data_folder()
    files = _in_natural_order(list((root / name).glob("*")))
    if files:
        return files
    known = [f"{folder.parent.name}/{folder.name}" for folder in root.glob("*/*") if folder.is_dir()]
    if known:
        raise InputError(f"{unknown('set', name, known)} (the data folder is {root})")
    raise InputError(f"the data folder {root} has no set {name}; PORTFOLIO_DATA names that folder")


def _matching_files(pattern: str, base: Path) -> list[Path]:
    path = base / user_path(pattern)
    if _without_selector(path)[0].is_file():
        return [path]
    relative = user_path(pattern) / ("*" if path.is_dir() else "")
    matches = glob.glob(str(relative), root_dir=base, recursive=True)  # noqa: PTH207 (it may be absolute)
    files = _in_natural_order([base / match for match in matches])
    if not files:
        raise InputError(f"no file matches {path}")
    return files


def uniquely_named(instances: Sequence[Instance]) -> list[Instance]:
    """An instance listed twice is kept once. Namesakes are qualified by as much of their path as it takes."""
    namesakes: dict[str, dict[Path | None, Instance]] = defaultdict(dict)
    for instance in instances:
        group, place = namesakes[instance.name], _place(instance)
        if group.setdefault(place, instance).data != instance.data:
            raise InputError(f"two instances are named {instance.name}", instance.path)
        group[place] = _labelled(group[place], instance.labels)
    renamed = {}
    for name, group in namesakes.items():
        for place, label in zip(group, _labels(name, list(group)), strict=True):
            renamed[name, place] = replace(group[place], name=label)
    return [renamed[key] for key in dict.fromkeys((each.name, _place(each)) for each in instances)]


def _place(instance: Instance) -> Path | None:
    return Path(os.path.normpath(instance.path.absolute())) if instance.path else None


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
