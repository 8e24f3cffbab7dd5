import io
import json
import struct
import zlib
from random import Random

import numpy as np
import pytest

from solver_core import ModelError
from solver_core.replay.tree import Tree, TreeWriter
from tests.solver_core.replay.support import WEAK, counts, record, replay
from tests.solver_core.schedules import job_shop


def content(tree):
    tree.file.seek(0)
    return tree.file.read()


@pytest.mark.parametrize("search", ["static", "set-times", "lns"])
def test_a_tree_is_compact_and_replays_from_its_bytes(search):
    recorded, tree = record(job_shop(10), 12_000, propagators=WEAK, search=search)
    assert tree.summary.records > 2 * 8192
    assert len(content(tree)) == tree.size <= 16 * recorded.nodes
    shared = Tree(io.BytesIO(content(tree)))
    assert counts(replay(job_shop(10), shared, propagators=WEAK)[0]) == counts(recorded)


def test_a_tree_goes_to_disk_only_beyond_its_budget():
    small, large = (record(job_shop(8), 9000, propagators=WEAK, memory=size)[1] for size in (500, 10**6))
    assert small.file.name is not None
    assert large.file.name is None
    assert small.summary.digest == large.summary.digest


def test_the_file_is_as_the_manual_says():
    recorded, tree = record(job_shop(4), search="static")
    header, _, rest = content(tree).partition(b"\n")
    assert json.loads(header) == {"format": "portfolio-tree", "version": 1}
    count, length = struct.unpack_from("<II", rest)
    planes = zlib.decompress(rest[8 : 8 + length])
    records = [struct.unpack("<qq", planes[i::count]) for i in range(count)]
    outcomes = [head & 15 for head, _ in records]
    assert sum(outcome >= 2 for outcome in outcomes) == recorded.nodes
    assert sum(outcome >= 3 for outcome in outcomes) == recorded.backtracks
    assert outcomes.count(5) == recorded.solutions
    # The root; then, on level 1, the first variable equals 0.
    assert records[:2] == [(12 << 4 | 2, 0), (1 << 36 | 2, 0)]
    assert struct.unpack_from("<I", rest, 8 + length) == (0,)
    assert json.loads(zlib.decompress(rest[16 + length :]))["nodes"] == recorded.nodes


def test_any_cut_or_changed_byte_is_refused_or_harmless():
    tree = record(job_shop(4), search="static")[1]
    whole, random, harmless = content(tree), Random(1), 0
    for position in range(len(whole)):
        with pytest.raises(ModelError):
            Tree(io.BytesIO(whole[:position]))
        changed = bytearray(whole)
        changed[position] ^= 1 << random.randrange(8)
        try:
            assert Tree(io.BytesIO(changed)).summary == tree.summary
            harmless += 1
        except ModelError:
            pass
    assert harmless < 10


def test_a_later_version_asks_for_an_upgrade():
    with pytest.raises(ModelError, match=r"version 2.*upgrade"):
        Tree(io.BytesIO(b'{"format": "portfolio-tree", "version": 2}\n'))


@pytest.mark.parametrize(
    "words", [(5000 << 8 | 2, 0), (1000 << 36 | 2, 0), (-1, 0), (9, 0), (2, 2**63 - 1), (2, -(2**63))]
)
def test_records_out_of_range_never_reach_a_kernel(words):
    writer = TreeWriter()
    writer.write(np.array(words))
    tree = writer.finish(record(job_shop(3))[1].summary)
    with pytest.raises(ModelError, match="out of range"):
        replay(job_shop(3), tree)


def test_a_tree_fits_one_model():
    with pytest.raises(ModelError, match="another model"):
        replay(job_shop(3, seed=2), record(job_shop(3))[1])
