import bz2
import gzip
import lzma

import pytest

from portfolio import InputError
from portfolio.experiment.plan import load_plan
from portfolio.reading.text import read_text
from tests.portfolio.samples import SHOP

pytestmark = pytest.mark.parametrize(
    ("suffix", "pack"), [(".gz", gzip.compress), (".xz", lzma.compress), (".bz2", bz2.compress)]
)


def test_the_content_decides(write, suffix, pack):
    assert read_text(write("unmarked", pack("é\r\n".encode("utf-16")))) == "é\n"
    assert read_text(write("joined" + suffix, pack(b"1\n") + pack(b"2\n"))) == "1\n2\n"
    assert read_text(write("unpacked" + suffix, "BZh9")) == "BZh9"


def test_the_limit_applies_to_what_comes_out(write, suffix, pack):
    path = write("large" + suffix, pack(b" " * (2**20 + 1)))
    assert len(read_text(path, 2**20 + 1)) == 2**20 + 1
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        read_text(path, 2**20)


def test_a_damaged_file_is_refused(write, suffix, pack):
    packed = pack(SHOP.encode())
    for damaged in (packed[:-3], packed[:30] + bytes([packed[30] ^ 255]) + packed[31:]):
        with pytest.raises(InputError, match="damaged or truncated"):
            read_text(write("damaged" + suffix, damaged))


@pytest.mark.parametrize("source", ["jobshop/ft/*.txt", "jobshop/ft", "{set: jobshop/ft, match: ['*.txt']}"])
def test_names_patterns_and_bounds_are_those_of_plain_files(
    write, tmp_path, monkeypatch, suffix, pack, source
):
    monkeypatch.setenv("PORTFOLIO_DATA", str(tmp_path))
    for name in ("ft06.txt", "ft10.txt", "README.txt"):
        write(f"jobshop/ft/{name}{suffix}", pack(SHOP.encode()))
    write("jobshop/ft/ft10.txt", SHOP)
    config = f"problem: jobshop\ninstances: [{source}]\nsolvers: {{s: {{}}}}"
    plan = load_plan(write("trial.yaml" + suffix, pack(config.encode())))
    assert [(each.name, each.bounds.upper) for each in plan.instances] == [("ft06", 55), ("ft10", 930)]
