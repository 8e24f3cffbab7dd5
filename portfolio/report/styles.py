"""How each solver's curve looks, the same in the figures and on the page."""

from typing import NamedTuple

# Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes and markers do so in greyscale.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#000000", "#E69F00", "#56B4E9")
DASHES = ((), (5, 2), (1, 1.5), (6, 1.5, 1, 1.5), (2.5, 2.5))  # in line widths
MARKERS = "os^Dvx"


class Style(NamedTuple):
    colour: str
    dashes: tuple[float, ...]
    marker: str


def style(index: int) -> Style:
    """The three lengths have no common factor, so the first 30 styles differ without their colours."""
    return Style(COLOURS[index % len(COLOURS)], DASHES[index % len(DASHES)], MARKERS[index % len(MARKERS)])


def axis_name(metric: str, is_seconds: bool) -> str:
    return metric.replace("_", " ") + " (s)" * (is_seconds and metric.endswith("time"))
