"""What the fatigue models read from a case: Kt, Y(a) and the stress field, from a chosen source."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import inf, isfinite, sqrt
from pathlib import Path
from typing import Any

import numpy as np

from geofactor.analytic.arrays import Array, Profile, sample
from geofactor.analytic.critical_distance import Field
from geofactor.analytic.errors import InputError
from geofactor.analytic.notch_fields import creager_paris_field, elliptical_hole_field
from geofactor.analytic.published import hole_f, semi_ellipse_kt, semi_ellipse_y
from geofactor.analytic.williams import FREE_SURFACE
from geofactor.meshes import SHAPES, Case
from geofactor.meshes.corners import corner_at

#: Worst errors of the published formulas against finite elements, rounded up.
SEMI_ELLIPSE_ERROR, SEMI_ELLIPSE_KT_ERROR, HOLE_ERROR = 0.10, 1e-3, 0.045
AUDITED_ASPECTS = (0.05, 10.0)
CLOSED_FORMS = ("published", "creager-paris")
_EDGE_NOTCHES = ("semi-ellipse", "u-notch", "v-notch", "groove", "keyhole")

Factor = str | Path | Profile


@dataclass(frozen=True)
class Source:
    """A number or a function, with its relative error (None: unknown) and the doubts about it."""

    value: Any
    error: float | None
    warnings: tuple[str, ...] = ()
    span: tuple[float, float] = (0.0, inf)  # of crack lengths, or of distances ahead of the root


@dataclass(frozen=True)
class Notch:
    """A case under unit stress. Each source is computed once, when a model first asks for it."""

    case: Case
    factor: Factor
    shortest: float  # The crack lengths that may matter, in mm.
    longest: float

    @property
    def crack(self) -> float:
        return float(self.case.keys.get("crack", 0.0))

    @property
    def is_finite(self) -> bool:
        return isfinite(self.case.ligament)

    @property
    def net_ratio(self) -> float:
        """Gross over net stress. A closed form stands for an infinite plate, where they are one."""
        is_closed_form = self.factor in CLOSED_FORMS and self.case.root_radius
        return 1.0 if is_closed_form else self.case.net_ratio

    @property
    def built_in(self) -> str | None:
        name = self.case.shape.name
        return name if SHAPES.get(name) is self.case.shape else None

    @property
    def radius(self) -> float:
        """The root radius of an uncracked, rounded notch; anything else is refused."""
        radius = self.case.root_radius
        if self.crack or not radius or not isfinite(radius):
            raise InputError("needs a rounded notch without a crack")
        return radius

    @property
    def depth(self) -> float:
        if not self.case.depth:
            raise InputError("needs a notch of known depth")
        return self.case.depth

    @cached_property
    def kt(self) -> Source:
        radius = self.radius
        if self.factor == "fe":
            from geofactor.fem import solve

            result = solve(self.case)
            return Source(result.Kt, result.error["Kt"], result.warnings)
        if self.factor not in CLOSED_FORMS:
            y = self.crack_factor
            if y.span[0] > 0:
                raise InputError(f"needs Kt, but the factor starts at a crack of {y.span[0]:g} mm")
            return Source(float(sample(y.value, 0.0)) / FREE_SURFACE, y.error, y.warnings)
        half_width, doubts = self._as_ellipse
        if self.built_in == "hole":
            return Source(1 + 2 * sqrt(self.depth / radius), None if doubts else 0.0, doubts)
        kt = semi_ellipse_kt(self.depth, half_width)
        return Source(kt, None if doubts else SEMI_ELLIPSE_KT_ERROR, doubts)

    @cached_property
    def tip(self) -> Source:
        """The opening angle of a sharp notch or a crack, and its H_I in MPa m^p."""
        if self.factor != "fe":
            raise InputError("needs H_I, which only factor fe gives")
        from geofactor.fem import solve

        result, body = (
            solve(self.case),
            self.case.problem.geometry.body() if not self.crack else None,
        )
        angle = corner_at(body, body.focus).opening if body and body.focus is not None else 0.0
        key = "H_I" if "H_I" in result.values else "K_I"
        if result.values.get(key, 0) <= 0:
            raise InputError("needs a sharp notch or a crack that the load opens")
        return Source((angle, result.values[key]), result.error[key], result.warnings)

    @cached_property
    def crack_factor(self) -> Source:
        """Y(a)."""
        if self.factor == "fe":
            from geofactor.fem import curve

            ligament = self.case.ligament
            low = self.crack or (0.0 if self.case.root_radius else self.shortest)
            high = min(max(self.longest, 10 * low), max(0.9 * ligament, (low + ligament) / 2))
            y: Any = curve(self.case, (low, high))
        elif self.factor == "creager-paris":
            raise InputError("needs Y(a), but factor = creager-paris is a stress field")
        elif self.factor == "published":
            return self._published_factor()
        elif callable(self.factor):
            y = self.factor
        else:
            from .factors import factor_for

            y = factor_for(self.case, self.factor)
        low, high = getattr(y, "crack_range", (0.0, inf))
        span = (low, min(high, self.case.ligament * (1 - 1e-6)))
        return Source(y, getattr(y, "error", None), tuple(getattr(y, "warnings", ())), span)

    def field(self, reach: float) -> Source:
        """(x, y) -> stresses of the uncracked notch, with their error out to `reach`."""
        if self.crack or self.case.root_radius is None:
            raise InputError("needs a notch without a crack")
        if reach >= self.case.ligament:
            raise InputError(
                f"needs {reach:.4g} mm ahead of the root, but the ligament is "
                f"{self.case.ligament:.4g} mm"
            )
        if self.factor == "fe":
            stress = self._solved_field
            error = float(np.max(stress.error(reach * np.linspace(0.05, 1, 20))))
            doubts = tuple(getattr(stress, "warnings", ()))
            return Source(stress, error, doubts, (0.0, stress.reach))
        if self.factor not in CLOSED_FORMS:
            raise InputError("needs a stress field: factor fe, published or creager-paris")
        return self._closed_field(reach)

    @cached_property
    def _solved_field(self) -> Any:
        from geofactor.fem import notch_stress

        return notch_stress(self.case)

    def _closed_field(self, reach: float) -> Source:
        kt, depth, radius = self.kt, self.depth, self.radius
        half_width, _ = self._as_ellipse
        # An edge notch takes the hole's field, scaled to its own Kt.
        scale = kt.value / (1 + 2 * depth / half_width)

        def ellipse(x: Array, y: Array) -> Array:
            return scale * elliptical_hole_field(x, y, depth, half_width)

        def blunt_crack(x: Array, y: Array) -> Array:
            return creager_paris_field(x, y, radius, kt.value)

        x = reach * np.linspace(0, 1, 50)
        # The scale is right at the root and wrong by all of itself far away.
        error = (scale - 1) * min(1, 3 * sqrt(reach / depth))
        field: Field = ellipse
        doubts = kt.warnings
        if self.factor == "creager-paris":
            field = blunt_crack
            miss = float(np.abs(blunt_crack(x, 0 * x)[1] / ellipse(x, 0 * x)[1] - 1).max())
            error += 2 * miss
            if miss > 0.05:
                doubts += (
                    f"the Creager-Paris stress is up to {miss:.0%} off within {reach:.3g} mm of "
                    "this root: it holds only close to a slender notch",
                )
        total = None if kt.error is None else kt.error + error
        return Source(field, total, doubts, (0.0, self.case.ligament))

    def _published_factor(self) -> Source:
        half_width, doubts = self._as_ellipse
        depth, span = self.depth, (0.0, self.case.ligament)
        if self.built_in != "hole":
            error = None if doubts else SEMI_ELLIPSE_ERROR
            return Source(lambda a: semi_ellipse_y(a, depth, half_width), error, doubts, span)
        if not self.is_circular_hole or self.case.keys.get("sides") == 2:
            raise InputError(
                "factor = published covers one crack at a circular hole; use factor fe, or a "
                "formula that `geofactor formula` lists"
            )
        error = None if doubts else HOLE_ERROR
        return Source(lambda a: FREE_SURFACE * hole_f(a / depth), error, doubts, span)

    @property
    def is_circular_hole(self) -> bool:
        keys = self.case.keys
        return self.built_in == "hole" and keys.get("depth") == keys.get("half_width")

    @cached_property
    def _as_ellipse(self) -> tuple[float, tuple[str, ...]]:
        """The half width of the ellipse that stands in for the notch, and how the two differ."""
        case, name = self.case, self.built_in
        is_cavity = name == "hole" and "diameter" in case.keys
        if name not in ("hole", *_EDGE_NOTCHES) or not case.root_radius or is_cavity:
            raise InputError(
                f"factor = {self.factor} describes a rounded edge notch or a hole in a plate, not "
                f"this {case.shape.name}; use factor fe"
            )
        half_width, doubts = sqrt(case.depth * case.root_radius), []
        if name not in ("hole", "semi-ellipse"):
            doubts.append(
                f"factor = {self.factor} takes this {name} for a semi-ellipse of the same depth "
                "and root radius; its error is unknown: use factor fe"
            )
        if self.is_finite:
            doubts.append(
                f"factor = {self.factor} is for an infinite plate in tension and ignores this "
                "body's size and load, so Kf may be far too low: use factor fe"
            )
        low, high = AUDITED_ASPECTS
        if name != "hole" and not low * (1 - 1e-9) <= half_width / case.depth <= high * (1 + 1e-9):
            doubts.append(
                f"half_width / depth = {half_width / case.depth:.3g} is outside {low:g} to "
                f"{high:g}, where the published formula's error is known"
            )
        return half_width, tuple(doubts)
