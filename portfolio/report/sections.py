"""The tables of a report, each with the caption that says how to read it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from portfolio.analysis.costs import Costs
from portfolio.analysis.criteria import mean_criteria
from portfolio.analysis.duels import COST, QUALITY, SOLVED
from portfolio.analysis.findings import Comparison, Findings
from portfolio.analysis.portfolios import FOLDS
from portfolio.analysis.profiles import profile
from portfolio.analysis.summary import by_label, seed_spread, solution_counts
from portfolio.analysis.verdict.stages import Stages
from portfolio.report.omissions import cutoff_text, left_out
from portfolio.report.tables import Table, number, percent
from portfolio.results.loading import UNFINISHED

TAUS = (1, 2, 4, 8, 32, 128, math.inf)
TAUS_BELOW_ONE = (0.25, 0.5)
HALF_UP = 1e-9  # so that 0.625 is 0.63, here and on the page
SCORE_NAMES = {"geometric_mean": "geometric mean", "gap": "gap to best", "primal_integral": "primal integral"}


def all_tables(comparison: Comparison) -> list[Table]:
    costs, findings = comparison.real_costs, comparison.findings
    tables = []
    if findings:
        tables += [profile_table(comparison.costs), _scores(costs, findings), *_quality(findings)]
        tables += [*_labels(costs, findings), *_seeds(costs, findings), *_stages(comparison)]
        if len(costs.solvers) > 1:
            tables += [
                *_tests(costs, findings),
                _portfolios(costs, findings),
                _contributions(costs, findings),
            ]
    tables += [*potential_tables(comparison), *_counts(comparison.costs), *criteria_tables(comparison)]
    return with_omissions(tables, costs)


def with_omissions(tables: list[Table], costs: Costs) -> list[Table]:
    """A table travels without its report, so it says itself what it leaves out."""
    unfinished = [each for each in costs.dataset.cautions if each.endswith(UNFINISHED)]
    text = " ".join([*unfinished, *left_out(costs)])
    return [
        replace(table, caption=f"{table.caption} {text}", data=table.data.assign(left_out=text))
        if text
        else table
        for table in tables
    ]


def p_value(p: float) -> str:
    return "< 0.001" if p < 0.001 else "1" if p == 1 else f"{p:.3f}"


def profile_table(costs: Costs, taus: Sequence[float] | None = None) -> Table:
    """The costs must have a case."""
    against_some = len(costs.criteria.baselines) < len(costs.solvers)
    taus = list(dict.fromkeys(taus or (TAUS_BELOW_ONE * against_some + TAUS)))
    data = profile(costs, taus)
    columns = {"solver": costs.solvers}
    for tau, fractions in zip(taus, data["fraction"].to_numpy().reshape(-1, len(taus)).T, strict=True):
        columns["ever" if math.isinf(tau) else f"τ={tau:.12g}"] = [
            f"{share + HALF_UP:.2f}" for share in fractions
        ]
    caption = (
        f"Share of {len(costs.values):,} {costs.unit} {costs.dataset.success(costs.metric)} "
        f"within τ times the {costs.metric} of {costs.reference}."
    )
    return Table("profile", f"Profile of {costs.metric}", caption, data, columns)


def potential_tables(comparison: Comparison) -> list[Table]:
    """What replay and tracking add."""
    dataset, tables = comparison.dataset, []
    shown = comparison.costs.covered & ~dataset.runs["solver"].isin(dataset.fictional)
    real = dataset.runs.assign(finished=dataset.solved)[shown]
    if dataset.replayed and "matching" in real and len(real):
        groups = real.groupby("solver", sort=False)
        data = groups.agg(
            trees=("finished", "size"), finished=("finished", "sum"), matching=("matching", "median")
        ).reset_index()
        columns = _shown(data, "solver") | _shown(data, "trees", "finished", by=number)
        caption = (
            "A replay that finished its tree counts as solved, though it may prove nothing. Matching is the "
            "median share of replayed decisions that a live search would also have taken."
        )
        tables.append(
            Table("replay", "Replays", caption, data, columns | _shown(data, "matching", by=percent))
        )
    if len(data := comparison.gains):
        columns = _shown(data, "solver", "propagator") | _shown(data, "runs", "unfinished", by=number)
        columns |= _shown(data, "actual", "activation_control", "upper_bound", by=percent)
        caption = (
            "Share of all runs on which the solver is no slower than the baseline: as it is, if the "
            "propagator ran only when it prunes (activation control), and at most "
            "if it were free (upper bound)."
        )
        tables.append(Table("gains", "Gains of each propagator", caption, data, columns, 2))
    return tables


def criteria_tables(comparison: Comparison) -> list[Table]:
    if comparison.criteria_values.empty or (data := mean_criteria(comparison.criteria_values)).empty:
        return []
    caption = "Means over the runs in which every solver found a solution."
    if (data["points"] > 1).any():
        caption += " A front counts with its best value of each criterion."
    else:
        data = data.drop(columns="points")
    columns = _shown(data, "solver") | _shown(data, *data.columns[1:], by=number)
    return [Table("criteria", "Criteria", caption, data, columns)]


def _shown(data: pd.DataFrame, *names: str, by: Callable[[Any], str] = str) -> dict[str, list[str]]:
    return {name.replace("_", " "): [by(value) for value in data[name]] for name in names}


def _with_interval(data: pd.DataFrame, name: str, scale: float = 1) -> list[str]:
    values = (data[[name, f"{name}_low", f"{name}_high"]] * scale).to_numpy()
    return [
        number(value) if math.isnan(low) or low == high else f"{number(value)} ({number(low)}–{number(high)})"
        for value, low, high in values
    ]


def _scores(costs: Costs, findings: Findings) -> Table:
    data = findings.scores
    columns = _shown(data, "solver") | {
        costs.dataset.success(costs.metric): list(map(number, data["solved"])),
        "geometric mean": _with_interval(data, "geometric_mean"),
        f"PAR-{costs.criteria.par:g}": _with_interval(data, "par"),
        "Borda": list(map(number, data["borda"])),
        "Borda, incomplete": list(map(number, data["borda_incomplete"])),
    }
    caption = (
        f"On {len(costs.values):,} {costs.unit}, with 95% intervals where there can be any. "
        f"{cutoff_text(costs)} PAR counts an unsolved run as {costs.criteria.par:g} times "
        f"{number(costs.cutoff.value)}. The geometric mean has a shift of {costs.shift:g}. "
        "Higher is better for Borda scores."
    )
    caption = " ".join([caption, *(own.cause for own in findings.unordered)])
    return Table("scores", f"Scores of {costs.metric}", caption, data, columns)


def _quality(findings: Findings) -> list[Table]:
    names = [name for name in ("gap", "primal_integral") if name in findings.scores]
    if not names:
        return []
    kept = [column for column in findings.scores if str(column).startswith(("solver", "answered", *names))]
    data = findings.scores[kept]
    columns = _shown(data, "solver") | _shown(data, "answered", by=number)
    columns |= {f"{SCORE_NAMES[name]}, %": _with_interval(data, name, 100) for name in names}
    caption = "Proofs play no part here. The gap is to the best known objective, and 100% without a solution."
    if "primal_integral" in names:
        caption += " The primal integral is the mean gap over time, so it rewards early solutions."
    return [Table("quality", "Quality of solutions", caption, data, columns)]


def _labels(costs: Costs, findings: Findings) -> list[Table]:
    if (data := by_label(costs)).empty:
        return []
    data = _ranked(data, findings).sort_values("label", kind="stable", ignore_index=True)
    columns = _shown(data, "label", "solver") | _shown(data, "cases", "solved", "geometric_mean", by=number)
    columns |= _shown(data, *{"gap"} & set(data), by=percent)
    what = "label" if costs.dataset.label_names else "family"
    caption = f"The scores on the {costs.unit} of each {what}."
    caption += " A family is the instances whose names start alike." * (what == "family")
    return [Table("labels", f"Scores by {what}", caption, data, columns, 2)]


def _seeds(costs: Costs, findings: Findings) -> list[Table]:
    if (data := seed_spread(costs)).empty:
        return []
    data = _ranked(data, findings)
    columns = _shown(data, "solver")
    for name, by in ("solved", number), ("geometric_mean", number), ("gap", percent):
        if f"{name}_min" in data:
            ends = data[[f"{name}_min", f"{name}_max"]].to_numpy()
            columns[name.replace("_", " ")] = [f"{by(low)} to {by(high)}" for low, high in ends]
    caption = (
        f"The lowest and the highest score among {data['seeds'][0]} seeds, on the {data['instances'][0]:,} "
        "instances that have them all."
    )
    return [Table("seeds", "Spread between seeds", caption, data, columns)]


def _stages(comparison: Comparison) -> list[Table]:
    stages, costs = Stages(comparison), comparison.real_costs
    if (data := stages.table).empty:
        return []
    whole = "each tree" if costs.dataset.replayed else "the limit"
    columns = _shown(data, "solver") | _shown(data, "share", by="{:.0%}".format)
    columns |= _shown(data, "solved", "ratio", by=number) | _shown(data, "balance", by="{:+.0%}".format)
    caption = (
        f"At each share of {whole}, against {stages.reference}: the ratio of {costs.metric}, and the share "
        "of instances on which the solver is ahead, less that on which it is behind."
    )
    return [Table("stages", f"At a hundredth and a tenth of {whole}", caption, data, columns)]


def _ranked(data: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    place = {solver: index for index, solver in enumerate(findings.scores["solver"])}
    return data.sort_values("solver", key=lambda names: names.map(place), kind="stable", ignore_index=True)


def _tests(costs: Costs, findings: Findings) -> list[Table]:
    wilcoxon = "Wilcoxon's signed-rank test over instances"
    kinds = {
        COST: ("tests", costs.metric, "geometric mean", wilcoxon),
        SOLVED: ("solved-tests", "solved counts", "solved count", "With one seed, McNemar's exact test"),
        QUALITY: ("quality-tests", "quality", "mean gap to the better of the two", wilcoxon),
    }
    tables = []
    for score, data in findings.tests.groupby("score", sort=False):
        name, subject, compared, test = kinds[str(score)]
        columns = _shown(data, "solver", "rival") | {"ratio": _with_interval(data, "ratio")}
        columns |= _shown(data, "wins", "losses", by=number) | _shown(data, "p", by=p_value)
        columns["p, corrected"] = list(map(p_value, data["p_holm"]))
        columns["significant"] = ["yes" if sure else "no" for sure in data["significant"]]
        caption = (
            f"The ratio is the rival's {compared} over the solver's"
            f"{', with its 95% interval' * (score == COST)}. "
            f"Each pair is compared on all that both ran. {test}. The correction is for the tests of one "
            "pair, and then Holm's for all pairs."
        )
        data = data.reset_index(drop=True)
        tables.append(Table(name, f"Paired tests of {subject}", caption, data, columns, 2))
    return tables


def _portfolios(costs: Costs, findings: Findings) -> Table:
    data = findings.portfolios.assign(solvers=findings.portfolios["solvers"].map(", ".join))
    par = f"PAR-{costs.criteria.par:g}"
    adds_something = data["par"].diff() != 0  # past the virtual best, any solver fills a core
    shown = data[adds_something | (data["cores"] == len(costs.solvers))]
    columns = {
        "solvers": [*shown["solvers"].iloc[:-1], "all: the virtual best"],
        "cores": list(map(number, shown["cores"])),
        costs.dataset.success(costs.metric): list(map(number, shown["solved"])),
        par: list(map(number, shown["par"])),
        f"{par}, held out": list(map(number, shown["par_held_out"])),
    }
    caption = (
        "Solvers run side by side until the first is done. Held out, each instance is scored with solvers "
        f"chosen without it ({FOLDS}-fold cross-validation): expect that on new instances."
    )
    if not data["exhaustive"].all():
        cores = ", ".join(map(str, data.loc[~data["exhaustive"], "cores"]))
        caption += f" For {cores} cores the choice is by local search, and may not be the best."
    return Table("portfolios", "The best solvers for k cores", caption, data, columns)


def _contributions(costs: Costs, findings: Findings) -> Table:
    data = findings.contributions.sort_values(
        "par_without", ascending=False, kind="stable", ignore_index=True
    )
    virtual_best = findings.portfolios["par"].iloc[-1]
    data = data.assign(contribution=data["par_without"] - virtual_best)
    par = f"PAR-{costs.criteria.par:g}"
    columns = _shown(data, "solver") | _shown(data, "best_on", "solved_alone", by=number)
    columns[f"{par} without it"] = list(map(number, data["par_without"]))
    columns |= _shown(data, "contribution", by=number)
    caption = f"How far the virtual best's {par} of {number(virtual_best)} would rise without each solver."
    return Table("contributions", "Marginal contributions", caption, data, columns)


def _counts(costs: Costs) -> list[Table]:
    data = solution_counts(costs)
    if data.empty:
        return []
    names = ["instance", "variant"] if (data["variant"] != "").any() else ["instance"]
    counts = zip(data["solutions"].fillna(0), data["complete"], strict=True)
    columns = _shown(data, *names)
    columns["solutions"] = [f"{count:,}" if complete else f"≥ {count:,}" for count, complete in counts]
    columns |= _shown(data, "complete", "runs", by=number)
    caption = "The number of solutions of each instance, and how many of its runs counted to the end."
    return [Table("counts", "Solution counts", caption, data, columns, len(names))]
