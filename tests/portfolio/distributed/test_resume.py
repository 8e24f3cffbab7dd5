"""Which runs a changed config makes necessary."""

from contextlib import closing

import pytest

from portfolio.distributed.driver import open_journal, work_for
from portfolio.execution.shards import keys_of
from portfolio.experiment.plan import load_plan
from portfolio.results.journal import JournalWriter, planned_runs
from tests.portfolio.distributed.support import stunt, write_config
from tests.portfolio.samples import SHOP


@pytest.fixture
def redo(tmp_path, write):
    """Pretends to do the missing runs of a config, and returns them."""
    write("one", SHOP)
    write("two", "1 1\n0 5\n")
    write("three", "1 1\n0 6\n")
    known = {"plain": {}, "other": {"search": "static"}, "stunt": stunt("sleep", tmp_path)}

    def redo(solvers="plain stunt", instances="one two", seeds=(1,), edit="", retry=False, ends=None):
        chosen = {name: known[name] for name in solvers.split()}
        config = write_config(tmp_path, chosen, instances=instances.split(), seeds=list(seeds))
        write("stunts.py", (tmp_path / "stunts.py").read_text() + edit)
        plan = load_plan(config)
        keys = keys_of(work_for(plan, open_journal(tmp_path, plan.record()), retry).shards)
        runs = {f"{i} {s} {seed}": key for key, i, s, seed in planned_runs(plan.record()) if key in keys}
        with closing(JournalWriter(tmp_path)) as writer:
            for name, key in runs.items():
                writer.append("run", {"key": key, "status": "optimal"} | (ends or {}).get(name, {}))
        return set(runs)

    assert len(redo()) == 4
    return redo


def test_reordering_runs_nothing(redo):
    assert redo("stunt plain", "two one") == set()


def test_an_addition_runs_only_itself(redo):
    assert redo(seeds=(2, 1)) == {"one plain 2", "one stunt 2", "two plain 2", "two stunt 2"}
    assert redo(instances="three one two") == {"three plain 1", "three stunt 1"}
    assert redo("other plain stunt") == {"one other 1", "two other 1"}


def test_a_change_reruns_what_it_touches(redo, write):
    write("two", "1 1\n0 7\n")
    assert redo() == {"two plain 1", "two stunt 1"}
    assert redo(edit="FACTOR = 2\n") == {"one stunt 1", "two stunt 1"}


def test_failures_are_run_again_only_on_request(redo):
    ends = {
        "one plain 2": {"status": "error"},
        "one stunt 2": {"status": "memory-out"},
        "two plain 2": {"status": "feasible", "stopped": "time"},
        "two stunt 2": {"status": "unknown"},
    }
    redo(seeds=(1, 2), ends=ends)
    assert redo(seeds=(1, 2)) == set()
    assert redo(seeds=(1, 2), retry=True) == ends.keys() - {"two stunt 2"}
    assert redo(seeds=(1, 2), retry=True) == set()
