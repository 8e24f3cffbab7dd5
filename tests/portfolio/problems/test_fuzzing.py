"""Whatever a file holds, it is read or refused by line. Every registered problem's reader is tried."""

import os
import re
from contextlib import suppress
from random import Random

import pytest

from portfolio import InputError
from portfolio.experiment.instances import Library, generated
from portfolio.experiment.plan import load_plan
from portfolio.problems.base import PROBLEMS, Problem
from portfolio.public.sets import known_origins
from solver_core import ModelError
from tests.portfolio.samples import COLLECTION, CONFIG, MINIZINC, PATTERSON, PSPLIB, SAVED_AS, TAILLARD

CASES = int(os.environ.get("PORTFOLIO_FUZZ_CASES", "150"))
# MiniZinc models are neither generated nor written here. The FlatZinc reader has a fuzzer of its own.
READERS = [each.name for each in PROBLEMS if type(each).read is not Problem.read and each.name != "minizinc"]
SAMPLES = {"jobshop": [TAILLARD, COLLECTION], "rcpsp": [PSPLIB, MINIZINC]}
ODD_WORDS = [
    *[
        "",
        "0",
        "1",
        "2",
        "-1",
        "99",
        "1.5",
        "1e9",
        "1e999",
        "nan",
        "999999",
        str(10**12),
        "9" * 25,
        "9" * 5000,
    ],
    *[
        "x",
        "²",
        "٣",
        "null",
        "true",
        "[]",
        "{}",
        "[[1]]",
        '""',
        "\n",
        "\x0b",
        "\x00",
        "*a",
        "&a",
        "!!set",
        "<<",
    ],
    *"[]{}|;:,=#\"'\\/",
]


def mutated(text, random):
    """Most mutations fall near the start, where the sizes are."""
    parts = re.findall(r"[\w.]+|\s+|." if random.random() < 0.7 else r".*\n|.+", text)
    for _ in range(random.choice([1, 1, 2, 4])):
        here, there = int(len(parts) * random.random() ** random.choice([1, 4])), random.randrange(len(parts))
        change = random.choice(["odd", "odd", "odd", "copy", "insert", "drop", "cut"])
        if change == "cut":
            del parts[here + 1 :]
        elif change == "insert":
            parts.insert(here, parts[there])
        else:
            parts[here] = {"odd": random.choice(ODD_WORDS), "copy": parts[there], "drop": ""}[change]
    content = bytearray("".join(parts).encode())
    if content and random.random() < 0.1:
        content[random.randrange(len(content))] = random.randrange(256)
    return bytes(content)


def read_or_refused(read, path, text, cases):
    """The share of mutations that are refused."""
    refused = 0
    for case in range(cases):
        path.write_bytes(mutated(text, Random(case)))
        try:
            read(path)
        except InputError as error:
            refused += 1
            assert error.path == path and 1 <= (error.line or 0) <= len(path.read_bytes().splitlines()) + 1, (
                error
            )
            assert len(str(error)) < 2000
    return refused / cases


def written(name):
    return PROBLEMS[name].write(generated(PROBLEMS[name], {})[0].data)


def reader_of(name):
    problem = PROBLEMS[name]

    def read(path):
        for instance in Library(problem).from_file(path):
            hash(instance.data)
            if path.stat().st_size < 1000:
                with suppress(ModelError):
                    problem.formulate(instance.data, problem.model_options())

    return read


@pytest.mark.parametrize("name", READERS)
def test_a_damaged_instance_is_read_or_refused_by_line(tmp_path, name):
    for text in [written(name), *SAMPLES.get(name, [])]:
        assert read_or_refused(reader_of(name), tmp_path / "damaged", text, CASES) > 0.3


@pytest.mark.parametrize(
    "name", sorted({each.set for each in known_origins() if each.set.split("/")[0] in READERS})
)
def test_a_damaged_public_file_is_read_or_refused_by_line(tmp_path, public, name):
    files = sorted((public / name).glob("[!.]*"), key=lambda file: (file.stat().st_size, file.name))
    if not files:
        pytest.skip(f"needs the set {name}")
    text = files[0].read_text("latin-1")
    assert read_or_refused(reader_of(name.split("/")[0]), tmp_path / "damaged", text, CASES // 5) > 0


@pytest.mark.parametrize("name", READERS)
def test_every_reader_ignores_how_a_file_was_saved(write, name):
    text, library = written(name), Library(PROBLEMS[name])
    for save in SAVED_AS.values():
        assert library.one(write("saved", save(text))).data == generated(PROBLEMS[name], {})[0].data


@pytest.mark.parametrize("name", READERS)
def test_every_reader_refuses_a_file_cut_at_half(write, name):
    text = written(name)
    with pytest.raises(InputError, match=r"cut:\d+: "):
        Library(PROBLEMS[name]).from_file(write("cut", text[: len(text) // 2]))


def test_a_damaged_config_is_read_or_refused_by_line(write):
    write("tiny.rcp", PATTERSON)
    extras = "model: {}\ngrid: {propagators: {a: &a [overload], b: *a}, searches: [cos, {name: lns}]}\n"
    text = CONFIG.replace("{count: 2, tasks: 5}", "{}") + extras
    assert read_or_refused(load_plan, write("damaged.yaml", ""), text, 3 * CASES) > 0.5
