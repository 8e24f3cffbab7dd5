"""The time of a replay outside an added rule, beside the baseline's: python -m benchmarks.tracking

Fictional propagators rest on that time. With a rule that does nothing, it should be the baseline's.
"""

import statistics
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.support import conclude, public_file
from portfolio.experiment.instances import Library
from portfolio.problems.base import PROBLEMS
from portfolio.report.terminal import print_frame
from solver_core.engine.store import Store
from solver_core.propagators.cumulative.energetic import Energetic
from solver_core.replay.recording import RecordingSolver
from solver_core.replay.replaying import ReplayingSolver
from solver_core.replay.tracking import TrackedReplayingSolver
from solver_core.rules import rule

TOLERANCE = 0.02
REPEATS, BACKTRACKS = 15, 1500
FILES = ("rcpsp/j30/j3013_1.sm", "rcpsp/j60/j6013_1.sm")
BASELINES = (["time-table"], ["time-table", "energetic-check"])


@rule("cumulative.idle")
class Idle(Energetic):
    """Is woken as energetic reasoning is, and does nothing."""

    def propagate(self, store: Store) -> bool:
        return True


def measure(file: str, baseline: list[str], added: str) -> dict[str, Any]:
    problem = PROBLEMS["rcpsp"]
    model = problem.formulate(Library(problem).one(public_file(file)).data, problem.model_options()).model
    recorder = RecordingSolver(model, propagators=baseline, search="set-times")
    recorded = recorder.run(backtrack_limit=BACKTRACKS)
    tree, totals, outside = recorder.tree(), [], []
    for _ in range(REPEATS):
        plain = ReplayingSolver(model, tree=tree, propagators=baseline).run()
        more = ReplayingSolver(model, tree=tree, propagators=[*baseline, added]).run()
        tracked = TrackedReplayingSolver(model, tree=tree, propagators=[*baseline, added])
        tracked.run()
        own = tracked.tracking(more.time)[added]
        totals.append(more.time / plain.time)
        outside.append((more.time - own["useful_time"] - own["fruitless_time"]) / plain.time)
    return {
        "instance": Path(file).stem,
        "baseline": "+".join(baseline),
        "added": added,
        "nodes, %": 100 * more.nodes / recorded.nodes,
        "time, %": 100 * statistics.median(totals),
        "outside the rule, %": 100 * statistics.median(outside),
    }


def main() -> None:
    rows = [measure(file, baseline, "cumulative.idle") for file in FILES for baseline in BASELINES]
    worst = max(abs(row["outside the rule, %"] / 100 - 1) for row in rows)
    print_frame(pd.DataFrame([*rows, measure(FILES[0], BASELINES[1], "cumulative.energetic")]))
    conclude({f"an idle rule leaves {worst:.1%} of difference, at most {TOLERANCE:.0%}": worst <= TOLERANCE})


if __name__ == "__main__":
    main()
