"""The picture of items in bins."""

from collections import Counter
from collections.abc import Sequence

from portfolio.problems.picture import Bar, Picture


def draw_stacks(lane: str, places: Sequence[int], sizes: Sequence[int], axis: str) -> Picture:
    """A lane per place, with its items end to end. Both are shown counted from 1."""
    bars, filled = [], Counter[int]()
    for item, (place, size) in enumerate(zip(places, sizes, strict=True)):
        bars.append(Bar(f"{lane} {place + 1}", filled[place], filled[place] + size, str(item + 1), item))
        filled[place] += size
    return Picture(bars, lanes=[f"{lane} {place + 1}" for place in sorted(filled)], axis=axis)
