from portfolio.distributed.collector import Collector, briefing
from portfolio.execution.shards import ABANDON_AFTER, Dispatcher, Ticket
from portfolio.results.journal import Entry, JournalWriter
from tests.portfolio.distributed.support import journal_rows


def shards(*texts):
    """Each letter is a job."""
    return [[Ticket((key,), 1, b"", 0) for key in text] for text in texts]


def letters(loan):
    return "".join(ticket.keys[0] for ticket in loan)


def do(dispatcher, worker, count):
    loan = letters(dispatcher.lend(worker, count))
    dispatcher.missing -= set(loan)
    return loan


def test_a_shard_is_split_only_for_an_idle_worker():
    dispatcher = Dispatcher(shards("abcdefg", "x", "y"))
    assert letters(dispatcher.lend(0, 2)) == "ab"
    dispatcher.missing.remove("a")
    assert [do(dispatcher, 1, 1) for _ in range(2)] == ["x", "y"]
    assert do(dispatcher, 0, 1) == "b"
    assert do(dispatcher, 1, 9) == "ef"
    assert [do(dispatcher, 0, 9) for _ in range(4)] == ["c", "d", "g", ""]


def test_jobs_behind_a_long_run_go_to_others():
    dispatcher = Dispatcher(shards("abc", "x"))
    assert letters(dispatcher.lend(0, 3)) == "abc"
    dispatcher.recall(0, keep="a")
    assert sorted("".join(do(dispatcher, 1, 1) for _ in range(5))) == ["b", "c", "x"]
    assert dispatcher.missing == {"a"}


def test_only_the_job_that_keeps_killing_workers_is_given_up():
    dispatcher, worker = Dispatcher(shards("abcdefgh", "xyz")), 0
    while dispatcher.missing:
        loan = letters(dispatcher.lend(worker, 5))
        if "c" in loan:
            dispatcher.dismiss(worker)
            worker += 1
        else:
            dispatcher.missing -= set(loan)
    assert (dispatcher.abandoned, worker) == (["c"], ABANDON_AFTER)


def test_a_restarted_collector_neither_repeats_a_row_nor_lends_its_run(tmp_path):
    def entries(keys):
        return [Entry.of({"key": key, "status": "optimal"}) for key in keys]

    JournalWriter(tmp_path).close()
    with briefing(tmp_path, shards("abc")) as arguments:
        first = Collector(*arguments)
        first.exchange(entries("aa"), 0, 1)
        first.close()
        second = Collector(*arguments)
    assert letters(second.exchange(entries("ab"), 0, 9)) == "c"
    assert second.exchange(entries("bc"), 1, 9) is None
    assert second.progress([]).statuses == {"optimal": 3}
    second.close()
    assert [row["key"] for row in journal_rows(tmp_path)] == ["a", "b", "c"]
