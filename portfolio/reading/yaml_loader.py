"""YAML as people mean it, within limits that stop a small file from standing for a huge one."""

import re
from typing import Any

import yaml
from yaml.composer import Composer
from yaml.constructor import SafeConstructor
from yaml.resolver import BaseResolver

MAX_DEPTH = 32
MAX_VALUES = 250_000  # with every alias written out

_Parser: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)  # ten times faster, where PyYAML has it


def _refuse(problem: str, mark: Any) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(None, None, problem, mark)


class Loader(Composer, SafeConstructor, BaseResolver):
    """`no`, `010` and `1:30` are not False, 8 and 90, and a key given twice is an error."""

    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012 (PyYAML's own attribute)

    def __init__(self, text: str) -> None:
        if odd := yaml.reader.Reader.NON_PRINTABLE.search(text):
            mark = yaml.Mark("", 0, text.count("\n", 0, odd.start()), 0, None, 0)
            raise _refuse(f"the character U+{ord(odd[0]):04X} is not allowed", mark)
        parser = _Parser(text)
        self.check_event, self.peek_event, self.get_event = (
            parser.check_event,
            parser.peek_event,
            parser.get_event,
        )
        for base in (Composer, SafeConstructor, BaseResolver):
            base.__init__(self)
        self._depth = self._deepest = self._values = 0
        self._extents: dict[str, tuple[int, int]] = {}  # the values and the levels under each anchor

    def compose_node(self, parent: Any, index: Any) -> Any:
        event = self.peek_event()
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._extents:
                problem = f"*{event.anchor} refers to nothing before it"
                raise _refuse(problem, event.start_mark)
            self._count(*self._extents[event.anchor], event.start_mark)
            return super().compose_node(parent, index)
        if event.tag not in (None, "!", self.DEFAULT_SCALAR_TAG):
            raise _refuse(f"the tag {event.tag} is not supported", event.start_mark)
        values_before, deepest_before, self._deepest = self._values, self._deepest, 0
        self._count(1, 1, event.start_mark)
        self._depth += 1
        node = super().compose_node(parent, index)
        self._depth -= 1
        if event.anchor:
            self._extents[event.anchor] = self._values - values_before, self._deepest - self._depth
        self._deepest = max(self._deepest, deepest_before)
        if isinstance(node, yaml.MappingNode):
            self._settle_keys(node)
        return node

    def _count(self, values: int, levels: int, mark: Any) -> None:
        self._values, self._deepest = self._values + values, max(self._deepest, self._depth + levels)
        if self._deepest > MAX_DEPTH:
            raise _refuse(f"this is nested deeper than the limit of {MAX_DEPTH} levels", mark)
        if self._values > MAX_VALUES:
            raise _refuse(
                f"with its aliases written out, this is over the limit of {MAX_VALUES:,} values", mark
            )

    def _settle_keys(self, mapping: yaml.MappingNode) -> None:
        """Every key is text, and stands once."""
        seen = set()
        for key, _ in mapping.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise _refuse(f"the key {key.value!r} is given twice", key.start_mark)
                seen.add(key.value)
                if not key.tag.endswith(":merge"):
                    key.tag = self.DEFAULT_SCALAR_TAG


for _tag, _pattern in {
    "null": r"~|null|",
    "bool": r"true|false",
    "int": r"[-+]?(0|[1-9][0-9_]{0,40})",
    "float": r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=e))(e[-+]?[0-9]+)?",
    "merge": "<<",
}.items():
    Loader.add_implicit_resolver(
        f"tag:yaml.org,2002:{_tag}", re.compile(rf"(?:{_pattern})\Z", re.I | re.A), None
    )
