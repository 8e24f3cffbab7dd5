from dataclasses import dataclass

from portfolio.problems.scheduling.jobshop.data import Shop

MAX_FAMILIES = 1000


@dataclass(frozen=True)
class SetupShop:
    shop: Shop
    families: tuple[int, ...]  # of the operations, job by job, counted from 0
    initial: tuple[int, ...]  # per family, the setup of a machine that has run nothing
    setups: tuple[tuple[int, ...], ...]  # from the row's family to the column's
