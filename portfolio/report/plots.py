"""Figures for print."""

import io
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from portfolio.analysis.costs import Costs
from portfolio.analysis.fronts import has_pareto_front, points_of
from portfolio.analysis.profiles import profile
from portfolio.analysis.quality import mean_gap_at
from portfolio.analysis.verdict.stages import Stages
from portfolio.report.styles import axis_name, style
from portfolio.report.tables import visible

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_POINTS = 1500  # of a curve; more would not show
MOST_IN_LEGEND = 20
MOST_FRONTS = 6
LONGEST_LABEL = 44
MARKERS_PER_CURVE = 6
Curves = dict[str, tuple[np.ndarray, np.ndarray]]


def rendered(figure: "Figure", kind: str) -> bytes:
    """As svg, pdf or png. The same figure gives the same bytes."""
    import matplotlib  # slow to import

    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    file = io.BytesIO()
    with matplotlib.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "portfolio"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(file, format=kind, dpi=150, metadata=undated)
    return file.getvalue()


def profile_figure(costs: Costs) -> "Figure":
    figure, axes = _figure()
    table = profile(costs)
    taus = table["tau"].to_numpy(float)
    left, right = taus[taus > 0].min(initial=1), 1.3 * taus.max(initial=1.6)
    left /= 1.3 if len(costs.criteria.baselines) < len(costs.solvers) else 1
    curves = {}
    for solver, own in table.groupby("solver", sort=False):
        tau, share = own["tau"].to_numpy().clip(left), own["fraction"].to_numpy()
        curves[str(solver)] = (
            np.r_[left, tau, right],
            np.r_[0 if tau[0] > left else share[0], share, share[-1]],
        )
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter(lambda tau, _: f"{tau:g}" if tau >= 1 else f"1/{1 / tau:g}")
    success = costs.dataset.success(costs.metric)
    axes.set(xlim=(left, right), ylim=(-0.02, 1.02), ylabel=f"share of {costs.unit} {success}")
    axes.set_xlabel(f"τ: {_literal(axis_name(costs.metric, False))} relative to {_literal(costs.reference)}")
    _draw_steps(figure, axes, costs, curves)
    return figure


def cactus_figure(costs: Costs) -> "Figure":
    figure, axes = _figure()
    left, right = _positive_range(costs.values)
    curves = {}
    for solver, column in zip(costs.solvers, costs.values.T, strict=True):
        own = np.sort(column[np.isfinite(column)]).clip(left)
        curves[solver] = np.r_[left, own, right], np.r_[0, 1 : len(own) + 1, len(own)]
    ylabel = f"{costs.unit} {costs.dataset.success(costs.metric)}"
    axes.set(xscale="log", xlim=(left, right), xlabel=_metric_label(costs), ylabel=ylabel)
    axes.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    _draw_steps(figure, axes, costs, curves)
    return figure


def scatter_figure(costs: Costs, first: str, second: str) -> "Figure":
    figure, axes = _figure(4.4, 4.4)
    points = costs.values[:, [costs.solvers.index(first), costs.solvers.index(second)]]
    left, right = _positive_range(points)
    edge = right * (right / left) ** 0.04
    points = points.clip(left, edge)
    cells = (np.log(points / left) / np.log(edge / left) * 250).astype(int) @ [1, 1000]
    points = points[np.unique(cells, return_index=True)[1]]  # those that would hide each other
    at_edge = (points == edge).any(axis=1)
    axes.plot([left, edge], [left, edge], color="0.4", linewidth=0.8)
    axes.plot(*points[~at_edge].T, "o", color=style(0).colour, markersize=4, alpha=0.7, mew=0, clip_on=False)
    if at_edge.any():
        unsolved = f"not {costs.dataset.success(costs.metric)} by one or both"
        axes.plot(*points[at_edge].T, "x", color=style(1).colour, markersize=5, clip_on=False, label=unsolved)
        figure.legend(loc="outside upper right", frameon=False)
    axes.set(xscale="log", yscale="log", xlim=(left, edge), ylim=(left, edge), aspect="equal")
    metric = _metric_label(costs)
    axes.set(xlabel=f"{_literal(first)}: {metric}", ylabel=f"{_literal(second)}: {metric}")
    return figure


def gap_figure(costs: Costs) -> "Figure | None":
    """The mean gap over time, if the runs have incumbents."""
    dataset = costs.dataset
    if (
        "primal_integral" not in dataset.metrics
        or not dataset.incumbents
        or not dataset.incumbents.time.any()
    ):
        return None
    figure, axes = _figure()
    moments = dataset.incumbents.time
    left = moments[moments > 0].min()
    times = np.geomspace(
        left, max(float(np.max(dataset.limits.get("time", 0))), moments.max(), 2 * left), 300
    )
    compared = costs.covered & ~np.isnan(dataset.best_known)
    curves = {}
    for solver in costs.solvers:
        chosen = compared & (dataset.solvers.codes == dataset.solvers.names.index(solver))
        curves[solver] = times, 100 * mean_gap_at(dataset.incumbents, dataset.best_known, chosen, times)
    axes.set_yscale("symlog", linthresh=1)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set(xscale="log", xlim=(left, times[-1]), ylim=(-0.05, 120), xlabel="time (s)")
    axes.set_ylabel("mean gap to the best known objective, %")
    _draw_steps(figure, axes, costs, curves)
    return figure


