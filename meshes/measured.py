"""A notch's profile from measured points."""

import itertools
import warnings
from dataclasses import replace

import numpy as np

from geofactor.analytic.errors import InputError, ResultWarning

from .body import Edge
from .chains import welded
from .curves import Curve, Line, Points, Spline, curvature, direction, where
from .facets import Rebuilder, rounding
from .placement import Placement, place, profile_of
from .profile import Profile
from .smoothing import Fit, Reals, averaged, fit_noisy, rivals, scatter

#: Exact points that need more lines and arcs than this are a staircase of pixels or digits.
_MOST_PIECES = 24
_ALONG = np.linspace(0, 1, 4001)


def measured_profile(z: Points, smoothing: float | None, hole: bool, label: str) -> Profile:
    """Points, in mm, that are exact keep their lines, arcs and corners; others are smoothed."""
    noise, digits = scatter(z), rounding(z)
    typical, spacing = float(np.median(noise)), float(np.median(np.abs(np.diff(z))))
    slack = 0.0
    if smoothing is None:
        is_exact = typical <= max(digits, 1e-3 * spacing)
    else:
        is_exact = smoothing == 0
        slack = 1.5 * np.sqrt(max(smoothing**2 - typical**2, 0))
    if is_exact:
        placement = place(z, digits, hole)
        profile = _exact(_without_lands(placement, z, digits, hole), digits, placement.kind, hole)
        if len(profile.curves) <= _MOST_PIECES:
            known = "lie on lines and arcs"
            if any(isinstance(curve, Spline) for curve in profile.curves):
                known = "are joined by a spline"
            _report(f"{label}: {len(z)} points {known}, unsmoothed", profile, placement)
            return profile
        if smoothing == 0:
            raise InputError(f"smoothing = 0: too little for a scatter of {typical:.1g} mm")
    noise = np.maximum(noise, max(digits / 7, 2e-5 * spacing))
    tolerance = 4 * float(noise.mean()) + slack
    means, spread = averaged(z, noise)
    reach = float(np.abs(means[[0, -1]] - z[[0, -1]]).max())
    if reach < tolerance:  # Else averaging would shorten the path.
        z, noise = means, spread
    placement = place(z, tolerance + reach, hole)
    noise = noise[::-1] if placement.backward else noise
    if smoothing is not None and smoothing < typical:
        noise = noise * smoothing / typical
    fit, curves = _smoothed(placement.points(z), noise, slack, tolerance, placement.kind, hole)
    if not fit.is_close:
        worst = fit.spline.at(fit.parameters[np.abs(fit.offsets).argmax()])
        raise InputError(
            f"smoothing = {typical if smoothing is None else smoothing:.2g}: no smooth curve comes "
            f"so close near {where(complex(worst))}; give more, such as "
            f"{2 * max(float(fit.offsets.std()), typical, smoothing or 0):.1g}, or remove strays"
        )
    profile = profile_of(curves, 1e-9 * float(np.ptp(z.real)), hole)
    amount = f"their scatter, {typical:.2g}" if smoothing is None else f"{smoothing:g}"
    account = f"{label}: the points are smoothed by {amount} mm"
    if (strays := np.abs(fit.offsets) / (fit.noise + slack)).max() > 6:
        stray = where(complex(fit.spline.at(fit.parameters[strays.argmax()])))
        account += f", but miss a stray or a sharp feature near {stray}"
    _report(account, profile, placement, fit)
    return profile


def _notch_range(z: Points, tolerance: float) -> slice:
    """From the last point on the surface before the root to the first after it."""
    root, on_surface = z.real.argmax(), np.flatnonzero(z.real <= tolerance)
    before, after = on_surface[on_surface < root], on_surface[on_surface > root]
    return slice(before.max(initial=0), after.min(initial=len(z) - 1) + 1)


def _without_lands(placement: Placement, z: Points, digits: float, hole: bool) -> Points:
    """The notch's own points. Where the mouth fell between two of them, the flank is continued."""
    z = placement.points(z)
    if hole:
        return z
    notch = _notch_range(z, digits)
    has_lands = notch.start > 0, notch.stop < len(z)
    z = z[notch].copy()
    for way, has_land in zip((z, z[::-1]), has_lands, strict=True):
        if has_land and len(z) > 20 and abs(way[1] - way[0]) < 5 * abs(way[2] - way[1]):
            facets = np.diff(way[:4])
            turns = np.abs(np.angle(facets[1:] / facets[:-1]))
            if turns[0] > 3 * turns[1] + 0.01:
                heading = facets[1] * np.exp(-1j * np.angle(facets[2] / facets[1]))
                way[0] = _mouth(way[1], heading, way[0])
    return z


def _mouth(point: complex, heading: complex, land: complex) -> complex:
    """Where a flank through `point` meets the surface, but no further out than the land's end."""
    y = point.imag - point.real * heading.imag / heading.real if heading.real > 0 else land.imag
    return complex(0, sorted((land.imag, y, point.imag))[1])


