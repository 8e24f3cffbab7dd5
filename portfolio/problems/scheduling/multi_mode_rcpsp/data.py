from dataclasses import dataclass


@dataclass(frozen=True)
class Mode:
    duration: int
    demands: tuple[int, ...]  # one per renewable resource
    costs: tuple[int, ...]  # one per non-renewable resource


@dataclass(frozen=True)
class MultiModeActivity:
    modes: tuple[Mode, ...]
    successors: tuple[int, ...]  # counted from 0, sorted, each once


@dataclass(frozen=True)
class MultiModeProject:
    capacities: tuple[int, ...]  # of the renewable resources, at any time
    budgets: tuple[int, ...]  # of the non-renewable ones, for the whole project
    activities: tuple[MultiModeActivity, ...]