def stages_figure(stages: Stages, costs: Costs) -> "Figure | None":
    """How each solver's standing against the reference moves with the limit."""
    if stages.table.empty:
        return None
    figure, axes = _figure()
    replayed, handles = costs.dataset.replayed, {}
    for solver, own in stages.table.groupby("solver", sort=False):
        colour, dashes, marker = style(costs.dataset.solvers.names.index(str(solver)))
        line: dict[str, Any] = {
            "color": colour,
            "linestyle": (0, dashes) if dashes else "-",
            "marker": marker,
        }
        (handles[str(solver)],) = axes.plot(
            own["share"], own["ratio"] if replayed else 100 * own["balance"], **line
        )
    axes.axhline(int(replayed), color="0.4", linewidth=0.8)
    axes.set(xscale="log", xlabel=f"share of {'each tree' if replayed else 'the limit'}")
    axes.xaxis.set_major_formatter("{x:.0%}")
    if replayed:
        axes.set_yscale("log", base=2)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.set_ylabel(f"{_literal(costs.metric)} relative to {_literal(stages.reference)}")
    else:
        axes.set(
            ylim=(-105, 105), ylabel=f"% of instances won less lost,\nagainst {_literal(stages.reference)}"
        )
    figure.set_figwidth(5.5 + _add_legend(figure, list(handles.values()), list(handles)))
    return figure


def fronts_figure(rows: Sequence[Mapping[str, Any]], solvers: Sequence[str]) -> "Figure | None":
    """The Pareto fronts of the first instances, by their first two objectives."""
    rows = list(filter(has_pareto_front, rows))
    if not rows:
        return None
    from matplotlib.figure import Figure  # slow to import

    names = rows[0]["front"]["objectives"]
    rows = [row for row in rows if row["front"]["objectives"] == names]
    instances = list(dict.fromkeys(row["instance"] for row in rows))[:MOST_FRONTS]
    across = min(3, len(instances))
    down = -(-len(instances) // across)
    figure, handles = Figure(figsize=(2 + 3.4 * across, 3.2 * down), layout="constrained"), {}
    for position, instance in enumerate(instances, 1):
        axes = _styled(figure.add_subplot(down, across, position))
        axes.set(title=_literal(instance), xlabel=_literal(names[0]), ylabel=_literal(names[1]))
        for row in rows:
            if row["instance"] == instance:
                colour, _, marker = style(solvers.index(row["solver"]))
                x, y, *more = np.array(points_of(row), float).T
                line: dict[str, Any] = {"color": colour, "marker": marker, "ms": 4, "mfc": "white"}
                (handles[row["solver"]],) = axes.step(x, y, where="post", linewidth=0 if more else 1, **line)
    _add_legend(figure, list(handles.values()), list(handles))
    return figure


def _figure(width: float = 7.5, height: float = 4.2) -> tuple["Figure", "Axes"]:
    from matplotlib.figure import Figure  # slow to import

    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, _styled(figure.subplots())


def _styled(axes: "Axes") -> "Axes":
    axes.grid(color="0.9")
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def _draw_steps(figure: "Figure", axes: "Axes", costs: Costs, curves: Curves) -> None:
    """On a logarithmic x axis. Each curve's markers are offset, so that equal curves can be told apart."""
    from matplotlib.lines import Line2D

    handles = []
    for index, (solver, (x, y)) in enumerate(curves.items()):
        colour, dashes, marker = style(costs.dataset.solvers.names.index(solver))
        line: dict[str, Any] = {
            "color": colour,
            "linestyle": (0, dashes) if dashes else "-",
            "linewidth": 1.5,
        }
        mark: dict[str, Any] = {"marker": marker, "markersize": 5, "markerfacecolor": "white"}
        along = np.log(x / x[0]) / np.log(x[-1] / x[0])
        shown = np.r_[0, np.flatnonzero(np.diff(np.floor(along * MOST_POINTS), append=np.inf))]
        axes.step(x[shown], y[shown], where="post", **line)
        spots = (np.arange(MARKERS_PER_CURVE) + (index + 0.5) / len(curves)) / MARKERS_PER_CURVE
        heights = y[np.searchsorted(along, spots, side="right") - 1]
        axes.plot(x[0] * (x[-1] / x[0]) ** spots, heights, linestyle="", color=colour, zorder=3, **mark)
        handles.append(Line2D([], [], **line, **mark))
    if handles:
        figure.set_figwidth(5.5 + _add_legend(figure, handles, list(curves)))


def _add_legend(figure: "Figure", handles: list[Any], solvers: Sequence[str]) -> float:
    """Returns about how wide it is, in inches."""
    names = [_literal(name) for name in solvers]
    columns = -(-len(names) // MOST_IN_LEGEND)
    legend = figure.legend(
        handles, [""] * len(names), loc="outside right upper", frameon=False, handlelength=3.5, ncols=columns
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, fontsize=9)  # given directly, a name that starts with _ would be hidden
    return columns * (0.8 + 0.075 * max(map(len, names)))


def _positive_range(values: np.ndarray) -> tuple[float, float]:
    """Of a logarithmic axis. A cost of 0 is drawn at its left end."""
    positive = values[(values > 0) & np.isfinite(values)]
    return (positive.min() / 1.5, positive.max() * 1.5) if len(positive) else (0.1, 1.0)


def _metric_label(costs: Costs) -> str:
    return _literal(axis_name(costs.metric, costs.dataset.incumbents is not None))


def _literal(text: str) -> str:
    """Matplotlib reads what stands between dollars as a formula."""
    half = LONGEST_LABEL // 2
    short = text if len(text) <= LONGEST_LABEL else f"{text[:half]}…{text[-half:]}"
    return visible(short).replace("$", r"\$")
