"""Time per node beside the last release, on trees that must be the same: `python -m benchmarks.nodes`."""

from statistics import geometric_mean
from typing import NamedTuple

from benchmarks.release import ROOT, Side, checkout, compare
from benchmarks.support import conclude
from portfolio.experiment.instances import data_folder

SHORTEST = 0.02  # seconds of the release, for a run to be timed


class Panel(NamedTuple):
    files: str
    every: int
    rules: list[str]
    search: str
    backtracks: int
    target: float | None = None  # of our time over the release's


CHECKER = ["time-table", "energetic-check"]
PANELS = [
    Panel("rcpsp/bl/*.rcp", 1, CHECKER, "set-times", 8000, 1 / 3),
    Panel("rcpsp/bl/*.rcp", 1, [*CHECKER, "energetic"], "set-times", 3000, 1 / 3),
    Panel("rcpsp/j90/*_1.sm", 2, CHECKER, "set-times", 300, 1 / 3),
    Panel("rcpsp/j90/*_1.sm", 2, [*CHECKER, "energetic"], "set-times", 100, 1 / 3),
    Panel("rcpsp/bl/*.rcp", 4, ["energetic"], "static", 1000),
    Panel("rcpsp/bl/*.rcp", 4, ["energetic-check"], "static", 3000),
    Panel("jobshop/la/la*", 4, ["vilim"], "static", 2000),
]


def main() -> None:
    sides, targets = {"ours": Side(ROOT), "release": Side(checkout())}, {}
    for panel in PANELS:
        settings = {"propagators": panel.rules, "search": panel.search, "backtrack_limit": panel.backtracks}
        files = sorted(data_folder().glob(panel.files))[:: panel.every]
        runs = [{"file": file, "problem": panel.files.partition("/")[0], **settings} for file in files]
        pairs = list(zip(*compare(sides, runs, jobs=1).values(), strict=True))
        ratios = [ours["time"] / theirs["time"] for ours, theirs in pairs if theirs["time"] >= SHORTEST]
        name, mean = f"{' + '.join(panel.rules)} on {panel.files}", geometric_mean(ratios)
        print(
            f"{name}: {mean:.2f} of the release's time on {len(ratios)} files, and at most {max(ratios):.2f}",
            flush=True,
        )
        targets[f"{name}: the same {len(pairs)} trees"] = all(
            ours[key] == theirs[key] for ours, theirs in pairs for key in ("nodes", "backtracks", "objective")
        )
        if panel.target:
            targets[f"{name}: {mean:.2f} of the time, at most {panel.target:.2f}"] = mean <= panel.target
    conclude(targets)


if __name__ == "__main__":
    main()
