"""Planning files: YAML whose values are numbers, lists and tables."""

import math
import textwrap
from pathlib import Path
from typing import Any, TypeVar

import yaml

from portfolio.errors import InputError
from portfolio.problems.industrial.planning.records import Plan
from portfolio.reading.document import Document

END = "..."  # YAML's own end of a document
WIDTH = 110

SomePlan = TypeVar("SomePlan", bound=Plan)


def read_plan(schema: type[SomePlan], text: str, path: Path) -> SomePlan:
    document = Document(path, text)
    lines = [(number, line.partition("#")[0].strip()) for number, line in enumerate(text.split("\n"), 1)]
    number, last = [each for each in lines if each[1]][-1]
    if last != END:  # cut after any line, the file would still be YAML
        raise InputError(f"the file may be cut short: its last line must be `{END}`", path, number)
    with document.blame():
        return schema.parse(document.data)


def write_plan(plan: Plan) -> str:
    """A line for each record of a table. Other values hold no text, so they can be wrapped anywhere."""
    lines = []
    for key, value in plan.model_dump(mode="json", exclude_none=True).items():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            lines += [f"{key}:", *(f"  - {_inline(record)}" for record in value)]
        else:
            lines += textwrap.wrap(
                f"{key}: {_inline(value)}", WIDTH, subsequent_indent="  ", break_on_hyphens=False
            )
    return "\n".join([*lines, END, ""])


def _inline(value: Any) -> str:
    text = yaml.safe_dump([value], default_flow_style=True, sort_keys=False, width=math.inf)
    return text.strip()[1:-1]
