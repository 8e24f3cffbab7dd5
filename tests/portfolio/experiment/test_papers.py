"""Each of the papers' experiments runs as a tiny pilot, and yields its rows of the findings."""

import pytest

from benchmarks.paper_claims import CLAIMS, FIGURES
from benchmarks.papers import CONFIGS, lines
from portfolio.execution.job_grouping import jobs_for, runs_to_do
from portfolio.execution.observer import Observer
from portfolio.experiment.pilot import load_pilot
from portfolio.results.journal import JournalWriter
from portfolio.results.loading import load_results

NAMES = sorted(path.stem for path in CONFIGS.glob("*.yaml"))


def test_every_claim_has_its_experiment():
    assert {*CLAIMS, *FIGURES} <= set(NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_a_tiny_pilot(name, tmp_path, request):
    config = tmp_path / f"{name}.yaml"
    # One call of a rule takes seconds on the largest alldiffprec instances, whatever the limit.
    config.write_text((CONFIGS / config.name).read_text().replace("size: [50, 100, 150, 200]", "size: 20"))
    if "set:" in config.read_text():
        request.getfixturevalue("public")
    plan = load_pilot(config, 1e-5, instances=1)
    journal, record = JournalWriter(tmp_path), plan.record()
    journal.append("plan", record)
    for job in jobs_for(plan, [plan.run(*run) for run in runs_to_do(record, set())], tmp_path):
        for row in job.perform(Observer()):
            journal.append("run", row)
    journal.close()
    results = load_results(tmp_path)
    assert (len(results.rows), results.faults) == (len(plan.solvers), [])
    undecided = [line for line in lines(name, results) if line.endswith("undecided: too few |")]
    assert len(undecided) == len(CLAIMS.get(name, ()))
