"""The answer: one sentence, at most three short lines, and the same as data."""

import json
import math
from typing import NamedTuple

import numpy as np

from portfolio.analysis.cautions import listed
from portfolio.analysis.costs import SHORTEST_TIME, Costs
from portfolio.analysis.dataset import QUALITY_METRICS
from portfolio.analysis.duels import COST, QUALITY, SMALLEST_RATIO, SOLVED, Contest, Duel
from portfolio.analysis.findings import Comparison
from portfolio.analysis.statistics import FEWEST_FOR_TEST
from portfolio.analysis.verdict.judgement import Judgement, judge
from portfolio.analysis.verdict.stages import Stages
from portfolio.report.omissions import cautions, cutoff_text, left_out
from portfolio.report.sections import p_value
from portfolio.report.tables import number

VERSION = 1
LONGEST_LINE = 160  # of the small print; what does not fit becomes a warning
VERBS = {"solved": "solves", "finished": "finishes", "answered": "answers"}


class Verdict(NamedTuple):
    headline: str
    lines: list[str]
    winner: str | None
    leader: str | None
    solved: dict[str, int]  # best first
    warnings: list[str]
    contradictions: list[str]

    def as_json(self) -> str:
        return json.dumps({"version": VERSION, **self._asdict()}, indent=2, ensure_ascii=False) + "\n"


def verdict(comparison: Comparison) -> Verdict:
    costs, findings, judgement = comparison.real_costs, comparison.findings, judge(comparison)
    dataset, warnings = costs.dataset, cautions(costs) + Stages(comparison).warnings()
    solved = dict.fromkeys(costs.solvers, 0)
    if findings:
        warnings += [own.cause for own in findings.unordered]
        solved = dict(zip(findings.scores["solver"], findings.scores["solved"].tolist(), strict=True))
    lines: list[str] = []
    if dataset.contradictions:
        count = _some(len(dataset.contradictions), "instance")
        headline = f"Nobody wins: the results contradict each other on {count}."
    elif findings is None:
        headline = "There is nothing to compare: no instance is left."
    elif not judgement.duels:
        ((name, own),) = solved.items()
        headline = f"{name} {dataset.success(costs.metric)} {own:,} of {len(costs.values):,} {costs.unit}."
    else:
        duel = next((duel for duel in judgement.duels if not duel.is_won), judgement.duels[0])
        headline, lines = _headline(judgement, duel), [_margin(duel), _certainty(duel)]
    small_print = ""
    for sentence in _small_print(costs):
        if not small_print or len(small_print) + len(sentence) < LONGEST_LINE:
            small_print = f"{small_print} {sentence}".strip()
        else:
            warnings.append(sentence)
    if broken := len(dataset.faults) - len(dataset.contradictions):
        warnings.append(f"{broken:,} run(s) ended in error or invalid, and count as unsolved.")
    return Verdict(
        headline,
        list(filter(None, [*lines, small_print])),
        judgement.winner,
        judgement.leader,
        solved,
        list(dict.fromkeys(warnings)),
        list(dataset.contradictions),
    )


def _small_print(costs: Costs) -> list[str]:
    sentences = [*costs.dataset.assumptions, *left_out(costs)]
    if (costs.dataset.sign < 0).any():
        sentences.insert(
            0, f"The objective is maximised{' on some instances' * bool((costs.dataset.sign > 0).any())}."
        )
    if costs.cutoff.source != "stated" and np.isinf(costs.values).any() and np.isfinite(costs.values).any():
        sentences.append(cutoff_text(costs))
    if costs.criteria.seeds != "each":
        meaning = {"min": ", the best", "max": ", the worst"}.get(costs.criteria.seeds, "")
        sentences.append(f"Each instance's seeds are reduced to their {costs.criteria.seeds}{meaning}.")
    return sentences


def _some(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * int(count != 1)}"


