from contextlib import closing

import pytest

from portfolio import InputError
from portfolio.experiment.plan import load_plan
from portfolio.results.folders import result_folder
from portfolio.results.journal import Entry, JournalWriter, entries_after, planned_runs, read_journal
from tests.portfolio.samples import SHOP


def append(folder, *keys):
    with closing(JournalWriter(folder)) as writer:
        for key in keys:
            writer.append("run", {"key": key})


def test_a_line_torn_anywhere_loses_only_itself(tmp_path):
    append(tmp_path, "a", "b")
    path = tmp_path / "journal.jsonl"
    whole = path.read_bytes()
    for length in range(len(whole)):
        path.write_bytes(whole[:length])
        kept = ["a"] * (whole[:length].count(b"\n") == 2)
        assert list(read_journal(tmp_path).rows) == kept
        append(tmp_path, "c")
        assert list(read_journal(tmp_path).rows) == [*kept, "c"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version":1', '"version":99', ":1: .* version 99"),
        ("portfolio-", "", ":1: .* not a portfolio"),
        ('"a"}', '"a', ":2: .* damaged"),
    ],
)
def test_a_journal_that_cannot_be_trusted_is_refused(tmp_path, old, new, message):
    append(tmp_path, "a", "b")
    path = tmp_path / "journal.jsonl"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_journal(tmp_path)


def test_run_keys_stay_what_stored_journals_hold(write):
    write("tiny", SHOP)
    config = "problem: jobshop\ninstances: tiny\nlimits: {time: 1}\n"
    config += "solvers: {a: {propagators: vilim, search: cos}}"
    assert [key for key, *_ in planned_runs(load_plan(write("c.yaml", config)).record())] == [
        "5dafeb46bb3d14eb6226fc8a"
    ]


def test_a_name_cannot_leave_the_results_folder():
    assert result_folder("../../up", None).parts == ("results", "_.._up")


def test_a_line_that_is_completed_during_the_reading_is_left_for_later(tmp_path):
    first, second = (Entry.of({"key": key, "status": "optimal"}) for key in "ab")
    JournalWriter(tmp_path).close()
    with (tmp_path / "journal.jsonl").open("ab", buffering=0) as file:
        file.write(first.line + second.line[:9])
        reading = entries_after(tmp_path, 0)
        assert next(reading) == first
        file.write(second.line[9:])
    assert list(reading) == []
    assert list(entries_after(tmp_path, 0)) == [first, second]
