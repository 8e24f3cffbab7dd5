"""ProGen/max (.sch) files."""

import re
from collections.abc import Iterator
from pathlib import Path

from portfolio.problems.scheduling.rcpsp import psplib
from portfolio.problems.scheduling.rcpsp_max.data import LaggedActivity, LaggedProject
from portfolio.reading.lines import Line, Lines

_LAG = re.compile(r"\[\s*(-?)([^\s\[\]]+)\s*\]\s*")


def read_projects(text: str, path: Path) -> Iterator[tuple[str | None, LaggedProject]]:
    lines = Lines(text, path)
    header = lines.take("the header")
    if lines.has(psplib.MARKS):
        raise header.error("this is a PSPLIB file: use the problem rcpsp, or multi-mode-rcpsp")
    real, resources, *others = header.numbers("the header `activities resources 0 0` of a ProGen/max file", 4)
    if any(others):
        raise header.error("only renewable resources belong to the RCPSP/max")
    count = real + 2
    header.check_size(count, "activities")
    lags = [_lags(lines.take(f"the successors of activity {job}"), job, count) for job in range(count)]
    activities = []
    for job in range(count):
        line = lines.take(f"the duration of activity {job}")
        row = line.numbers(f"activity {job}: its number, mode, duration and demands", 3 + resources)
        _check_start(line, row, job)
        activities.append(LaggedActivity(row[2], tuple(row[3:]), lags[job]))
    capacities = lines.take("the capacities").numbers("the capacities", resources) if resources else []
    lines.expect_end("the capacities")
    yield None, LaggedProject(tuple(capacities), tuple(activities))


def write_project(project: LaggedProject) -> str:
    rows: list[tuple[int | str, ...]] = [(len(project.activities) - 2, len(project.capacities), 0, 0)]
    for job, activity in enumerate(project.activities):
        successors, lags = [other for other, _ in activity.lags], [f"[{lag}]" for _, lag in activity.lags]
        rows.append((job, 1, len(successors), *successors, *lags))
    rows += [(job, 1, each.duration, *each.demands) for job, each in enumerate(project.activities)]
    return "".join("\t".join(map(str, row)) + "\n" for row in [*rows, project.capacities])


def _lags(line: Line, job: int, count: int) -> tuple[tuple[int, int], ...]:
    """Of two lags to one successor, the larger implies the other."""
    what, numbers = f"the successors of activity {job}", line.text.partition("[")[0]
    row = [line.whole(word, what) for word in numbers.split()]
    _check_start(line, row, job)
    brackets = line.text[len(numbers) :]
    lags = [(-1 if sign else 1) * line.whole(digits, "a lag") for sign, digits in _LAG.findall(brackets)]
    if _LAG.sub("", brackets) or row[2:3] != [len(lags)] or len(row) != 3 + len(lags):
        raise line.error("expected an activity, 1, a count, that many successors, and a [lag] for each")
    for successor in row[3:]:
        if successor >= count:
            raise line.error(f"there is no activity {successor}: they run from 0 to {count - 1}")
    return tuple(dict(sorted(zip(row[3:], lags, strict=True))).items())


def _check_start(line: Line, row: list[int], job: int) -> None:
    if row[:1] != [job]:
        raise line.error(f"expected activity {job}, found {line.text.split()[0][:30]}")
    if row[1:2] != [1]:
        raise line.error(f"expected 1 as the mode of activity {job}: time lags with modes are not supported")
