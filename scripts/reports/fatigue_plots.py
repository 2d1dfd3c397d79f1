"""A notch's driving force against the threshold, and its Kitagawa and Frost diagrams."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator
from scipy.interpolate import PchipInterpolator

from geofactor.analytic.arrays import Array, sample
from geofactor.analytic.fields.williams import FREE_SURFACE
from geofactor.analytic.limits.stress_gradient import severity, threshold_ratio
from geofactor.assessment.inputs.notch import Notch
from geofactor.assessment.limits.crack_models import CRACK_MODELS, Criterion, criterion
from geofactor.assessment.limits.frost_diagram import frost_diagram
from geofactor.assessment.limits.models import run_model
from geofactor.assessment.limits.result import FatigueResult
from geofactor.assessment.limits.worst_site import governing
from geofactor.display import plain_label
from geofactor.errors import InputError
from geofactor.units import intensity_in_metres

_LIMIT, _APPLIED, _ARREST = "#1f5fa8", "#c8511b", "#cfe3cf"


def fatigue_figure(notch: Notch, result: FatigueResult) -> Figure:
    """A model that follows no crack is marked on the stress-gradient model's panels."""
    other = None
    if result.model not in CRACK_MODELS:
        try:
            other, result = (
                result,
                run_model("stress-gradient", notch, result.material, result.stress_range),
            )
        except InputError as error:
            raise InputError(f"cannot plot: {error}") from None
    notch = governing(notch, result)
    rule = criterion(result.model, notch, result.material)
    marks = [rule.a0, rule.crack, result.a_max, result.a_arrest, result.a_tolerable]
    low = max(rule.factor.span[0], min(mark for mark in marks if mark) / 30)
    high = min(rule.factor.span[1], max(mark for mark in marks if mark) * 10)
    lengths = np.clip(np.geomspace(low, high, 600), low, high)

    figure = Figure(figsize=(14, 4.6), layout="constrained")
    force, kitagawa, *frost = figure.subplots(1, 2 if notch.case.problem.front else 3)
    _driving_force(force, rule, result, lengths)
    _kitagawa(kitagawa, rule, result, lengths)
    if frost:  # A front has no Kt to draw it against.
        _frost(frost[0], notch, result)
    if other and other.notched_limit_range:
        kitagawa.axhline(
            other.notched_limit_range, color="purple", ls="-.", label=f"limit, {other.model}"
        )
    for axis in (force.xaxis, kitagawa.xaxis, kitagawa.yaxis):
        plain_log_ticks(axis)
    for axes in figure.axes:
        axes.grid(alpha=0.25)
        axes.legend(fontsize=8)
    name = f"{notch.case.shape.name}: {result.model} model, factor {result.factor}"
    figure.suptitle(plain_label(f"{name}, Kf = {result.Kf:.3g}"))
    return figure


def _driving_force(axes: Axes, rule: Criterion, result: FatigueResult, lengths: Array) -> None:
    def threshold(a: Array | float) -> Array:
        (long_crack,) = result.material.need("threshold_range")
        return long_crack * threshold_ratio(a, rule.a0, rule.exponent)

    unit = (
        intensity_in_metres(rule.scale)
        * sample(rule.factor.value, lengths)
        * np.sqrt(np.pi * lengths)
    )
    limit, applied = result.notched_limit_range, result.stress_range
    axes.plot(lengths, threshold(lengths), color="black", label="threshold")
    axes.plot(lengths, limit * unit, color=_LIMIT, label=f"at the fatigue limit, {limit:.4g} MPa")
    if applied:
        axes.plot(lengths, applied * unit, color=_APPLIED, label=f"applied, {applied:.4g} MPa")
    for key, marker, colour in _marks(result):
        a = result.values[key]
        axes.plot(a, threshold(a), marker, color=colour, label=f"{key} = {a:.3g} mm")
    axes.set(xscale="log", xlabel="crack length, mm", ylabel="ΔK, MPa √m")
    axes.set(title="Driving force and threshold", ylim=(0, 1.6 * float(threshold(np.inf))))


def _kitagawa(axes: Axes, rule: Criterion, result: FatigueResult, lengths: Array) -> None:
    (limit,) = result.material.need("fatigue_limit_range")
    plain_surface = limit / severity(lambda _: FREE_SURFACE, lengths, rule.a0, rule.exponent)
    notched = limit / severity(rule.factor.value, lengths, rule.a0, rule.exponent)
    axes.loglog(lengths, plain_surface, color="grey", ls="--", label="crack at a plain surface")
    axes.loglog(lengths, notched, color=_LIMIT, label="crack in this part")
    if result.stress_range:
        axes.axhline(result.stress_range, color=_APPLIED, label="applied")
    for key, marker, colour in _marks(result):
        stress = result.notched_limit_range if key == "a_max" else result.stress_range
        axes.plot(result.values[key], stress, marker, color=colour)
    axes.set(xlabel="crack length, mm", ylabel="stress range at which it grows, MPa")
    axes.set(title="Kitagawa diagram")


def _frost(axes: Axes, notch: Notch, result: FatigueResult) -> None:
    (limit,) = result.material.need("fatigue_limit_range")
    family = frost_diagram(result.model, notch, result.material)
    if family and result.Kt:
        family = sorted([*family, result], key=lambda member: member.Kt)
    kts = np.array([member.Kt for member in family])
    smooth = np.linspace(1, max(kts.max(initial=5), 1.5 * (result.Kt or result.Kf)), 300)
    axes.plot(smooth, limit / smooth, color="black", label="a crack starts: plain limit / Kt")
    if len(family) > 2:
        inside = np.union1d(smooth[(smooth > kts[0]) & (smooth < kts[-1])], kts)
        kts, first = np.unique(kts.round(2), return_index=True)
        kf = PchipInterpolator(kts, [family[i].Kf for i in first])(inside)
        breaks = limit / np.minimum(kf, inside)
        axes.plot(inside, breaks, color=_LIMIT, label="the part breaks (same depth, other radii)")
        axes.fill_between(inside, limit / inside, breaks, color=_ARREST, label="cracks stop")
    if result.Kt:
        axes.plot(result.Kt, result.notched_limit_range, "o", color=_LIMIT, label="this notch")
    else:
        axes.axhline(result.notched_limit_range, color=_LIMIT, ls=":", label="this part's limit")
    top = min(1.05 * max(limit, result.notched_limit_range), 3.5 * result.notched_limit_range)
    axes.set(xlabel="Kt", ylabel="stress range, MPa", title="Frost diagram", ylim=(0, top))


def plain_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis 20, 50, 100, which reads better than powers and draws faster."""
    low, high = axis.get_view_interval()
    steps = (1, 1.5, 2, 3, 5, 7) if high < 10 * low else (1, 2, 5) if high < 100 * low else (1,)
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_locator(NullLocator())


def _marks(result: FatigueResult) -> list[tuple[str, str, str]]:
    marks = [("a_max", "o", _LIMIT), ("a_arrest", "s", _APPLIED), ("a_tolerable", "^", _APPLIED)]
    return [mark for mark in marks if result.values.get(mark[0])]
