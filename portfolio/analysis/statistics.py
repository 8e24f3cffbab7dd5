"""How sure a difference is. Instances are the sample: each array here has an entry per instance."""

import math
from collections.abc import Sequence

import numpy as np

LEVEL = 0.05
FEWEST_FOR_INTERVAL = 5
FEWEST_FOR_TEST = 6  # differences; with fewer, even a clean sweep has p above the level
MOST_EXACT = 300  # differences for which the test's null distribution is computed in full
MOST_JOINT = 12  # instances for which every way of swapping the two solvers is tried


def mean_interval(values: np.ndarray, lowest: float, highest: float) -> tuple[float, float]:
    """Student's interval, each end computed as if one more instance had had that extreme value.

    A small sample often holds none of the rare timeouts that make up much of a mean. Its own spread,
    resampled or not, then gives an interval that is far too short.
    """
    from scipy.special import stdtrit  # slow to import

    if len(values) < FEWEST_FOR_INTERVAL:
        return math.nan, math.nan
    reach = stdtrit(len(values), 1 - LEVEL / 2) / math.sqrt(len(values) + 1)
    below, above = np.append(values, min(lowest, values.min())), np.append(values, max(highest, values.max()))
    return float(below.mean() - reach * below.std(ddof=1)), float(above.mean() + reach * above.std(ddof=1))


def signed_ranks(differences: np.ndarray) -> np.ndarray:
    """Twice the rank of each size, which is whole also where sizes tie. No difference has rank 0."""
    differences = differences.round(9)
    differs = differences != 0
    _, group, counts = np.unique(np.abs(differences[differs]), return_inverse=True, return_counts=True)
    ranks = np.zeros(len(differences), np.int64)
    ranks[differs] = (2 * np.cumsum(counts) - counts + 1)[group] * np.sign(differences[differs])
    return ranks


def signed_rank_test(differences: np.ndarray) -> tuple[float, int]:
    """Wilcoxon's two-sided p-value, and the sign of the side that the ranks favour.

    If all differences have one size, it is the sign test, and so McNemar's exact test.
    """
    ranks = signed_ranks(differences)
    ranks = ranks[ranks != 0]
    sizes, total = np.abs(ranks), int(ranks.sum())
    if not total:
        return 1.0, 0
    lesser = (int(sizes.sum()) - abs(total)) // 2  # the sum of the ranks on the losing side
    if sizes.min() == sizes.max():
        from scipy.special import bdtr  # slow to import

        tail = bdtr(lesser // sizes[0], len(sizes), 0.5)
    elif len(sizes) <= MOST_EXACT:
        chances = np.zeros(lesser + 1)  # of each sum
        chances[0] = 1
        for size in sizes:
            chances[size:] = chances[size:] + chances[:-size]
        tail = chances.sum() / 2.0 ** len(sizes)
    else:
        tail = math.erfc(abs(total) / math.sqrt(2 * np.square(sizes, dtype=float).sum())) / 2
    return min(1.0, 2 * float(tail)), 1 if total > 0 else -1


def jointly(differences: Sequence[np.ndarray], p_values: Sequence[float]) -> list[float]:
    """The p-values of several tests of one pair, corrected for there being several.

    On few instances that is the chance of so low a p-value in any test (Westfall and Young 1993). On more
    it is Bonferroni's bound, over the tests that have enough differences to be significant (Tarone 1990).
    """
    ranks = np.column_stack([signed_ranks(own) for own in differences])
    ranks = ranks[ranks.any(axis=1)]
    if len(ranks) > MOST_JOINT:
        tests = max(1, int((np.count_nonzero(ranks, axis=0) >= FEWEST_FOR_TEST).sum()))
        return [min(1.0, tests * p) for p in p_values]
    swaps = 1 - 2 * (np.arange(2 ** len(ranks))[:, None] >> np.arange(len(ranks)) & 1)
    chances = [1 - np.searchsorted(np.sort(sums), sums) / len(sums) for sums in np.abs(swaps @ ranks).T]
    lowest = np.min(chances, axis=0)
    return [float((lowest <= own[0]).mean()) for own in chances]


def holm(p_values: np.ndarray, family: int) -> np.ndarray:
    """Holm's correction. Members of the family that were not tested count as p = 1."""
    order = np.argsort(p_values, kind="stable")
    corrected = np.empty(len(p_values))
    corrected[order] = np.maximum.accumulate(p_values[order] * (family - np.arange(len(order))))
    return corrected.clip(max=1)
