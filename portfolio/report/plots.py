"""Figures."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

# Okabe and Ito's colours, which colour-blind readers can tell apart; dashes do the same in greyscale.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES = ("-", "--", "-.", ":")


def plot_profile(curves: pd.DataFrame, metric: str, baselines: Sequence[str], path: Path) -> None:
    from matplotlib.figure import Figure  # slow to import

    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.subplots()
    positive = [tau for tau in curves["tau"] if tau > 0]
    left, right = min([1.0, *positive]), 1.5 * max([1.5, *positive])
    left = left / 1.5 if baselines else left
    lines, names = [], []
    for index, (solver, curve) in enumerate(curves.groupby("solver", sort=False)):
        taus = [left, *curve["tau"].clip(lower=left), right]
        fractions = [0, *curve["fraction"], curve["fraction"].iloc[-1]]
        style = {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}
        lines += axes.step(taus, fractions, where="post", **style)  # type: ignore[arg-type]
        names.append(_literal(str(solver)))
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(xlim=(left, right), ylim=(-0.02, 1.02), ylabel="share of instances proved within τ")
    axes.set_xlabel(_literal(f"τ: {metric} relative to {', '.join(baselines) or 'the best solver'}"))
    axes.grid(alpha=0.3)
    if lines:
        figure.legend(lines, names, loc="outside right upper", frameon=False)
    figure.savefig(path, dpi=150)


def _literal(text: str) -> str:
    """Matplotlib reads what stands between dollars as a formula."""
    return text.replace("$", r"\$")
