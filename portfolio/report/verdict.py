"""The answer in plain sentences: who wins, by how much, how surely, and what was left out."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from portfolio.analysis.costs import Costs
from portfolio.analysis.findings import Comparison, Findings
from portfolio.analysis.profiles import profile
from portfolio.analysis.statistics import LEVEL
from portfolio.report.sections import SCORE_NAMES, p_value
from portfolio.report.tables import number

MOST_NAMED = 3


class Verdict(NamedTuple):
    headline: str
    paragraphs: dict[str, str]  # by topic


def verdict(comparison: Comparison) -> Verdict:
    costs, findings = comparison.real_costs, comparison.findings
    omissions = " ".join(left_out(costs)) or "Nothing."
    if findings is None:
        return Verdict("There is nothing to compare: no instance is left.", {"Left out": omissions})
    first, success = findings.scores.iloc[0], costs.dataset.success(costs.metric)
    if len(costs.solvers) == 1:
        headline = f"{first.solver} {success} {first.solved:,} of {len(costs.values):,} {costs.unit}."
        return Verdict(headline, {"Left out": omissions})
    by_cost = findings.tests[findings.tests["score"] == "geometric_mean"]
    by_quality = findings.tests[findings.tests["score"] != "geometric_mean"]
    paragraphs = {}
    if first.solved:
        headline = _cost_headline(costs, findings, by_cost)
        paragraphs = {
            "By how much": _margin(costs, findings, by_cost),
            "How surely": _certainty(costs, by_cost),
        }
        paragraphs |= _against_baseline(costs, findings) | _two_cores(costs, findings)
    else:
        headline = f"No solver {success} any instance."
    if len(by_quality) and findings.scores["solved"].min() < len(costs.values):
        quality = {"Quality": f"{_quality(findings, by_quality)} {_certainty(costs, by_quality)}"}
        if 2 * first.solved < len(costs.values):  # proofs are too rare to decide
            amount = "Few instances were" if first.solved else "No instance was"
            headline = f"{amount} solved. On the quality of solutions, {_standing(by_quality)}"
            paragraphs = quality | ({"Proofs": paragraphs["By how much"]} if paragraphs else {})
        else:
            paragraphs |= quality
    return Verdict(headline, paragraphs | {"Left out": f"{omissions} {_conventions(costs)}".strip()})


def left_out(costs: Costs) -> list[str]:
    dataset = costs.dataset
    is_paired = costs.criteria.seeds == "each" and costs.cells.shape[0] > len(dataset.instances.names)
    unit = "instance-seed pair" if is_paired else "instance"
    sentences = [
        f"{count:,} {unit}{' is' if count == 1 else 's are'} left out for {reason}."
        for reason, count in costs.left_out.items()
    ]
    if silent := dataset.silent(costs.metric):
        sentences.append(f"Left out for reporting no {costs.metric}: {_listed(silent)}.")
    unchosen = [name for name in dataset.solvers.names if name not in (*costs.solvers, *silent)]
    if unchosen := [name for name in unchosen if name not in dataset.fictional]:
        sentences.append(f"Not chosen: {_listed(unchosen)}.")
    return sentences


def _listed(names: Sequence[str]) -> str:
    if len(names) > MOST_NAMED + 1:
        names = [*names[:MOST_NAMED], f"{len(names) - MOST_NAMED} others"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _leaders_tests(tests: pd.DataFrame) -> pd.DataFrame:
    return tests[tests["solver"] == tests["solver"].iloc[0]]


def _unbeaten(tests: pd.DataFrame) -> list[str]:
    """The rivals that the leader is not significantly better than."""
    own = _leaders_tests(tests)
    return list(own.loc[~(own["significant"] & (own["ratio"] > 1)), "rival"])


def _standing(tests: pd.DataFrame) -> str:
    own, unbeaten = _leaders_tests(tests), _unbeaten(tests)
    leader = own["solver"].iloc[0]
    tied = own.loc[np.isclose(own["ratio"], 1, rtol=1e-9, atol=0), "rival"]
    if len(tied):
        return f"{_listed([leader, *tied])} tie."
    if unbeaten:
        return f"{leader} leads, but the data do not separate it from {_listed(unbeaten)}."
    return f"{leader} wins."


def _cost_headline(costs: Costs, findings: Findings, tests: pd.DataFrame) -> str:
    scores = findings.scores
    first, cheapest = scores.iloc[0], scores.iloc[int(scores["geometric_mean"].to_numpy().argmin())]
    level = np.isclose(scores["geometric_mean"], first.geometric_mean, rtol=1e-9, atol=0)
    most = f"{first.solver} {costs.dataset.success(costs.metric)} the most"
    if not level[scores["geometric_mean"].argmin()]:
        return f"No solver wins outright: {most}, but {cheapest.solver} has the lowest {costs.metric}."
    if (scores.loc[level, "solved"] < first.solved).any():
        return f"{most}, but is no better in {costs.metric}."
    return _standing(tests)


def _margin(costs: Costs, findings: Findings, tests: pd.DataFrame) -> str:
    first, second, pair = findings.scores.iloc[0], findings.scores.iloc[1], tests.iloc[0]
    count = f"{costs.dataset.success(costs.metric)} {first.solved:,} of {len(costs.values):,} {costs.unit}"
    if first.solved == second.solved:
        counts = f"{first.solver} and the runner-up, {second.solver}, each {count}."
    else:
        counts = f"{first.solver} {count}, against {second.solved:,} for the runner-up, {second.solver}."
    return (
        f"{counts} In shifted geometric mean, {second.solver} has {_factor(pair.ratio)} times the "
        f"{costs.metric} of {first.solver}{_interval(pair)}. {first.solver} is ahead on {pair.wins:,} "
        f"instance{'s' * int(pair.wins != 1)} and behind on {pair.losses:,}."
    )


def _factor(ratio: float) -> str:
    return f"{ratio:.2f}" if 0.1 <= ratio < 10 else number(ratio)


def _interval(pair: Any) -> str:
    if math.isnan(pair.ratio_low):
        return ""
    return f" (95% interval: {_factor(pair.ratio_low)} to {_factor(pair.ratio_high)})"


def _certainty(costs: Costs, tests: pd.DataFrame) -> str:
    rivals, pair = len(costs.solvers) - 1, tests.iloc[0]
    instances, beaten = len(np.unique(costs.instance)), rivals - len(_unbeaten(tests))
    needed = (
        math.floor(math.log2(math.comb(rivals + 1, 2) / LEVEL)) + 2
    )  # for a clean sweep to be significant
    if instances < needed:
        return (
            f"No difference among {rivals + 1} solvers can be significant on fewer than {needed} instances."
        )
    if beaten:
        whom = f"{'all' if beaten == rivals else f'{beaten} of'} its {rivals} rivals"
        claim = f"is significantly better than {whom if rivals > 1 else pair.rival}"
    else:
        claim = f"is not significantly better than {'any rival' if rivals > 1 else pair.rival}"
    p = p_value(pair.p_holm)
    return (
        f"{pair.solver} {claim} at the {LEVEL:.0%} level. Against {pair.rival}, "
        f"p {p if p.startswith('<') else f'= {p}'} (paired test{', corrected for all pairs' * (rivals > 1)})."
    )


def _quality(findings: Findings, tests: pd.DataFrame) -> str:
    pair = tests.iloc[0]
    values = findings.scores.set_index("solver")[pair.score] * 100
    return (
        f"Leaving proofs aside, {pair.solver} has the lowest mean {SCORE_NAMES[pair.score]}: "
        f"{number(values[pair.solver])}%, against {number(values[pair.rival])}% for {pair.rival}."
    )


def _against_baseline(costs: Costs, findings: Findings) -> dict[str, str]:
    others = [name for name in findings.scores["solver"] if name not in costs.criteria.baselines]
    if not others:
        return {}
    shares = profile(costs, [1]).set_index("solver")["fraction"]
    parts = [f"{name} on {shares[name]:.0%}" for name in others[:MOST_NAMED]]
    return {
        "Baseline": f"At least as good as {costs.reference} in {costs.metric}: "
        f"{_listed(parts)} of {costs.unit}."
    }


def _two_cores(costs: Costs, findings: Findings) -> dict[str, str]:
    one, two = findings.portfolios.iloc[0], findings.portfolios.iloc[1]
    if len(costs.solvers) < 3 or costs.dataset.replayed or math.isnan(two.par_held_out):
        return {}
    return {
        "On two cores": f"The best pair is {_listed(two.solvers)}. On instances held out of the choice, "
        f"a pair has a PAR-{costs.criteria.par:g} of {number(two.par_held_out)}, and a single solver "
        f"{number(one.par_held_out)}."
    }


def _conventions(costs: Costs) -> str:
    sentences = []
    if hopeless := int(np.isinf(costs.values).all(axis=1).sum()):
        success = costs.dataset.success(costs.metric)
        sentences.append(f"{costs.unit.capitalize()} that no solver {success} still count ({hopeless:,}).")
    if np.isinf(costs.values).any():
        sentences.append(f"The means count an unsolved run at the cutoff of {number(costs.cutoff)}.")
    if costs.criteria.seeds != "each":
        sentences.append(f"Each instance's seeds are reduced to their {costs.criteria.seeds}.")
    elif costs.unit != "instances":
        sentences.append("Means and tests average each instance's seeds first.")
    if costs.dataset.fictional:
        sentences.append("Fictional solvers appear in the profiles only.")
    return " ".join(sentences)
