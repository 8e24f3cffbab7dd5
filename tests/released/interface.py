"""Describes the public interface, and finds where a later one breaks an earlier one's promises.

To record a release, run this file with that release first on PYTHONPATH:

    PYTHONPATH=CHECKOUT python -P tests/released/interface.py > tests/released/VERSION/interface.json
"""

import ast
import contextlib
import dataclasses
import enum
import importlib
import inspect
import json
import pkgutil
import shutil
import sys
import tempfile
import textwrap
import typing
from pathlib import Path

import typer.main
from pydantic import BaseModel

import portfolio
import portfolio.cli
from portfolio.cli.main import app
from portfolio.spec.config import Config

MODULES = [
    "portfolio",
    "portfolio.plugin",
    "portfolio.problems.picture",
    "solver_core",
    "solver_core.testing",
]
POSITIONAL = ("positional only", "positional or keyword")
REQUIRED = "required"
OPERATORS = [
    f"__{name}__"
    for name in [
        "add",
        "radd",
        "sub",
        "rsub",
        "mul",
        "rmul",
        "neg",
        "le",
        "ge",
        "lt",
        "gt",
        "getitem",
        "iter",
        "len",
        "call",
    ]
]


def is_ours(thing):
    return getattr(thing, "__module__", "").partition(".")[0] in ("portfolio", "solver_core")


def exported(module):
    if hasattr(module, "__all__"):
        return module.__all__
    own = (
        name for name, value in vars(module).items() if getattr(value, "__module__", "") == module.__name__
    )
    return [name for name in own if not name.startswith("_")]


def default_of(parameter):
    if parameter.default is parameter.empty:
        return "" if parameter.kind.name.startswith("VAR") else REQUIRED
    is_plain = isinstance(parameter.default, (bool, int, float, str, tuple, type(None)))
    return f"= {parameter.default!r}" if is_plain else "optional"


def parameters(function):
    """Each as its name, kind and default."""
    return [
        [each.name, each.kind.name.lower().replace("_", " "), default_of(each)]
        for each in inspect.signature(function).parameters.values()
        if each.name not in ("self", "cls")
    ]


def members(cls):
    """With the fields that are annotated, or that a method assigns to `self`."""
    found = {}
    for base in filter(is_ours, reversed(cls.__mro__)):
        found |= dict.fromkeys([*inspect.get_annotations(base), *assigned_fields(base)]) | dict(vars(base))
    return {
        name: value
        for name, value in found.items()
        if not name.startswith(("_", "model_config")) or (name in OPERATORS and value is not None)
    }


def assigned_fields(cls):
    nodes = ast.walk(ast.parse(textwrap.dedent(inspect.getsource(cls))))
    stores = (node for node in nodes if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store))
    return [node.attr for node in stores if getattr(node.value, "id", "") == "self"]


def described(name, thing):
    """Parameters by dotted name; None for what cannot be called."""
    if not inspect.isclass(thing):
        return {name: parameters(thing) if inspect.isfunction(thing) else None}
    is_made_by_us = dataclasses.is_dataclass(thing) or hasattr(thing, "_fields") or is_ours(thing.__init__)
    names = {name: parameters(thing) if is_made_by_us and not issubclass(thing, enum.Enum) else None}
    for member, value in members(thing).items():
        function = getattr(value, "__func__", getattr(value, "function", value))  # a class method; a kernel
        names[f"{name}.{member}"] = parameters(function) if inspect.isfunction(function) else None
    return names


def python_names():
    names = {}
    for module in map(importlib.import_module, MODULES):
        for name in exported(module):
            names |= described(f"{module.__name__}.{name}", getattr(module, name))
    return names


def commands():
    """Arguments, then flags, in the form of parameters."""
    for module in pkgutil.iter_modules(portfolio.cli.__path__):
        importlib.import_module(f"portfolio.cli.{module.name}")
    group = typer.main.get_command(app)
    return {
        f"portfolio {name}".strip(): [
            [
                spelling,
                "positional only" if each.param_type_name == "argument" else "keyword only",
                REQUIRED if each.required else "optional",
            ]
            for each in sorted(command.params, key=lambda each: each.param_type_name != "argument")
            for spelling in (*each.opts, *each.secondary_opts)
        ]
        for name, command in ({"": group} | group.commands).items()
    }


def sections(annotation):
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        return [annotation]
    return [section for part in typing.get_args(annotation) for section in sections(part)]


def config_keys(section=Config, path="config"):
    """The keys of each section, in the form of parameters."""
    fields = section.model_fields
    keys = {
        path: [
            [key, "keyword only", REQUIRED if field.is_required() else "optional"]
            for key, field in fields.items()
        ]
    }
    for key, field in fields.items():
        for inner in sections(field.annotation):
            keys |= config_keys(inner, f"{path}.{key}")
    return keys


def columns():
    """Of the runs.csv of an experiment that has no run left to do."""
    with tempfile.TemporaryDirectory() as scratch:
        release = shutil.copytree(Path(__file__).with_name("0.1.0"), Path(scratch, "release"))
        portfolio.run(release / "solve.yaml", out=release / "solve")
        return (release / "solve/runs.csv").read_text().splitlines()[0].split(",")


def interface():
    return {"python": python_names(), "commands": commands(), "config": config_keys(), "columns": columns()}


def broken_parameters(then, now):
    """What keeps a call that was valid from meaning the same."""
    places = {name: place for place, (name, *_) in enumerate(now)}
    kept = set()
    for place, (name, kind, default) in enumerate(then):
        if kind == "positional only" or kind.startswith("var"):  # no caller writes its name
            same_kind = (i for i, each in enumerate(now) if each[1] == kind)
            found = next(same_kind, None) if kind.startswith("var") else place if place < len(now) else None
        else:
            found = places.get(name)
        if found is None:
            yield f"{name} is gone"
            continue
        kept.add(found)
        _, new_kind, new_default = now[found]
        if new_kind not in (kind, "positional or keyword") or (kind in POSITIONAL and found != place):
            yield f"{name} has moved"
        if default not in (REQUIRED, new_default):
            yield f"{name} has another default"
    for place, (name, _, default) in enumerate(now):
        if place not in kept and default == REQUIRED:
            yield f"{name} is new and required"


def broken_promises(then, now):
    for part in ("python", "commands", "config"):
        for name, promised in then[part].items():
            if name not in now[part] or (promised is not None and now[part][name] is None):
                yield f"{name} is gone"
            elif promised is not None:
                yield from (f"{name}: {fault}" for fault in broken_parameters(promised, now[part][name]))
    if now["columns"][: len(then["columns"])] != then["columns"]:
        yield "runs.csv does not begin with the columns that it had"


def as_text(record):
    """JSON with a line for each name."""

    def part(content):
        if isinstance(content, list):
            return json.dumps(content)
        lines = (f"  {json.dumps(name)}: {json.dumps(content[name])}" for name in sorted(content))
        return "{\n" + ",\n".join(lines) + "\n}"

    return "{" + ",\n".join(f'"{name}": {part(content)}' for name, content in record.items()) + "}"


if __name__ == "__main__":
    with contextlib.redirect_stdout(sys.stderr):
        record = interface()
    print(as_text(record))
