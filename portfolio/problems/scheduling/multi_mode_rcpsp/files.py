"""PSPLIB and MMLIB (.mm) files."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from portfolio.problems.scheduling.multi_mode_rcpsp.data import Mode, MultiModeActivity, MultiModeProject
from portfolio.problems.scheduling.rcpsp import psplib
from portfolio.problems.scheduling.rcpsp.files import checked_successors, refuse_time_lags
from portfolio.reading.lines import Lines

RULE = "*" * 72


def read_projects(text: str, path: Path) -> Iterator[tuple[str | None, MultiModeProject]]:
    lines = Lines(text, path)
    refuse_time_lags(lines)
    count, renewable = psplib.read_header(lines)
    resources = renewable + psplib.stated(lines, r"-\s*non-?renewable", "- nonrenewable")[1]
    for line in lines.all:
        if re.match(r"-\s*doubly\s+constrained\s*:\s*0*[1-9]", line.text, re.IGNORECASE):
            raise line.error("give a doubly constrained resource as a renewable and a non-renewable one")
        if re.search(r"\bN\s*\d+\s+R\s*\d", line.text, re.IGNORECASE):
            raise line.error("the columns of the renewable resources must come first")
    if lines.all[0].text.startswith("*****") and text[-1].isdigit():
        raise lines.all[-1].error("the file may be cut short: it ends in a number, without its line of stars")
    jobs = list(psplib.read_precedences(lines, count))
    modes = [
        tuple(Mode(duration, tuple(uses[:renewable]), tuple(uses[renewable:])) for duration, *uses in rows)
        for rows in psplib.read_requests(lines, [mode_count for _, mode_count, _ in jobs], resources)
    ]
    limits = tuple(psplib.read_capacities(lines, resources))
    longest = [max(mode.duration for mode in each) for each in modes]
    successors = checked_successors([(line, listed) for line, _, listed in jobs], longest)
    activities = tuple(map(MultiModeActivity, modes, successors))
    yield None, MultiModeProject(limits[:renewable], limits[renewable:], activities)


def write_project(project: MultiModeProject) -> str:
    titles = [f"R {k + 1}" for k in range(len(project.capacities))]
    titles += [f"N {k + 1}" for k in range(len(project.budgets))]
    precedences, requests = [], []
    for job, activity in enumerate(project.activities, 1):
        successors = [successor + 1 for successor in activity.successors]
        precedences.append(_row([job, len(activity.modes), len(successors), *successors]))
        for number, mode in enumerate(activity.modes, 1):
            cells = [number, mode.duration, *mode.demands, *mode.costs]
            requests.append(_row([job if number == 1 else "", *cells]))
    header = [
        f"jobs (incl. supersource/sink ):  {len(project.activities)}",
        "RESOURCES",
        f"  - renewable                 :  {len(project.capacities)}   R",
        f"  - nonrenewable              :  {len(project.budgets)}   N",
        "  - doubly constrained        :  0   D",
    ]
    sections = [
        header,
        ["PRECEDENCE RELATIONS:", "jobnr. #modes #successors successors", *precedences],
        ["REQUESTS/DURATIONS:", "jobnr. mode duration " + _row(titles), "-" * len(RULE), *requests],
        ["RESOURCEAVAILABILITIES:", _row(titles), _row(project.capacities + project.budgets)],
    ]
    return "".join(f"{line}\n" for section in sections for line in (RULE, *section)) + f"{RULE}\n"


def _row(cells: Iterable[int | str]) -> str:
    return " ".join(f"{cell:>5}" for cell in cells)
