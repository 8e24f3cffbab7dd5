"""How sure a difference is. Instances are the sample: each table here has a row per instance."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

RESAMPLES = 2000
MOST_BLOCKS = 1000
LEVEL = 0.05
MOST_EXACT = 50  # differences for which the test's null distribution is enumerated
MOST_SOLVERS_FOR_ALL_PAIRS = 20


def resampled_means(table: np.ndarray) -> np.ndarray:
    """A row of column means per bootstrap sample. Columns share the samples, so differences are paired.

    Many instances are dealt into random blocks, which are resampled whole: that keeps the spread of a
    mean, at a cost that does not grow with their number.
    """
    random, blocks = np.random.default_rng(1), min(len(table), MOST_BLOCKS)
    block = random.permutation(len(table)) % blocks
    sums = np.column_stack([np.bincount(block, column) for column in table.T])
    draws = random.multinomial(blocks, np.full(blocks, 1 / blocks), RESAMPLES).astype(float)
    return draws @ sums / (draws @ np.bincount(block))[:, None]


def interval(samples: np.ndarray) -> np.ndarray:
    """The lower and the upper end of each column's percentile interval."""
    return np.quantile(samples, [LEVEL / 2, 1 - LEVEL / 2], axis=0, method="nearest")


def signed_rank_test(differences: np.ndarray) -> tuple[float, int]:
    """Wilcoxon's two-sided p-value, with ties dropped, and the sign of the side that the ranks favour."""
    from scipy import stats  # slow to import

    differences = differences.round(12)
    differences = differences[differences != 0]
    if not len(differences):
        return 1.0, 0
    method = "exact" if len(differences) <= MOST_EXACT else "approx"
    side = np.sign(stats.rankdata(np.abs(differences)) @ np.sign(differences))
    return float(stats.wilcoxon(differences, method=method).pvalue), int(side)


def holm(p_values: np.ndarray, family: int) -> np.ndarray:
    """Holm's correction. Members of the family that were not tested count as p = 1."""
    order = np.argsort(p_values, kind="stable")
    corrected = np.empty(len(p_values))
    corrected[order] = np.maximum.accumulate(p_values[order] * (family - np.arange(len(order))))
    return corrected.clip(max=1)


def paired_tests(
    table: np.ndarray, ranking: Sequence[int], solvers: Sequence[str], point: np.ndarray, samples: np.ndarray
) -> pd.DataFrame:
    """Each solver against each one ranked below it; of many solvers, only the first against the others.

    `ratio` is the rival's score over the solver's, and lower scores are better. The correction always
    covers all pairs, since the ranking comes from the same data.
    """
    pairs = list(combinations(ranking, 2))
    family = len(pairs)
    if len(ranking) > MOST_SOLVERS_FOR_ALL_PAIRS:
        pairs = pairs[: len(ranking) - 1]
    first, second = np.array(pairs, int).reshape(-1, 2).T
    tests = [signed_rank_test(table[:, rival] - table[:, own]) for own, rival in pairs]
    p_values, sides = np.array(tests).reshape(-1, 2).T
    corrected = holm(p_values, family)
    low, high = interval(_ratio(samples[:, second], samples[:, first]))
    return pd.DataFrame(
        {
            "solver": [solvers[own] for own in first],
            "rival": [solvers[rival] for rival in second],
            "ratio": _ratio(point[second], point[first]),
            "ratio_low": low,
            "ratio_high": high,
            "wins": [int((table[:, own] < table[:, rival]).sum()) for own, rival in pairs],
            "losses": [int((table[:, own] > table[:, rival]).sum()) for own, rival in pairs],
            "p": p_values,
            "p_holm": corrected,
            "significant": (corrected < LEVEL) & np.where(sides > 0, low > 1, high < 1),
        }
    )


def _ratio(over: np.ndarray, under: np.ndarray) -> np.ndarray:
    with np.errstate(all="ignore"):
        return np.where(over == under, 1.0, over / under)
