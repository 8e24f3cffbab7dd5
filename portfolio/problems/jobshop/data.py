from dataclasses import dataclass

Operation = tuple[int, int]  # machine, counted from 0, and duration


@dataclass(frozen=True)
class Shop:
    machines: int
    jobs: tuple[tuple[Operation, ...], ...]
