"""Sentences on what a comparison leaves out, guesses, or may be unfair in."""

import numpy as np

from portfolio.analysis.cautions import listed
from portfolio.analysis.costs import Costs
from portfolio.analysis.verdict.judgement import biases
from portfolio.report.tables import number


def left_out(costs: Costs) -> list[str]:
    dataset = costs.dataset
    is_paired = costs.criteria.seeds == "each" and costs.cells.shape[0] > len(dataset.instances.names)
    unit = "instance-seed pair" if is_paired else "instance"
    sentences = [
        f"{count:,} {unit}{' is' if count == 1 else 's are'} left out for {reason}."
        for reason, count in costs.left_out.items()
    ]
    if costs.lacking:
        sentences.append(costs.lacking)
        sentences += ["A missing run counts as unsolved."] * (costs.criteria.missing == "unsolved")
    if silent := dataset.silent(costs.metric):
        sentences.append(f"Left out for reporting no {costs.metric}: {listed(silent)}.")
    unchosen = [name for name in dataset.solvers.names if name not in (*costs.solvers, *silent)]
    if unchosen := [name for name in unchosen if name not in dataset.fictional]:
        sentences.append(f"Not chosen: {listed(unchosen)}.")
    return sentences


def cutoff_text(costs: Costs) -> str:
    value, source = costs.cutoff
    if source == "stated":
        return f"The means count an unsolved run at the limit of {number(value)}."
    if source == "guessed":
        return f"No limit is given: {number(value)} is guessed from the unsolved runs. --unsolved states it."
    return (
        f"The limit on {costs.metric} is unknown, so means leave unsolved runs aside. --unsolved states it."
    )


def cautions(costs: Costs) -> list[str]:
    """All that makes the comparison doubtful, though no result is wrong."""
    dataset = costs.dataset
    found = [
        *dataset.cautions,
        *dataset.doubts,
        *(bias.cause for bias in biases(costs)),
        *_hidden_limit(costs),
    ]
    return list(dict.fromkeys(found))


def _hidden_limit(costs: Costs) -> list[str]:
    """In a table without statuses, timeouts show only as a heap at the largest value."""
    dataset, (longest, source) = costs.dataset, costs.cutoff
    if source == "stated" or costs.metric != dataset.clock or not longest:
        return []
    heap = int(
        (
            dataset.presumed & dataset.solved & np.isclose(dataset.metrics[costs.metric], longest, 0.01, 0)
        ).sum()
    )
    if heap < 2:
        return []
    return [
        f"{heap:,} runs that count as finished took about {number(longest)}, the longest of all. "
        "If that is the limit, give it as --unsolved."
    ]
