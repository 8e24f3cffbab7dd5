"""Writing JSON instances, and reading the formats that are this project's own."""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

from portfolio.reading.json_values import JsonValue, read_json

VERSION = 1


def write_json(**members: Any) -> str:
    """A line for each member."""
    return "{\n" + ",\n".join(f'  "{key}": {json.dumps(value)}' for key, value in members.items()) + "\n}\n"


def read_versioned(text: str, path: Path, keys: Collection[str]) -> JsonValue:
    document = read_json(text, path)
    if document["version"].whole() != VERSION:
        raise document["version"].error(f"only version {VERSION} of this format is known")
    document.allow_only(["version", *keys])
    return document
