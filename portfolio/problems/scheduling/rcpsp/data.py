from dataclasses import dataclass


@dataclass(frozen=True)
class Activity:
    duration: int
    demands: tuple[int, ...]  # one per resource
    successors: tuple[int, ...]  # counted from 0, sorted, each once


@dataclass(frozen=True)
class Project:
    capacities: tuple[int, ...]
    activities: tuple[Activity, ...]
