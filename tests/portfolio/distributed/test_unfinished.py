"""Folders that are filled in several steps, with made-up rows and no Ray."""

import os
from contextlib import closing, suppress
from itertools import count
from unittest.mock import Mock

import pytest
import typer

from portfolio.cli.run import _conclude
from portfolio.distributed.driver import open_journal, work_for
from portfolio.distributed.submission import log_records
from portfolio.distributed.submission.client import Inbox
from portfolio.distributed.watching import status_of
from portfolio.execution.execute import base_row
from portfolio.execution.shards import keys_of
from portfolio.experiment.plan import load_plan
from portfolio.report.sections import all_tables
from portfolio.report.verdict import verdict
from portfolio.results.journal import Entry, JournalWriter, planned_runs
from portfolio.results.loading import load_results
from portfolio.workflow import Outcome

REPLAY = """\
problem: jobshop
mode: replay
instances: {generate: {count: 2, jobs: 2, machines: 2}}
solvers: {a: {search: cos}, b: {}}
baseline: a
limits: {time: 1}
"""


class Folder:
    """Its runs 0 and 1 share a tree, and so do 2 and 3."""

    def __init__(self, config):
        self.path, self.plan, self._clock = config.parent, load_plan(config), count(1)
        self.runs = [self.plan.run(*run) for run in planned_runs(self.plan.record())]
        self.journal()

    def journal(self):
        return open_journal(self.path, self.plan.record())

    def entry(self, run, tree, status="unknown"):
        fields = {"tree": tree, "status": status, "replayed": True, "time": 1.0, "backtracks": 1}
        return Entry.of(base_row(self.runs[run]) | fields | {"finished_at": next(self._clock)})

    def add(self, *entries):
        with closing(JournalWriter(self.path)) as writer:
            writer.extend(entries)

    def to_do(self):
        keys = keys_of(work_for(self.plan, self.journal(), retry_errors=False).shards)
        return [number for number, run in enumerate(self.runs) if run.key in keys]


@pytest.fixture
def folder(write):
    return Folder(write("replay.yaml", REPLAY))


def test_a_job_that_retries_an_error_replaces_the_whole_replay_and_no_other(folder, capsys):
    folder.add(*(folder.entry(run, "old", "error" if run == 1 else "unknown") for run in range(4)))
    log_records.send_rows([folder.entry(run, "new") for run in range(4)])
    with closing(Inbox(folder.journal(), set(), Mock())) as inbox:  # attached without --retry-errors
        for line in capsys.readouterr().out.splitlines() * 2:
            inbox.take(line)
    assert [row["tree"] for row in load_results(folder.path).rows] == ["new", "new", "old", "old"]
    assert (folder.path / "journal.jsonl").read_text().count('"new"') == 2


def test_rows_of_two_recordings_are_a_fault_until_they_are_done_again(folder):
    folder.add(*map(folder.entry, range(4), "xxyz"))
    results = load_results(folder.path)
    (fault,) = results.faults
    assert fault.startswith(f"{folder.runs[2].instance}: with seed 1, the solvers replayed different trees")
    assert status_of(folder.path).faults == verdict(results.comparison).contradictions == [fault]
    assert folder.to_do() == [2, 3]
    folder.add(folder.entry(2, "w"), folder.entry(3, "w"))
    assert (folder.to_do(), load_results(folder.path).faults) == ([], [])


def test_each_table_of_an_unfinished_experiment_says_so(folder):
    folder.add(folder.entry(0, "x"), folder.entry(1, "x"))
    tables = all_tables(load_results(folder.path).comparison)
    assert {"Only 2 of the 4 planned runs are done." in table.caption for table in tables} == {True}


def test_tables_that_are_older_than_the_journal_are_pointed_out(folder, write, capsys):
    def words():
        with suppress(typer.Exit):
            _conclude(Outcome(folder.path, Mock(rows=[], faults=[]), False), "")
        return "not written yet" in status_of(
            folder.path
        ).detail, "earlier results" in capsys.readouterr().err

    folder.add(*map(folder.entry, range(4), "xxyy"))
    assert words() == (True, False)
    tables = write("runs.csv", ""), write("tables/scores.csv", "")
    assert words() == (False, False)
    for path in tables:
        os.utime(path, (0, 0))
    assert words() == (True, True)