def _exact(z: Points, digits: float, kind: str, hole: bool) -> Profile:
    if kind == "half":
        z = np.concatenate([z[:-1], [z[-1].real], z[-2::-1].conj()])
    elif kind == "shoulder":  # The narrow side's edge tells a fillet where to end.
        z = np.append(z, z[-1] - 1e3j * abs(z[-1] - z[-2]))
    else:
        z = z - 0.5j * (z[0] + z[-1]).imag
    curves = Rebuilder(digits).polyline(z)
    curves = [edge.curve for edge in welded([Edge(curve) for curve in curves], False)]
    if kind == "shoulder" and curves[-2].end.imag < 0:
        curves.pop()
    elif kind == "shoulder":
        curves[-1] = Line(curves[-1].start, complex(curves[-1].start.real, -z[-2].real))
    if kind == "half" and hole and z[0].imag <= digits:
        return profile_of(Rebuilder(digits).polyline(z[: len(z) // 2 + 1]), digits, hole)
    return profile_of(curves, digits, hole)


def _smoothed(
    z: Points, noise: Reals, slack: float, tolerance: float, kind: str, hole: bool
) -> tuple[Fit, list[Curve]]:
    if hole and z[0].real < -2 * tolerance:
        raise InputError("a hole's noisy points must cover a quarter of it, from the y axis")
    notch = _notch_range(z, tolerance)
    if kind == "whole" and notch.start > 2 and notch.stop < len(z) - 2:
        z = _levelled(z, np.delete(z, notch))
        notch = _notch_range(z, tolerance)
    lands = z[notch][[0, -1]]
    # The last point on the surface lies round the corner from the flank.
    is_flat = np.abs(z.imag[[0, -1]] - lands.imag) > np.abs(z.real[[0, -1]] - lands.real)
    own = slice(notch.start + int(is_flat[0]), notch.stop - int(is_flat[1]))
    z, noise = z[own], noise[own]
    if kind == "half":
        above = len(z) - int(np.argmax(z.imag[::-1] > 0.5 * noise[::-1]))
        root = [z[above:].real.mean()] if above < len(z) else []
        z = np.concatenate([z[:above], root, z[:above][::-1].conj()])
        # Each point now counts twice.
        noise = 1.2 * np.concatenate([noise[: above + len(root)], noise[:above][::-1]])
        lands[1] = lands[0].conjugate()
    if len(z) < 12:
        raise InputError(f"the notch has {len(z)} distinct points: smoothing needs 12 or more")
    fit = fit_noisy(z, noise, slack, -1j if kind == "shoulder" else None)
    spline, before = _to_surface(fit.spline, lands[0], tolerance)
    after: list[Curve] = []
    if kind != "shoulder":
        spline, after = _to_surface(_backward(spline), lands[1], tolerance)
        spline = _backward(spline)
    return fit, [*before, spline, *(line.part(1, 0) for line in after)]


def _levelled(z: Points, land: Points) -> Points:
    slope, offset = np.polyfit(land.imag, land.real, 1)
    return (z - offset) * np.exp(1j * np.arctan(slope))


def _backward(spline: Spline) -> Spline:
    knots = tuple(1 - knot for knot in reversed(spline.knots))
    return replace(spline, knots=knots, control=spline.control[::-1])


def _to_surface(spline: Spline, land: complex, tolerance: float) -> tuple[Spline, list[Curve]]:
    """Bring the start to x = 0: by moving it, if it is near, or else with a tangent line."""
    start, following, *rest = spline.control
    heading = direction(spline, 0)
    is_steep = heading.real > 0.2
    mouth = complex(0, start.imag - start.real * heading.imag / heading.real * is_steep)
    if start.real <= 2 * tolerance or abs(mouth - start) < 0.1 * abs(following - start):
        return replace(spline, control=(mouth, following, *rest)), []
    return spline, [Line(mouth if is_steep else complex(0, land.imag), start)]


def _root(curves: list[Curve], symmetric: bool) -> tuple[float, complex]:
    """The root's radius and place: the deepest point of a notch, the tightest of a shoulder."""
    if symmetric:
        curve, t = curves[-1], 1.0
        if abs(direction(curve, 1).real) > 5e-4:
            return 0.0, curve.end
    elif curves[-1].end.real > 0.5 * max(float(c.at(_ALONG).real.max()) for c in curves):
        curve = min(curves, key=lambda curve: curvature(curve, _ALONG).min())
        t = float(_ALONG[curvature(curve, _ALONG).argmin()])
    else:
        for first, second in itertools.pairwise(curves):
            if direction(first, 1).real > 5e-4 and direction(second, 0).real < -5e-4:
                return 0.0, first.end
        curve = max(curves, key=lambda curve: curve.at(_ALONG).real.max())
        t = float(_ALONG[curve.at(_ALONG).real.argmax()])
    bend = -float(curvature(curve, t))
    return 1 / bend if bend > 0 else np.inf, complex(curve.at(t))


def _report(account: str, profile: Profile, placement: Placement, fit: Fit | None = None) -> None:
    radius, _ = _root(list(profile.curves), abs(profile.end.imag) < 1e-9 * profile.end.real)
    depth = max(float(curve.at(_ALONG).real.max()) for curve in profile.curves)
    root = "a sharp root" if radius == 0 else f"root radius {radius:.4g} mm"
    if fit is not None:
        others = np.array([_root([spline], False)[0] for spline in rivals(fit)])
        doubt = float(np.sqrt(np.mean((radius / others - 1) ** 2)))
        root += (
            f", give or take {100 * doubt:.2g}%; Kt is uncertain by about half that, which the "
            "error estimate does not cover"
        )
    remarks = [account, placement.remark, f"depth {depth:.5g} mm, {root}"]
    warnings.warn("; ".join(filter(None, remarks)), ResultWarning, stacklevel=3)
