from pathlib import Path

from portfolio.execution.execute import execute
from portfolio.experiment.plan import load_plan
from portfolio.report.files import write_files
from portfolio.results.journal import JournalWriter, planned_runs
from portfolio.results.loading import load_results

SAMPLES = Path(__file__).parents[4] / "samples"


def fronts_folder(folder):
    """The results of a Pareto run and of a plain one, without Ray; and their rows by solver."""
    config = folder / "fronts.yaml"
    solvers = "{front: {}, thrifty: {model: {variant: v3}}}"
    config.write_text(
        f"problem: nuclear-medicine\ninstances: [{SAMPLES}/nuclear-medicine.yaml]\nsolvers: {solvers}\n"
    )
    plan = load_plan(config)
    rows = [execute(plan.run(*run)) for run in planned_runs(plan.record())]
    journal = JournalWriter(folder)
    journal.append("plan", plan.record())
    for row in rows:
        journal.append("run", row)
    journal.close()
    write_files(load_results(folder), folder, plan)
    return folder, {row["solver"]: row for row in rows}
