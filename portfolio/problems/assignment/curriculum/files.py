"""The MiniZinc files of CSPLib's problem 30: data, names for courses, and `prerequisite(later, earlier)`."""

import re
from collections.abc import Iterator
from pathlib import Path

from portfolio.problems.assignment.curriculum.data import MAX_COURSES, MAX_CREDITS, MAX_PERIODS, Curriculum
from portfolio.reading.dzn import Assignments
from portfolio.reading.lines import Line

LIMITS = ["load_per_period_lb", "load_per_period_ub", "courses_per_period_lb", "courses_per_period_ub"]

_STATEMENT = re.compile(
    r"""[%#][^\n]*|/\*.*?(?:\*/|\Z)|\binclude\s*"[^"\n]*"\s*;
    |\bint\s*:\s*(?P<name>\w+)\s*=\s*(?P<number>\w+)\s*;
    |\bconstraint\s+prerequisite\s*\(\s*(?P<later>\w+)\s*,\s*(?P<earlier>\w+)\s*\)\s*;""",
    re.VERBOSE | re.DOTALL | re.IGNORECASE,
)


def read_curriculum(text: str, path: Path) -> Iterator[tuple[None, Curriculum]]:
    values = Assignments(_STATEMENT.sub(lambda match: re.sub(r"[^\n]", " ", match[0]), text), path)
    values.allow_only(["n_courses", "n_periods", "course_load", *LIMITS])
    courses, periods = values.number("n_courses"), values.number("n_periods")
    for name, count, most in ("n_courses", courses, MAX_COURSES), ("n_periods", periods, MAX_PERIODS):
        if not 1 <= count <= most:
            raise values.line(name).error(f"{name} must be from 1 to {most:,}, not {count:,}")
    credits = values.array("course_load", courses)
    if max(credits) > MAX_CREDITS:
        raise values.line("course_load").error(f"a course has more than the limit of {MAX_CREDITS:,} credits")
    least_load, most_load, fewest, most = map(values.number, LIMITS)
    prerequisites = tuple(_prerequisites(text, path, courses))
    yield None, Curriculum(periods, tuple(credits), prerequisites, (least_load, most_load), (fewest, most))


def _prerequisites(text: str, path: Path, courses: int) -> Iterator[tuple[int, int]]:
    numbers: dict[str, str] = {}
    line, offset = Line(path, 1, ""), 0
    for match in _STATEMENT.finditer(text):
        line, offset = Line(path, line.number + text.count("\n", offset, match.start()), ""), match.start()
        if match["name"]:
            if match["name"].lower() in numbers:
                raise line.error(f"{match['name'][:30]} is given twice")
            numbers[match["name"].lower()] = match["number"]
        elif match["later"]:
            words = (numbers.get(word.lower(), word) for word in match.group("earlier", "later"))
            earlier, later = (line.whole(word, "a prerequisite, or a name declared above") for word in words)
            if earlier == later or not (1 <= earlier <= courses and 1 <= later <= courses):
                raise line.error(f"a prerequisite needs two different courses from 1 to {courses}")
            yield earlier - 1, later - 1


def write_curriculum(curriculum: Curriculum) -> str:
    """The credits come last, so that a file cut short is refused."""
    sizes = {"n_courses": len(curriculum.credits), "n_periods": curriculum.periods}
    sizes |= zip(LIMITS, curriculum.load + curriculum.courses, strict=True)
    lines = [f"{name} = {number};" for name, number in sizes.items()]
    lines += (
        f"constraint prerequisite({later + 1}, {earlier + 1});" for earlier, later in curriculum.prerequisites
    )
    return "\n".join([*lines, f"course_load = {list(curriculum.credits)};", ""])
