"""The MkDocs hook that writes the reference pages from the code. They exist only in the built site."""

import ast
import importlib
import inspect
import json
import pkgutil
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import typer
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files
from pydantic import BaseModel
from pydantic.fields import FieldInfo

import portfolio
from portfolio import cli
from portfolio.cli.app import app
from portfolio.report.catalogue import catalogue_markdown
from portfolio.spec import config as schema
from solver_core.model.constraint import Constraint

COMMANDS = """\
# Commands

Look up a command's options here, or with `portfolio COMMAND --help`.

```sh
portfolio solve --problem jobshop --generate jobs=8 --search lns --time-limit 5
```

| Exit code | Meaning |
|---|---|
| 0 | The command is done. |
| 1 | A run ended in `error` or `invalid`, results conflict, or the runner or a download failed. |
| 2 | The input was bad, and nothing was run. |
| 130 | The command was interrupted. |
"""
CONFIG_KEYS = """\
# Config keys

Look up a key of an experiment's YAML file here. [Write a config](../how-to/configs.md) has a full example.
"""
CONFIG_SECTIONS: dict[str, type[BaseModel]] = {
    "The top level": schema.Config,
    "An entry of `instances`": schema.Source,
    "An entry of `solvers`": schema.SolverConfig,
    "`grid`": schema.Grid,
    "`limits`": schema.Limits,
    "`replay`": schema.ReplayOptions,
}
# Each page's public module, and the page that shows it in use.
API_PAGES = {
    "api": ("portfolio", "[Use it from Python](../how-to/python.md)"),
    "api-modelling": ("solver_core", "[Build a model](../how-to/modelling.md)"),
    "api-plugins": ("portfolio.plugin", "[Write a plug-in](../how-to/extending.md)"),
}


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for name, text in reference_pages().items():
        files.append(File.generated(config, f"reference/{name}.md", content=text))
    return files


def reference_pages() -> dict[str, str]:
    return {
        "commands": "\n".join([COMMANDS, *_commands()]),
        "config-keys": "\n".join([CONFIG_KEYS, *_config_sections()]),
        "catalogue": catalogue_markdown(portfolio.catalogue()),
        **{name: _api_page(*about) for name, about in API_PAGES.items()},
    }


def _table(what: str, rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {what} | Default | Meaning |", "|---|---|---|"]
    for name, default, meaning in rows:
        if not meaning:
            raise PluginError(f"{what.lower()} {name} has no description in the code")
        lines.append(f"| `{name}` | {default} | {' '.join(meaning.split())} |")
    return "\n".join(lines) + "\n"


def _commands() -> Iterator[str]:
    for module in pkgutil.iter_modules(cli.__path__):
        importlib.import_module(f"{cli.__name__}.{module.name}")
    group: Any = typer.main.get_command(app)
    for name, command in sorted(group.commands.items()):
        yield f"## `{name}`\n\n{command.help}\n"
        yield _table("Option", map(_option, command.params))


def _option(parameter: Any) -> tuple[str, str, str]:
    name = parameter.name.upper() if parameter.param_type_name == "argument" else parameter.opts[0]
    default = "required" if parameter.required else f"`{parameter.default}`" if parameter.default else ""
    return name, default, (parameter.help or "").replace("<", "&lt;")


def _config_sections() -> Iterator[str]:
    for heading, model in CONFIG_SECTIONS.items():
        yield f"## {heading}\n\n{model.__doc__ or ''}\n"
        meanings, fields = _field_docstrings(model), model.model_fields
        yield _table("Key", ((key, _default(fields[key]), meanings.get(key, "")) for key in fields))


def _field_docstrings(model: type[BaseModel]) -> dict[str, str]:
    body = next(node.body for node in ast.parse(inspect.getsource(model)).body if hasattr(node, "body"))
    return {
        ast.unparse(field.target): ast.literal_eval(below.value)
        for field, below in pairwise(body)
        if isinstance(field, ast.AnnAssign) and isinstance(below, ast.Expr)
    }


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    if isinstance(value, BaseModel):
        value = value.model_dump(exclude_none=True)
    return "" if value in (None, (), {}) else f"`{json.dumps(value)}`"


def _api_page(path: str, guide: str) -> str:
    module = importlib.import_module(path)
    constants = [name for name in module.__all__ if isinstance(getattr(module, name), int)]
    parts = [f"# `{path}`\n\nLook up the names that `{path}` exports here. {guide} has examples.\n"]
    if constants:  # mkdocstrings cannot find one that is assigned by unpacking
        parts.append(f"Its constants are {', '.join(f'`{name}`' for name in constants)}.\n")
    parts += [
        _api_entry(path, name, getattr(module, name)) for name in module.__all__ if name not in constants
    ]
    return "\n".join(parts)


def _api_entry(path: str, name: str, exported: object) -> str:
    """A modeller only constructs a constraint, so its members are left out."""
    is_constraint = inspect.isclass(exported) and Constraint in exported.__mro__[1:]
    return f"::: {path}.{name}\n" + ("    options: {members: false}\n" if is_constraint else "")
