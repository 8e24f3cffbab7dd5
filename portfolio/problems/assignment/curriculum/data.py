from dataclasses import dataclass

MAX_COURSES, MAX_PERIODS, MAX_CREDITS = 10_000, 1000, 10**6


@dataclass(frozen=True)
class Curriculum:
    periods: int
    credits: tuple[int, ...]  # per course
    prerequisites: tuple[tuple[int, int], ...]  # an earlier course and a later one, counted from 0
    load: tuple[int, int]  # the fewest and most credits in a period
    courses: tuple[int, int]  # the fewest and most courses in a period
