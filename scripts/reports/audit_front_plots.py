"""Plots of the audit of a formula for a part-through crack."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from geofactor.analytic.arrays import Array
from geofactor.display import plain_label
from geofactor.fits.auditing.front_audits import FrontAudit
from geofactor.fits.auditing.front_wording import measure_text
from geofactor.fits.auditing.wording import place

from .audit_plots import label_axis


def _abscissae(audit: FrontAudit) -> tuple[Array, str]:
    """For each solved value its angle; or, if all share one, its first size. And their label."""
    fronts, size = audit.fronts, audit.formula.domain.axes[0].name
    is_along = len(fronts.angles) > 1
    places = fronts.angles if is_along else fronts.variables[size]
    label = "phi, degrees" if is_along else f"{size}, at phi = {fronts.angles[0]:g}"
    return np.broadcast_to(places, fronts.values.shape), label


def worst_fronts(audit: FrontAudit) -> Figure:
    """Y along the fronts that hold an extreme of either measure."""
    fronts = audit.fronts
    values, (places, label) = audit.formula.values(fronts.variables), _abscissae(audit)
    figure = Figure(figsize=(9.5, 4.4), layout="constrained")
    plot = figure.subplots()
    legend = [
        Line2D([], [], c="k", marker="o", ms=4, mfc="w", ls="", label="finite elements"),
        Line2D([], [], c="k", marker="_", label=plain_label(audit.formula.name)),
    ]
    for number, row in enumerate(_worst_rows(audit)):
        colour = f"C{number}"
        plot.plot(
            places[row], values[row], "_" if len(fronts.angles) == 1 else "-", c=colour, ms=14
        )
        plot.plot(places[row, ::2], fronts.values[row, ::2], "o", c=colour, ms=4, mfc="w")
        legend.append(Line2D([], [], c=colour, lw=4, label=place(fronts.sizes_of(row))))
    plot.set(xlabel=label, ylabel="Y")
    plot.grid(alpha=0.25)
    figure.legend(handles=legend, loc="outside right upper", frameon=False, fontsize=9)
    return figure


def _worst_rows(audit: FrontAudit) -> list[int]:
    rows = (
        int(pick(errors)) // errors.shape[1]
        for errors in map(audit.errors, (True, False))
        for pick in (np.nanargmin, np.nanargmax)
    )
    return list(dict.fromkeys(rows))


def errors_along(audit: FrontAudit) -> Figure:
    """Both measures along every solved front. The worst keep their colours."""
    figure = Figure(figsize=(9.5, 3.9), layout="constrained")
    (places, label), limit = _abscissae(audit), 100 * audit.tolerance
    style = "o" if len(audit.fronts.angles) == 1 else "-"
    for of_greatest, plot in zip((False, True), figure.subplots(1, 2, sharey=True), strict=True):
        errors = 100 * audit.errors(of_greatest)
        if of_greatest == audit.is_of_greatest:
            plot.axhspan(-limit, limit, color="C2", alpha=0.15, lw=0)
        plot.axhline(0, c="k", lw=0.6)
        plot.plot(places.T, errors.T, style, c="0.65", lw=0.7)
        for number, row in enumerate(_worst_rows(audit)):
            plot.plot(places[row], errors[row], style, c=f"C{number}", lw=1.6)
        plot.set(xlabel=label, ylabel=f"error {measure_text(of_greatest)}, %")
    return figure


def error_maps(audit: FrontAudit) -> Figure:
    """Both measures against the first two variables, each at its worst over the others."""
    assert audit.search is not None
    along, up, *_ = audit.formula.domain.axes
    figure = Figure(figsize=(9.5, 3.9), layout="constrained")
    for of_greatest, plot in zip((False, True), figure.subplots(1, 2), strict=True):
        errors = 100 * np.nan_to_num(audit.search.errors(of_greatest))
        errors = errors.reshape(*errors.shape[:2], -1)
        worst = np.take_along_axis(errors, np.abs(errors).argmax(axis=2)[..., None], 2)[..., 0].T
        line, size = np.linspace(-1, 1, len(worst)), np.abs(worst).max()
        image = plot.pcolormesh(line, line, worst, cmap="RdBu_r", vmin=-size, vmax=size)
        figure.colorbar(image, ax=plot, label="%")
        if np.abs(worst).min() < 100 * audit.tolerance < size:
            plot.contour(
                line, line, np.abs(worst), [100 * audit.tolerance], colors="k", linewidths=1
            )
        plot.set(xlim=(-1, 1), ylim=(-1, 1))
        plot.set_title(f"error {measure_text(of_greatest)}", fontsize=11)
        label_axis(plot.xaxis, along, gap=0.25)
        label_axis(plot.yaxis, up)
    return figure
