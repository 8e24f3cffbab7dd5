from dataclasses import dataclass

from portfolio.problems.scheduling.jobshop.data import Operation

Step = tuple[Operation, ...]  # the ways to carry out one operation


@dataclass(frozen=True)
class FlexibleShop:
    machines: int
    jobs: tuple[tuple[Step, ...], ...]
