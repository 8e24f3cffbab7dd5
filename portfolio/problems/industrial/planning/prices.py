"""Electricity prices for the generators, and their curve in a picture."""

import math
from collections.abc import Sequence
from random import Random

from portfolio.problems.picture import Curve


def hourly_prices(hours: int, random: Random) -> list[int]:
    """Around 50: low at night, with a peak in the morning and a higher one in the evening."""
    prices: list[int] = []
    while len(prices) < hours:
        level, swing = random.uniform(40, 60), random.uniform(0.25, 0.5)
        for hour in range(24):
            shape = -0.75 * math.cos(math.tau * (hour - 3) / 24) - 0.5 * math.cos(math.tau * (hour - 2) / 12)
            prices.append(round(level * (1 + swing * shape) + random.uniform(-3, 3)))
    return prices[:hours]


def price_curve(prices: Sequence[int], length: int = 1) -> Curve:
    """Each price holds for so many steps."""
    return Curve(
        "price", [*((k * length, price) for k, price in enumerate(prices)), (len(prices) * length, 0)]
    )
