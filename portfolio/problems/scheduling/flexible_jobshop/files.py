"""The `.fjs` layout, in which machines count from 1."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from portfolio.problems.scheduling.flexible_jobshop.data import FlexibleShop, Step
from portfolio.reading.lines import Line, Lines


def read_flexible_shops(text: str, path: Path) -> Iterator[tuple[str | None, FlexibleShop]]:
    lines = Lines(text, path)
    header = lines.take("the numbers of jobs and machines")
    words = header.text.split()
    if len(words) not in (2, 3) or not all(re.fullmatch(r"\d+([.,]\d*)?", word) for word in words[2:]):
        raise header.error(
            f"a flexible job shop starts with `jobs machines average`, not {header.text[:30]!r}"
        )
    jobs, machines = (header.whole(word, "the numbers of jobs and machines") for word in words[:2])
    header.check_size(jobs, "jobs")
    header.check_size(machines, "machines")
    if len(words) == 2 and {len(line.text.split()) for line in lines.all[1:]} == {2 * machines}:
        raise header.error(
            "this looks like a plain job shop; if it is flexible, add a third number to this line"
        )
    rows = tuple(_job(lines.take(f"job {job} of {jobs}"), machines) for job in range(1, jobs + 1))
    lines.expect_end("the last job")
    header.check_size(sum(len(step) for row in rows for step in row), "alternatives")
    yield None, FlexibleShop(machines, rows)


def _job(line: Line, machines: int) -> tuple[Step, ...]:
    numbers = iter(line.numbers("a job"))
    count, steps = next(numbers), []
    line.check_size(count, "operations of a job")
    for operation in range(1, count + 1):
        ways = next(numbers, None)
        pairs = list(islice(numbers, 2 * (ways or 0)))
        if ways is None or len(pairs) < 2 * ways:
            raise line.error(f"the line ends within operation {operation} of {count}")
        used = pairs[::2]
        if not used or len(set(used)) < ways:
            raise line.error(f"operation {operation} needs one machine or more, each named once")
        for machine in used:
            if not 1 <= machine <= machines:
                raise line.error(f"there is no machine {machine}: they run from 1 to {machines}")
        steps.append(tuple(zip((machine - 1 for machine in used), pairs[1::2], strict=True)))
    if next(numbers, None) is not None:
        raise line.error(f"the line goes on after its {count} operations")
    return tuple(steps)


def write_flexible_shop(shop: FlexibleShop) -> str:
    ways = [len(step) for job in shop.jobs for step in job]
    rows = [f"{len(shop.jobs)} {shop.machines} {sum(ways) / len(ways):.2f}"]
    for job in shop.jobs:
        steps = (
            f"{len(step)} " + " ".join(f"{machine + 1} {time}" for machine, time in step) for step in job
        )
        rows.append("  ".join([str(len(job)), *steps]))
    return "\n".join(rows) + "\n"
