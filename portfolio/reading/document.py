"""A YAML file that remembers on which line each value stood."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

import yaml

from portfolio.errors import InputError
from portfolio.reading.text import UNREADABLE, read_text, unreadable
from portfolio.reading.yaml_loader import Loader
from solver_core.errors import ModelError
from solver_core.options import field_name

MAX_BYTES = 4 * 2**20

Where = tuple[str | int, ...]


_DOUBTFUL = "\U0010fffd"  # what YAML sees in place of UNREADABLE, which it would refuse even in a comment
_UNQUOTED_PATTERN = re.compile(r"[-:,\[]\s*\*[^\w]")


def parse_value(text: str) -> Any:
    """One value outside any file. Raises a ValueError."""
    try:
        return Loader(text).get_single_data()
    except yaml.YAMLError as error:
        raise ValueError(error) from None


class Document:
    def __init__(self, path: Path, text: str | None = None) -> None:
        """A config is read here. An instance comes with its `text`."""
        self.path, what = path, "config" if text is None else "file"
        text = read_text(path, MAX_BYTES, lenient=True) if text is None else text
        text = text.replace(UNREADABLE, _DOUBTFUL).expandtabs(8)  # YAML itself refuses tabs
        try:
            loader = Loader(text)
            self._root = loader.get_single_node()
            if self._root is None:
                raise InputError(f"the {what} is empty", path, 1)
            if _DOUBTFUL in text:
                self._refuse_unreadable(self._root)
            self.data = loader.construct_document(self._root)
        except yaml.MarkedYAMLError as error:
            raise self._explained(error, text.split("\n")) from None

    def _explained(self, error: yaml.MarkedYAMLError, lines: list[str]) -> InputError:
        line = min(error.problem_mark.line + 1 if error.problem_mark else 1, len(lines))
        opened = f" ({error.context} at line {error.context_mark.line + 1})" if error.context_mark else ""
        hint = (
            "; a pattern that starts with * needs quotes" if _UNQUOTED_PATTERN.search(lines[line - 1]) else ""
        )
        return InputError(f"{error.problem}{opened}{hint}", self.path, line)

    def _refuse_unreadable(self, node: Any) -> None:
        if not isinstance(node, yaml.ScalarNode):
            for child in chain(*node.value) if isinstance(node, yaml.MappingNode) else node.value:
                self._refuse_unreadable(child)
        elif _DOUBTFUL in node.value:
            remedy = ", or name the code page in its first line, as in `# encoding: cp1251`"
            raise unreadable(self.path, node.start_mark.line + 1, remedy)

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
