"""The argument list of a program: its placeholders, and the files that it names."""

import difflib
import os
import re
import shutil
from collections.abc import Container, Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from portfolio.reading.text import user_path
from portfolio.spec.bundles import Bundle, contents
from portfolio.spec.config import listed
from solver_core import ModelError
from solver_core.errors import unknown
from solver_core.options import Options

PLACEHOLDERS = ("instance", "json", "seed", "time_limit", "backtrack_limit", "memory_limit", "python")
_PLACEHOLDER = re.compile(r"\{([\w-]+)\}")


def _argument_list(value: Any) -> Any:
    if not isinstance(value, list):
        raise ValueError("no shell is used, so expected a list such as [./solver, '{instance}']")
    return value


def _argument(value: Any) -> Any:
    if isinstance(value, dict) and list(value.values()) == [None]:  # {seed} without quotes, to YAML
        value = f"{{{next(iter(value))}}}"
    if isinstance(value, bool):
        return str(value).lower()
    for name in _PLACEHOLDER.findall(value) if isinstance(value, str) else ():
        if name not in PLACEHOLDERS and difflib.get_close_matches(name.lower(), PLACEHOLDERS, cutoff=0.8):
            raise ModelError(unknown("placeholder", name, PLACEHOLDERS))
    return value


class CommandOptions(Options):
    command: Annotated[
        tuple[Annotated[str, BeforeValidator(_argument)], ...],
        BeforeValidator(_argument_list),
        Field(min_length=1),
    ]
    files: Annotated[tuple[str, ...], BeforeValidator(listed)] = ()  # more files and folders that it needs
    cpus: int = Field(1, ge=1)

    def uses(self, placeholder: str) -> bool:
        return any(placeholder in _PLACEHOLDER.findall(argument) for argument in self.command)


def bundle_of(options: CommandOptions, base: Path) -> Bundle | None:
    """The files named by relative paths."""
    program, paths = options.command[0], {}
    if "/" in program and not os.path.isabs(program) and not _PLACEHOLDER.search(program):  # noqa: PTH117
        if not (base / program).is_file():
            raise ModelError(f"there is no program {base / program}", ("command",))
        if (base / program).is_symlink():
            raise ModelError(f"{program} is a link, which cannot travel: give its full path", ("command",))
    for argument in options.command:
        if not os.path.isabs(argument) and os.path.isfile(base / argument):  # noqa: PTH113, PTH117 (any text)
            paths[_travelling_name(argument)] = base / argument
    for position, file in enumerate(options.files):
        if user_path(file).is_absolute() or not (base / user_path(file)).exists():
            raise ModelError(f"expected a file or folder relative to the config: {file}", ("files", position))
        paths[_travelling_name(file)] = base / user_path(file)
    files = contents(paths.items())
    return Bundle(files, str(base.absolute())) if files else None


def missing_program(options: CommandOptions, travelling: Container[str]) -> str | None:
    """Why this machine cannot start it. `travelling` names the files that come with the experiment."""
    program = options.command[0]
    if _PLACEHOLDER.search(program) or shutil.which(program):
        return None
    travels = not Path(program).is_absolute() and _travelling_name(program) in travelling
    return None if travels else f"there is no program {program}"


def filled_in(options: CommandOptions, values: Mapping[str, object], folder: Path) -> list[str]:
    """The arguments of a program that runs in `folder`, among the files that travelled."""
    arguments = []
    for position, argument in enumerate(options.command):
        name = _travelling_name(argument)
        if not os.path.isabs(argument) and os.path.isfile(folder / name):  # noqa: PTH113, PTH117
            arguments.append(f"./{name}" if position == 0 else name)
        else:
            arguments.append(_PLACEHOLDER.sub(lambda match: str(values.get(match[1], match[0])), argument))
    return arguments


def _travelling_name(path: str) -> str:
    """What lies above the config's folder must land inside the program's."""
    return "/".join("__" if part == ".." else part for part in Path(os.path.normpath(user_path(path))).parts)