def _headline(judgement: Judgement, duel: Duel) -> str:
    """`duel` is the first solver's against the best rival that it does not beat, or else the runner-up."""
    first, rival, costs = duel.solver, duel.rival, duel.costs
    if judgement.doubts:
        return f"No winner can be named fairly. {judgement.doubts[0]}"
    ahead, behind = duel.clear(1), duel.clear(-1)
    if judgement.winner:
        whom = f"the runner-up, {rival}" if len(judgement.duels) > 1 else rival
        though = f", though {rival} {_advantages(duel, behind)}" if behind else ""
        return f"{first} wins: against {whom}, it {_advantages(duel, ahead)}{though}."
    if not duel.solved.any() and duel.gaps is None and not np.isfinite(costs.values).any():
        return f"No solver {costs.dataset.success(costs.metric)} any instance."
    differing = [contest for contest in duel.contests.values() if contest.side]
    if duel.is_too_short and all(contest.score == COST for contest in differing):
        tick = duel.resolution * costs.dataset.seconds[costs.metric]
        most = "under a millisecond" if math.isclose(tick, SHORTEST_TIME) else f"at most {tick:g} s"
        return f"The runs are too short to tell {first} from {rival}: most take {most}."
    if not differing:
        return f"{listed([first, *(own.rival for own in judgement.duels if not own.side)])} tie."
    if duel.side < 0:
        return f"No solver is ahead of all others: {first} leads most, but is behind {rival}."
    if behind:
        own = _advantages(duel, ahead or differing[:1])
        return f"No solver wins outright: {first} {own}, but {rival} {_advantages(duel, behind)}."
    if not differing[0].matters:
        apart = f"under {SMALLEST_RATIO - 1:.0%} apart in {costs.metric}"
        return f"{first} and {rival} are too close to call: {apart}."
    unbeaten = [own.rival for own in judgement.duels if not own.is_won]
    return f"{first} leads, but the data do not separate it from {listed(unbeaten)}."


def _advantages(duel: Duel, contests: list[Contest]) -> str:
    """Of whoever is ahead in these contests."""
    costs, phrases = duel.costs, []
    for contest in contests:
        if contest.score == QUALITY:
            phrases.append("finds better solutions")
        elif contest.score == SOLVED:
            more = int(contest.side * (duel.solved.sum(axis=0) @ [1, -1]))
            verb = VERBS[costs.dataset.success(costs.metric)]
            phrases.append(f"{verb} {more:,} more" if more > 0 else f"{verb} more")
        else:
            how = "as fast" if costs.metric in costs.dataset.seconds else f"better in {costs.metric}"
            phrases.append(f"is {_factor(math.exp(abs(contest.lead)))} times {how}")
    return listed(phrases)


def _factor(ratio: float) -> str:
    return f"{ratio:.2f}" if ratio < 10 else number(ratio)


def _margin(duel: Duel) -> str:
    costs, (own, rivals) = duel.costs, duel.solved.sum(axis=0)
    success, count = costs.dataset.success(costs.metric), f"of {len(duel.values):,} {costs.unit}"
    if duel.cutoff.source == "stated" and costs.metric not in QUALITY_METRICS:
        count += f" within {number(duel.cutoff.value)}{' s' * (costs.dataset.seconds.get(costs.metric) == 1)}"
    if own == rivals:
        text = f"{duel.solver} and {duel.rival} each {success} {own:,} {count}."
    else:
        text = f"{duel.solver} {success} {own:,} {count}, and {duel.rival} {rivals:,}."
    for score, what in (QUALITY, "has the better solution"), (COST, f"is ahead in {costs.metric}"):
        if (contest := duel.contests.get(score)) and (contest.wins or contest.losses):
            wins = _some(contest.wins, "instance")
            return f"{text} {duel.solver} {what} on {wins}, {duel.rival} on {contest.losses:,}."
    return text


def _certainty(duel: Duel) -> str:
    differing = {score: own for score, own in duel.contests.items() if own.side and own.matters}
    if not differing:
        return ""
    if max(own.wins + own.losses for own in differing.values()) < FEWEST_FOR_TEST:
        return f"It takes differences on at least {FEWEST_FOR_TEST} instances to rule out chance."
    clear = duel.clear(1) or duel.clear(-1)
    contest = min(clear or differing.values(), key=lambda own: duel.p_values[own.score])
    subject = {QUALITY: "quality", SOLVED: "the number solved", COST: duel.costs.metric}[contest.score]
    p = p_value(duel.p_values[contest.score])
    leader = duel.solver if contest.side > 0 else duel.rival
    claim = "is significant" if clear else "may be chance"
    return (
        f"The lead of {leader} in {subject} {claim} (paired test, p {p if p.startswith('<') else f'= {p}'})."
    )
