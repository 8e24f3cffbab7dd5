from dataclasses import dataclass

MAX_CITIES = 3000  # the model holds a matrix


@dataclass(frozen=True)
class Distances:
    rows: tuple[tuple[int, ...], ...]  # from the row's city to the column's; the diagonal is 0
