"""The picture of `geofactor show`: a file as it was read, and the case as it would be solved."""

from collections.abc import Sequence
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from geofactor.display import plain_label
from geofactor.meshes import Case
from geofactor.meshes.geometry.drawing import Drawing
from geofactor.meshes.pictures.body import CRACK, LOAD, SUPPORT
from geofactor.meshes.pictures.drawing import LEFT_OUT, draw_drawing

_MOST_LINES = 16
_LEGEND = {
    "crack": {"color": CRACK, "lw": 2},
    "load": {"color": LOAD, "marker": ">", "lw": 1},
    "held along x": {"color": SUPPORT, "marker": ">", "ls": ""},
    "along y": {"color": SUPPORT, "marker": "^", "ls": ""},
    "both": {"color": SUPPORT, "marker": "s", "ls": ""},
    "symmetry": {"color": "0.6", "ls": "-.", "lw": 0.8},
    "infinity": {"color": "k", "ls": ":", "lw": 1},
    "left out": {"color": LEFT_OUT, "lw": 1},
}


def case_figure(
    case: Case | None, drawing: Drawing | None, tips: Sequence[complex], notes: Sequence[str]
) -> Figure:
    """`notes` stand under the panels."""
    reach = case and _close_reach(case)
    count = bool(drawing) + bool(case) + bool(reach)
    width = max(4.4 * count, 9)
    lines = "\n".join(fill(note, int(13.5 * width)) for note in notes).split("\n")
    lines = lines if len(lines) <= _MOST_LINES else [*lines[:_MOST_LINES], "..."]
    text_height = 0.17 * len(lines) + 0.1
    figure = Figure(figsize=(width, 6 + text_height), layout="constrained")
    grid = figure.add_gridspec(2, 1, height_ratios=(6, text_height))
    upper, lower = (figure.add_subfigure(grid[row]) for row in (0, 1))
    panels = iter(upper.subplots(1, count, squeeze=False)[0])
    if drawing:
        draw_drawing(ax := next(panels), drawing, tips)
        ax.set(title="as read, in the file's units", xlabel="x", ylabel="y")
    if case:
        case.plot(next(panels)).set_title("as it would be solved")
    if case and reach:
        _close_up(case.plot(next(panels)), case, reach)
    handles = [Line2D([], [], label=label, **style) for label, style in _LEGEND.items()]  # type: ignore[arg-type]
    if not (case and case.problem.front):
        upper.legend(
            handles=handles, loc="outside lower center", ncols=8, frameon=False, fontsize=8
        )
    lower.text(0.01, 0.98, plain_label("\n".join(lines)), va="top", fontsize=9)
    return figure


def _close_reach(case: Case) -> float | None:
    """Half the width of a view of the notch and crack, if they are too small to see otherwise."""
    if case.problem.front:
        return None
    radius = case.root_radius if np.isfinite(case.root_radius or 0) else 0
    reach = 1.5 * max(case.depth + case.drawn_crack + case.keys.get("crack", 0), radius or 0)
    return reach if 0 < reach < 0.12 * case.problem.body(case.site).size else None


def _close_up(ax: Axes, case: Case, reach: float) -> None:
    x, y = case.focus.real, case.focus.imag
    ax.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach), title="closer")
