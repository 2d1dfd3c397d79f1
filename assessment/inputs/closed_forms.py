"""The papers' closed forms as sources for a case: which geometry each describes, and how well."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf, isfinite, sqrt
from typing import Any

import numpy as np

from geofactor.analytic.arrays import Array
from geofactor.analytic.fields.notch_fields import creager_paris_field, elliptical_hole_field
from geofactor.analytic.fields.williams import FREE_SURFACE
from geofactor.analytic.published import hole_f, semi_ellipse_kt, semi_ellipse_y
from geofactor.errors import InputError
from geofactor.meshes import SHAPES, Case

#: The most that the true values exceed or miss the published formulas by, rounded up.
SEMI_ELLIPSE_ERROR, SEMI_ELLIPSE_KT_ERROR, HOLE_ERROR = 0.11, 1e-3, 0.05
AUDITED_ASPECTS = (0.05, 10.0)
CLOSED_FORMS = ("published", "creager-paris")
_EDGE_NOTCHES = ("semi-ellipse", "u-notch", "v-notch", "groove", "keyhole")


@dataclass(frozen=True)
class Source:
    """A number or a function, with its relative error (None: unknown) and the caveats about it."""

    value: Any
    error: float | None
    warnings: tuple[str, ...] = ()
    span: tuple[float, float] = (0.0, inf)  # of crack lengths, or of distances ahead of the root


def built_in(case: Case) -> str | None:
    """The shape's name, unless it is a user's own, which may be named anything."""
    return case.shape.name if SHAPES.get(case.shape.name) is case.shape else None


def is_circular_hole(case: Case) -> bool:
    return built_in(case) == "hole" and case.keys.get("depth") == case.keys.get("half_width")


def closed_kt(case: Case, factor: object) -> Source:
    half_width, caveats = _as_ellipse(case, factor)
    if built_in(case) == "hole":
        return Source(1 + 2 * case.depth / half_width, None if caveats else 0.0, caveats)
    kt = semi_ellipse_kt(case.depth, half_width)
    return Source(kt, None if caveats else SEMI_ELLIPSE_KT_ERROR, caveats)


def closed_factor(case: Case) -> Source:
    """Y(a)."""
    half_width, caveats = _as_ellipse(case, "published")
    depth, span = case.depth, (0.0, case.ligament)
    if built_in(case) != "hole":
        error = None if caveats else SEMI_ELLIPSE_ERROR
        return Source(lambda a: semi_ellipse_y(a, depth, half_width), error, caveats, span)
    if not is_circular_hole(case) or case.keys.get("sides") == 2:
        raise InputError(
            "factor = published covers one crack at a circular hole; use factor fe, or a "
            "formula that `geofactor formula` lists"
        )
    error = None if caveats else HOLE_ERROR
    return Source(lambda a: FREE_SURFACE * hole_f(a / depth), error, caveats, span)


def closed_field(case: Case, factor: object, reach: float) -> Source:
    """(x, y) -> stresses, with their error out to `reach`."""
    kt, depth = closed_kt(case, factor), case.depth
    half_width, caveats = _as_ellipse(case, factor)
    # An edge notch takes the hole's field, scaled to its own Kt.
    scale = kt.value / (1 + 2 * depth / half_width)

    def ellipse(x: Array, y: Array) -> Array:
        return scale * elliptical_hole_field(x, y, depth, half_width)

    def blunt_crack(x: Array, y: Array) -> Array:
        return creager_paris_field(x, y, half_width**2 / depth, kt.value)

    # The scale is right at the root and wrong by all of itself far away. With the 1.5, this covers
    # the finite elements for every audited aspect, from 0.001 to 30 depths ahead.
    field, error = ellipse, 1.5 * (scale - 1) * min(1, 3 * sqrt(reach / depth))
    if factor == "creager-paris":
        x = reach * np.linspace(0, 1, 50)
        miss = float(np.abs(ellipse(x, 0 * x)[1] / blunt_crack(x, 0 * x)[1] - 1).max())
        field, error = blunt_crack, error + 2 * miss
        if miss > 0.05:
            caveats += (
                f"the Creager-Paris stress is up to {miss:.0%} off within {reach:.3g} mm of "
                "this root: it holds only close to a slender notch",
            )
    return Source(
        field, None if kt.error is None else kt.error + error, caveats, (0.0, case.ligament)
    )


def _as_ellipse(case: Case, factor: object) -> tuple[float, tuple[str, ...]]:
    """The half width of the ellipse that stands in for the notch, and how the two differ."""
    case.problem.require_through(f"factor = {factor}")
    name = built_in(case)
    is_cavity = name == "hole" and "diameter" in case.keys
    if name not in ("hole", *_EDGE_NOTCHES) or not case.root_radius or is_cavity:
        raise InputError(
            f"factor = {factor} describes a rounded edge notch or a hole in a plate, not "
            f"this {case.shape.name}; use factor fe"
        )
    if name == "hole" and not case.has_net_section:
        raise InputError(
            f"factor = {factor} describes a hole in tension alone, without biaxial stress or "
            "shear; use factor fe"
        )
    half_width, caveats = sqrt(case.depth * case.root_radius), []
    is_semicircle = name in ("u-notch", "groove") and case.keys["depth"] == case.keys["radius"]
    if name not in ("hole", "semi-ellipse") and not is_semicircle:
        caveats.append(
            f"factor = {factor} takes this {name} for a semi-ellipse of the same depth "
            "and root radius; its error is unknown: use factor fe"
        )
    if isfinite(case.ligament):
        caveats.append(
            f"factor = {factor} is for an infinite plate in tension and ignores this "
            "body's size and load, so Kf may be far too low: use factor fe"
        )
    low, high = AUDITED_ASPECTS
    if name != "hole" and not low * (1 - 1e-9) <= half_width / case.depth <= high * (1 + 1e-9):
        caveats.append(
            f"half_width / depth = {half_width / case.depth:.3g} is outside {low:g} to "
            f"{high:g}, where the published formula's error is known"
        )
    return half_width, tuple(caveats)
