"""What makes a comparison doubtful, though no result is wrong."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

MOST_NAMED = 5


def listed(names: Sequence[str], most: int = 3) -> str:
    """Such as `a, b and c`."""
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} others"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def tally(counts: Counter[str]) -> str:
    """Such as `a (3 runs), b (1 run)`."""
    named = [f"{name} ({n:,} run{'s' * (n != 1)})" for name, n in counts.most_common(MOST_NAMED)]
    return ", ".join(named) + (f" and {len(counts) - MOST_NAMED:,} more" if len(counts) > MOST_NAMED else "")


def mixed(what: str, counts: Counter[str]) -> list[str]:
    """A caution if there is more than one. Runs that do not say are not counted."""
    known = Counter({name: count for name, count in counts.items() if name})
    return [f"The runs come from different {what}: {tally(known)}."] if len(known) > 1 else []


def departures(rows: Iterable[Mapping[str, Any]]) -> list[str]:
    counts = Counter(row["solver"] for row in rows if row.get("departures"))
    cause = "The baseline is not monotone, and these replays were spared leaves that they could not close"
    return [f"{cause}: {tally(counts)}."] if counts else []


def versions(rows: Iterable[Mapping[str, Any]]) -> dict[str, Counter[str]]:
    """By package, the number of runs with each version."""
    packages: dict[str, Counter[str]] = {}
    for items, count in Counter(tuple((row.get("versions") or {}).items()) for row in rows).items():
        for package, version in items:
            packages.setdefault(package, Counter())[str(version)] += count
    return packages
