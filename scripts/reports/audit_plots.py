"""Plots of audits: the curves, the map of the error, and the effect on Kf."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from geofactor.display import plain_label
from geofactor.fits.auditing.audits import Audit, values_within
from geofactor.fits.auditing.notch_effect import SIZES
from geofactor.fits.auditing.requests import TableAudit
from geofactor.fits.auditing.wording import percent, place
from geofactor.fits.formulas.domain import Axis
from geofactor.unit_systems import shown_values, titled

_STYLES = ("-", "--", ":", "-.")
_CURVES = 6


def _panels(count: int, height: float = 3.7, rows: int = 1) -> tuple[Figure, Any]:
    figure = Figure(figsize=(9.5 if count > 1 else 7.5, height), layout="constrained")
    return figure, figure.subplots(rows, count, squeeze=False)


def label_axis(ruler: Any, axis: Axis, gap: float = 0.18) -> None:
    """Plots are drawn in stretched coordinates; put round values of the variable along them."""
    low, high = axis.ends
    ticks: list[tuple[float, float]] = []
    top = int(np.ceil(np.log10(max(abs(low), abs(high)))))
    powers = 10.0 ** np.arange(top, top - 8, -1)
    step = 10.0 ** np.floor(np.log10(high - low))
    even = [np.arange(np.ceil(low / s), high / s + 1) * s for s in step / np.array([1, 2, 5, 10])]
    is_steep = axis.below is not None and (high - axis.below) > 15 * (low - axis.below)
    rounds = [powers, 5 * powers, 2 * powers, even[0]] if is_steep else even
    rounds += [np.array([0.8, 0.9, 0.95, 0.98])] * (axis.above is not None and axis.high <= 1)
    for value in np.concatenate([[axis.low, axis.high], *rounds]):
        if axis.covers(value) and low - (high - low) / 50 <= value <= high + (high - low) / 50:
            unit = float(axis.to_unit(np.clip(value, low, high)))
            if all(abs(unit - other) > gap for other, _ in ticks):
                ticks.append((unit, value))
    ruler.set_ticks([unit for unit, _ in ticks], [f"{value:.4g}" for _, value in ticks])
    ruler.set_label_text(axis.name + (f" = {axis.definition}" if axis.definition else ""))


def _logarithmic(plot: Axes) -> None:
    plot.set_yscale("log")
    plot.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    plot.yaxis.set_major_formatter("{x:g}")
    plot.yaxis.set_minor_formatter(NullFormatter())


def _colours(count: int) -> Any:
    return colormaps["viridis"](np.linspace(0, 0.88, count)) if count > 1 else ["C0"]


def curves(audits: Sequence[Audit]) -> Figure:
    """The quantity along the last axis, through lines of solved cases."""
    survey = audits[0].survey
    *others, axis = survey.domain.axes
    counts = survey.interpolant.coefficients.shape
    lines: Any = np.arange(len(survey.grid.values)).reshape(counts)
    if len(others) == 2:
        lines = lines[counts[0] // 2]
    lines = lines.reshape(-1, counts[-1])
    angles = np.arccos(-np.linspace(-1, 1, _CURVES)) / np.pi  # Undo the crowding at the ends.
    lines = lines[np.unique(np.round(angles * (len(lines) - 1)).astype(int))]
    figure, [[plot]] = _panels(1, 4.6)
    figure.set_figwidth(9.5)
    legend = [Line2D([], [], c="k", marker="o", ms=4, mfc="w", ls="", label="finite elements")]
    for audit, style in zip(audits, _STYLES, strict=False):
        legend.append(Line2D([], [], c="k", ls=style, label=plain_label(audit.formula.name)))
    for line, colour in zip(lines, _colours(len(lines)), strict=True):
        fixed = {other.name: survey.grid.variables[other.name][line[0]] for other in others}
        for audit, style in zip(audits, _STYLES, strict=False):
            x = audit.formula.domain.axes[-1].from_unit(np.linspace(-1, 1, 300))
            at = {name: np.full(len(x), value) for name, value in fixed.items()} | {axis.name: x}
            values = np.where(
                audit.formula.domain.covers(at), values_within(audit.formula, at), np.nan
            )
            plot.plot(axis.to_unit(x), values, c=colour, ls=style, lw=1.3)
        solved = axis.to_unit(survey.grid.variables[axis.name][line])
        plot.plot(solved, survey.grid.values[line], "o", c=colour, ms=4, mfc="w")
        legend += [Line2D([], [], c=colour, lw=4, label=place(fixed))] if fixed else []
    shown = survey.grid.values[lines]
    if shown.max() > 8 * shown.min():
        _logarithmic(plot)
    label_axis(plot.xaxis, axis)
    plot.set_ylabel(survey.domain.quantity)
    plot.grid(alpha=0.25)
    figure.legend(handles=legend, loc="outside right upper", frameon=False)
    return figure


def error_maps(audits: Sequence[Audit]) -> Figure:
    """One panel for each audit. Maps share a scale, and the last is repeated on its own."""
    widest = max(abs(audit.worst.error) for audit in audits)
    panels = [(audit, widest, f"worst {percent(audit.worst.error, True)}") for audit in audits]
    if len(audits) > 1 and audits[0].errors.ndim > 1:
        panels.append((audits[-1], abs(audits[-1].worst.error), "magnified"))
    columns = min(len(panels), 2)
    rows = -(-len(panels) // columns)
    figure, plots = _panels(columns, 3.6 * rows, rows)
    for (audit, scale, remark), plot in zip(panels, plots.flat, strict=False):
        if audit.errors.ndim == 1:
            _error_line(audit, plot)
        else:
            _error_field(audit, plot, max(100 * scale, 1e-6))
        plot.set_title(plain_label(f"{audit.formula.name}: {remark}"), fontsize=11, pad=9)
        label_axis(plot.xaxis, audit.formula.domain.axes[-1], gap=0.25)
    for plot in plots.flat[len(panels) :]:
        plot.remove()
    return figure


def _error_line(audit: Audit, plot: Axes) -> None:
    [axis], worst = audit.formula.domain.axes, audit.worst
    checks = audit.survey.checks.inside(audit.formula.domain)
    unseen = 100 * (audit.formula.values(checks.variables) / checks.values - 1)
    limit = 100 * (audit.tolerance or audit.own_error)
    plot.axhspan(-limit, limit, color="C2", alpha=0.15, lw=0)
    plot.axhline(0, c="k", lw=0.6)
    plot.plot(np.linspace(-1, 1, len(audit.errors)), 100 * audit.errors)
    plot.plot(axis.to_unit(checks.variables[axis.name]), unseen, "o", c="C0", ms=4, mfc="w")
    plot.plot(axis.to_unit(worst.at[axis.name]), 100 * worst.error, "kx", ms=9, mew=2)
    plot.set_ylabel("error, %")


def _error_field(audit: Audit, plot: Axes, size: float) -> None:
    *_, up, along = audit.formula.domain.axes
    errors = 100 * audit.errors
    colours, least = "RdBu_r", -size
    if errors.ndim == 3:  # Show the largest over the first variable.
        errors, colours, least = np.abs(errors).max(axis=0), "Reds", 0
    line = np.linspace(-1, 1, len(errors))
    image = plot.pcolormesh(line, line, errors, cmap=colours, vmin=least, vmax=size)
    plot.figure.colorbar(image, ax=plot, label="error, %")
    plot.set_facecolor("0.8")
    if np.nanmin(np.abs(errors)) < 100 * audit.tolerance < np.nanmax(np.abs(errors)):
        plot.contour(line, line, np.abs(errors), [100 * audit.tolerance], colors="k", linewidths=1)
    for deviation in (audit.highest, audit.lowest):
        at = along.to_unit(deviation.at[along.name]), up.to_unit(deviation.at[up.name])
        plot.plot(*at, "X", c="k", mec="w", ms=10, clip_on=False)
    plot.set(xlim=(-1, 1), ylim=(-1, 1))
    label_axis(plot.yaxis, up)


def fatigue(audits: Sequence[Audit]) -> Figure:
    """Kf, its error and a_max against the size of the notch, for a few notches."""
    effects = [(audit.formula.name, audit.effect) for audit in audits if audit.effect]
    first = effects[0][1]
    shown = range(0, len(first.notches), 2 if len(first.notches) < 10 else 3)
    figure, [(kf, error, arrest)] = _panels(3, 4.2)
    legend = [Line2D([], [], c="k", alpha=0.3, lw=4, label="finite elements")]
    for (name, _), style in zip(effects, _STYLES, strict=False):
        legend.append(Line2D([], [], c="k", ls=style, label=plain_label(name)))
    for i, colour in zip(shown, _colours(len(shown)), strict=True):
        kf.plot(SIZES, first.Kf_reference[i], c=colour, alpha=0.3, lw=4)
        arrest.plot(SIZES, first.a_max_reference[i], c=colour, alpha=0.3, lw=4)
        for (_, effect), style in zip(effects, _STYLES, strict=False):
            look = {"c": colour, "ls": style, "lw": 1.2}
            kf.plot(SIZES, effect.Kf[i], **look)
            error.plot(SIZES, 100 * (effect.Kf[i] / effect.Kf_reference[i] - 1), **look)
            arrest.plot(SIZES, effect.a_max[i], **look)
        if first.notches[i]:
            legend.append(Line2D([], [], c=colour, lw=4, label=place(first.notches[i])))
    if np.nanmax(first.Kf_reference) > 10:
        _logarithmic(kf)
    for plot, label in ((kf, "Kf"), (error, "error in Kf, %"), (arrest, "a_max / a0")):
        plot.set(xscale="log", xlabel="depth / a0", ylabel=label)
        plot.grid(alpha=0.25)
    figure.legend(handles=legend, loc="outside lower center", ncols=4, frameon=False, fontsize=9)
    return figure


def row_errors(audit: TableAudit) -> Figure:
    """Against the key that takes the most values, with a line for each value of the others."""
    places = [shown_values(row.at) for row in audit.rows]
    counts = {key: len({at.get(key) for at in places}) for key in places[0]}
    numeric = [key for key in counts if all(isinstance(p.get(key), float) for p in places)]
    key = max(numeric, key=counts.__getitem__, default="")
    lines: dict[str, list[tuple[float, float]]] = {}
    for number, (row, shown) in enumerate(zip(audit.rows, places, strict=True), 1):
        others = place({k: v for k, v in row.at.items() if k != key and counts.get(k) != 1})
        lines.setdefault(others, []).append((shown.get(key, number), 100 * row.error))
    figure, [[plot]] = _panels(1)
    plot.axhspan(-100 * audit.tolerance, 100 * audit.tolerance, color="C2", alpha=0.15, lw=0)
    are_few = len(lines) <= _CURVES
    for others, points in lines.items():
        style = "o-" if are_few else "C0o"
        plot.plot(*zip(*sorted(points), strict=True), style, lw=0.8, label=plain_label(others))
    if are_few and len(lines) > 1:
        plot.legend(frameon=False)
    plot.axhline(0, c="k", lw=0.6)
    if key and 0 < 30 * min(p[key] for p in places) < max(p[key] for p in places):
        plot.set_xscale("log")
    plot.set(
        xlabel=titled(key or "row"),
        ylabel=f"error in {audit.quantity}, %",
        title=plain_label(audit.shape),
    )
    return figure
