"""A crack's length against cycles, beside the K that drives it and the shapes of a front."""

from textwrap import fill
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geofactor.assessment.cracks.results import ENDINGS, GrowthResult
from geofactor.display import plain_label
from geofactor.unit_systems import shown_text, shown_unit, shown_values, titled

_FRONT_RANGES = {
    "delta_K_crack": "widest range, at the end of crack",
    "delta_K_half_length": "widest range, at the end of half_length",
}


def growth_figure(result: GrowthResult) -> Figure:
    has_front = "half_length" in result.table
    figure = Figure(figsize=(14.5 if has_front else 10.5, 4.8), layout="constrained")
    life, driving, *shape = figure.subplots(1, 2 + has_front)
    result.plot(life)
    life.locator_params(axis="x", nbins=5)  # or six-figure counts would run together
    count = "" if result.ended_by == "arrest" else f"{float(f'{result.cycles:.4g}'):,.9g} cycles: "
    life.set_title(fill(count + ENDINGS[result.ended_by], 55), fontsize=10)
    table = shown_values(result.table)
    # A front may spread while its crack stands still.
    against = max(
        table.keys() & {"crack", "half_length"},
        key=lambda name: (table[name][-1] / table[name][0], name),
    )
    driving.plot(table[against], table["K_max"], label="greatest K")
    for name, label in (_FRONT_RANGES if has_front else {"delta_K": "widest range of K"}).items():
        driving.plot(table[against], table[name], "--", label=label)
    if has_front:
        _draw_fronts(shape[0], table)
    driving.set(xlabel=titled(against), ylabel=shown_unit("K_max"))
    driving.grid(True, alpha=0.3)
    driving.legend()
    for axes in (life, driving):
        axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
    figure.suptitle(plain_label(fill(shown_text(result.case), 170)), fontsize=8)
    return figure


def _draw_fronts(axes: Axes, table: dict[str, list[float]]) -> None:
    """A quarter of the ellipse, at equal numbers of cycles."""
    angle = np.linspace(0, np.pi / 2, 100)
    cycles = np.unique(np.linspace(0, table["cycles"][-1], 6))
    for count, colour in zip(cycles, colormaps["viridis"](np.linspace(0, 0.9, 6)), strict=False):
        a, c = (np.interp(count, table["cycles"], table[name]) for name in ("crack", "half_length"))
        label = f"{count:.3g} cycles: {a / c:.2f}"
        axes.plot(c * np.cos(angle), a * np.sin(angle), color=colour, label=label)
    axes.set(xlabel=titled("half_length"), ylabel=titled("crack"), aspect="equal")
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.set_title("the front, and its crack / half_length", fontsize=10)
    # The gap is in font sizes, so that it clears the axis's label however flat the plot is.
    below: dict[str, Any] = {
        "loc": "upper center",
        "bbox_to_anchor": (0.5, 0),
        "borderaxespad": 4.5,
    }
    axes.legend(fontsize=8, ncols=2, frameon=False, **below)
