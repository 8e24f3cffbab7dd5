"""The names, signatures, flags, keys and columns of each release stand. Additions are free."""

import json
from pathlib import Path

import pytest

from tests.released.interface import broken_promises, interface, parameters

RECORDS = sorted(Path(__file__).parent.glob("*/interface.json"))


def test_every_release_has_its_record():
    assert [file.parent for file in RECORDS] == sorted(
        file.parent for file in Path(__file__).parent.glob("*/catalogue.json")
    )


@pytest.mark.parametrize("record", RECORDS, ids=lambda file: file.parent.name)
def test_its_interface_stands(record):
    assert list(broken_promises(json.loads(record.read_text()), interface())) == []


def offering(columns=("a", "b"), **functions):
    python = {name: parameters(function) for name, function in functions.items()}
    return {"python": python, "commands": {}, "config": {}, "columns": list(columns)}


def released(x, y=1, *, z=2): ...


@pytest.mark.parametrize(
    ("later", "faults"),
    [
        (offering(f=lambda x, y=1, new=0, *, newer=0, z=2: 0, g=released, columns="abc"), []),
        (offering(f=lambda x=0, y=1, z=2: 0), []),
        (offering(g=released), ["f is gone"]),
        (offering(f=lambda x, y=1, *, renamed=2: 0), ["f: z is gone"]),
        (offering(f=lambda x, new=0, y=1, *, z=2: 0), ["f: y has moved"]),
        (offering(f=lambda x, *, y=1, z=2: 0), ["f: y has moved"]),
        (offering(f=lambda x, y, *, z=3: 0), ["f: y has another default", "f: z has another default"]),
        (offering(f=lambda x, y=1, *, z=2, new: 0), ["f: new is new and required"]),
        (offering(f=released, columns="ba"), ["runs.csv does not begin with the columns that it had"]),
    ],
)
def test_only_additions_pass(later, faults):
    assert list(broken_promises(offering(f=released), later)) == faults
