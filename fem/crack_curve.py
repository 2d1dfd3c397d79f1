"""Y against crack length, as a smooth function made from few solves."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace
from math import inf, isfinite, isinf
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike

from geofactor.analytic.errors import ComputationError, InputError, RangeWarning, ResultWarning
from geofactor.analytic.williams import FREE_SURFACE
from geofactor.meshes import Case, make_case

from .solver import FINEST_RTOL, ShapeLike, check_settings, solve_problem

#: Chebyshev points nest as their intervals double, so no solve is wasted.
FIRST_INTERVALS, MOST_INTERVALS = 6, 96


@dataclass(frozen=True)
class _Stretch:
    """The variable log((a + offset) / (ligament - a)), in which log Y is nearly a polynomial."""

    offset: float
    ligament: float

    def of(self, a: Any) -> Any:
        return np.log(a + self.offset) - np.log1p(-a / self.ligament)

    def slope(self, a: Any) -> Any:
        return 1 / (a + self.offset) + 1 / (self.ligament - a)

    def crack(self, u: Any) -> Any:
        return (np.exp(u) - self.offset) / (1 + np.exp(u) / self.ligament)


@dataclass(frozen=True)
class Curve:
    """Y(a), a in mm. Outside `crack_range` it warns, and runs on along its end slope."""

    crack_range: tuple[float, float]
    error: float  # relative, at worst over the range
    solves: int
    Kt: float | None  # None without a smooth root
    _stretch: _Stretch
    _log: Chebyshev

    def __call__(self, crack: ArrayLike) -> Any:
        return self._evaluate(crack)[0]

    def derivative(self, crack: ArrayLike) -> Any:
        """dY/da, per mm."""
        return self._evaluate(crack)[1]

    def cracks(self, count: int) -> Any:
        """Lengths across the range, closest where Y changes fastest."""
        first, last = self._log.domain
        inner = self._stretch.crack(np.linspace(first, last, count)[1:-1])
        return np.array([self.crack_range[0], *inner, self.crack_range[1]])

    def _evaluate(self, crack: ArrayLike) -> tuple[Any, Any]:
        a, (low, high) = np.asarray(crack, dtype=float), self.crack_range
        if np.any(a < low * (1 - 1e-9)) or np.any(a > high * (1 + 1e-9)):
            message = f"the curve is used outside its range, crack = {low:g} to {high:g} mm"
            warnings.warn(message, RangeWarning, stacklevel=3)
        with np.errstate(all="ignore"):
            u = self._stretch.of(np.where(a < 0, np.nan, a))
            inside = np.clip(u, *self._log.domain)
            slope = self._log.deriv()(inside)
            value = np.exp(self._log(inside) + slope * (u - inside))
            return value, value * slope * self._stretch.slope(a)


def curve(
    shape: ShapeLike,
    /,
    crack_range: tuple[float | None, float | None] | None = None,
    rtol: float = 2e-4,
    **keys: Any,
) -> Curve:
    """Y(a) of any shape within `rtol`. The case's own `crack`, if any, is ignored.

    By default the range starts at 0, or just above for a sharp notch or a plain crack, and ends
    at 0.9 of the ligament, or at 100 notch sizes in an infinite plate.
    """
    check_settings("integral", rtol)
    case = _any_crack(shape, keys)
    if case.problem.face_stress:
        raise InputError("face_stress does not scale with the load, so it has no curve of Y")
    each = max(rtol / 5, FINEST_RTOL)
    radius, size, ligament = _scales(case, each)
    given_low, given_high = crack_range or (None, None)
    high = (
        given_high
        if given_high is not None
        else 0.9 * ligament
        if isfinite(ligament)
        else 100 * size
    )
    is_rounded = bool(radius) and not case.keys.get("slant")
    low = given_low if given_low is not None else 0.0 if is_rounded else 1e-4 * min(size, high)
    if not 0 <= low < high < ligament or not (low or is_rounded):
        raise InputError(
            f"crack range {low:g} to {high:g}: must rise from {'0 or ' * is_rounded}above 0 "
            f"and end below the ligament, {ligament:.6g}"
        )
    # Y's nearest singularity lies about this far behind the root.
    plain = case.root_radius is None and isfinite(ligament)
    offset = min(radius or inf, size) / 3 if radius or plain else 0.0
    stretch = _Stretch(offset, ligament)
    domain = stretch.of(np.array([low, high]))
    found: dict[int, tuple[float, float]] = {}
    notes: dict[str, str] = {}

    def solve_at(crack: float) -> tuple[float, float]:
        result = solve_problem(case.replace(crack=crack or None).problem, rtol=each)
        notes.update((warning[:20], warning) for warning in result.warnings)
        if not crack:
            return FREE_SURFACE * result.Kt, result.error["Kt"]
        if result.values.get("Y", 0) <= 0:
            raise ComputationError(
                f"the crack does not open at crack = {crack:g}; shorten the range"
            )
        return result.Y, result.error["Y"]

    intervals = FIRST_INTERVALS
    while True:
        steps = range(0, MOST_INTERVALS + 1, MOST_INTERVALS // intervals)
        u = domain.mean() - np.ptp(domain) / 2 * np.cos(np.pi * np.array(steps) / MOST_INTERVALS)
        cracks = [low, *stretch.crack(u[1:-1]).tolist(), high]
        found |= {i: solve_at(a) for i, a in zip(steps, cracks, strict=True) if i not in found}
        values, errors = np.array([found[i] for i in steps]).T
        log = Chebyshev.fit(u, np.log(values), intervals, domain)
        # The last terms stand for those cut off; interpolation about doubles the solves' errors.
        error = float(np.abs(log.coef[-3:]).sum() * 1.5 + 2 * errors.max())
        if error <= rtol:
            break
        intervals *= 2
        if intervals > MOST_INTERVALS:
            raise ComputationError(
                f"the curve could not meet rtol = {rtol:g}: it reached {error:.1e}"
            )
    for note in notes.values():
        warnings.warn(note, ResultWarning, stacklevel=2)
    made = Curve((low, high), error, len(found), None, stretch, log)
    if not is_rounded:
        return made
    at_root = values[0] if low == 0 else solve_at(0.0)[0]
    return replace(made, Kt=float(at_root / FREE_SURFACE), solves=len(found) + (low > 0))


def _any_crack(shape: ShapeLike, keys: dict[str, Any]) -> Case:
    """The case with a small crack, which some shapes cannot be built without."""
    given = {**(shape.keys if isinstance(shape, Case) else {}), **keys}
    sizes = [
        float(given[key]) for key in ("width", "diameter", "depth") if _is_size(given.get(key))
    ]
    try:
        return make_case(shape, **keys)
    except InputError:
        if given.get("crack"):
            raise
        return make_case(shape, **{**keys, "crack": 0.01 * min(sizes, default=100)})


def _is_size(value: Any) -> bool:
    try:
        return 0 < float(value) < inf
    except (TypeError, ValueError):
        return False


def _scales(case: Case, rtol: float) -> tuple[float | None, float, float]:
    """The root radius, the notch's size and the ligament, at the place where the crack starts."""
    radius, ligament = case.root_radius, case.ligament
    if case.problem.geometry.seeks_peak:
        from .peak import locate

        _, site = locate(replace(case.problem, crack=0.0), rtol)
        radius, ligament = (
            inf if site.radius is None else site.radius,
            case.ligament_from(site.point),
        )
    size = case.depth or (ligament if isfinite(ligament) else 1.0)
    if radius and not isinf(radius):
        size = max(size, (size * radius) ** 0.5)
    return radius, min(size, ligament), ligament
