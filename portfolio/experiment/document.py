"""A YAML file that remembers on which line each value stood."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml

from portfolio.errors import InputError
from portfolio.text import read_text
from solver_core.errors import ModelError
from solver_core.options import field_name

MAX_BYTES = 4 * 2**20

Where = tuple[str | int, ...]


class _Loader(yaml.SafeLoader):
    """Reads plain values as people mean them: `no`, `010` and `1:30` are not False, 8 and 90."""

    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012 (PyYAML's own attribute)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(
                        None, None, f"the key {key.value!r} is given twice", key.start_mark
                    )
                seen.add(key.value)
                if not key.tag.endswith(":merge"):
                    key.tag = self.DEFAULT_SCALAR_TAG
        return super().construct_mapping(node, deep)


for _tag, _pattern in {
    "null": r"~|null|",
    "bool": r"true|false",
    "int": r"[-+]?(0|[1-9][0-9_]{0,40})",
    "float": r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=e))(e[-+]?[0-9]+)?",
    "merge": "<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(rf"(?:{_pattern})\Z", re.I), None)


def parse_value(text: str) -> Any:
    """One value outside any file. Raises a ValueError."""
    try:
        return yaml.load(text, _Loader)
    except yaml.YAMLError as error:
        raise ValueError(error) from None


class Document:
    def __init__(self, path: Path) -> None:
        self.path = path
        text = read_text(path, MAX_BYTES).expandtabs(8)  # YAML itself refuses tabs
        try:
            loader = _Loader(text)
            self._root = loader.get_single_node()
            self.data = self._root and loader.construct_document(self._root)
        except yaml.MarkedYAMLError as error:
            mark = error.problem_mark
            opened = f" ({error.context} at line {error.context_mark.line + 1})" if error.context_mark else ""
            raise InputError(f"{error.problem}{opened}", path, mark.line + 1 if mark else None) from None
        except yaml.reader.ReaderError as error:
            raise InputError(error.reason, path, text.count("\n", 0, error.position) + 1) from None
        except (RecursionError, ValueError) as error:
            raise InputError(f"cannot be read as YAML: {error}", path) from None
        if self._root is None:
            raise InputError("the config is empty", path, 1)

    @contextmanager
    def blame(self, *where: str | int) -> Iterator[None]:
        """Turn an error about the value at this place into one that names its line."""
        try:
            yield
        except ModelError as error:
            raise InputError(str(error), self.path, self._line((*where, *error.where))) from None
        except InputError as error:
            if error.line:
                raise
            raise InputError(str(error), self.path, self._line(where)) from None

    def _line(self, where: Where) -> int:
        """Of the value, or of the nearest enclosing one that is in the file."""
        node: Any = self._root
        line = node.start_mark.line
        for step in where:
            if isinstance(node, yaml.SequenceNode) and isinstance(step, int) and step < len(node.value):
                node = node.value[step]
                line = node.start_mark.line
            elif isinstance(node, yaml.MappingNode):
                for key, value in node.value:
                    if field_name(key.value) == field_name(step):
                        node, line = value, key.start_mark.line
                        break
        return line + 1
