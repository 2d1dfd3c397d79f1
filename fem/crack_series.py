"""Interpolation over a crack's length, from few solves. Curves and weight functions share it."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from math import inf, isfinite, isinf
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.polynomial.chebyshev import chebfit, chebvander
from numpy.typing import ArrayLike

from geofactor.analytic.arrays import Array
from geofactor.errors import ComputationError, InputError, RangeWarning
from geofactor.meshes import Case, make_case
from geofactor.meshes.cases.case import as_shape
from geofactor.meshes.cases.front_keys import names_front
from geofactor.meshes.shapes.keys import parse_value
from geofactor.meshes.shapes.specimen import Specimen
from geofactor.names import canonical
from geofactor.user_values import as_number

from .solver import ShapeLike

#: Chebyshev points nest as their intervals double, so no solve is wasted.
FIRST_INTERVALS, MOST_INTERVALS = 6, 96
#: The last terms stand for those cut off, with this margin.
_TAIL_TERMS, _TAIL_SAFETY = 3, 1.5

#: The keys that say how large a load is.
LOAD_KEYS = ("stress", "force", "moment", "torque", "thickness")

Ends = tuple[float | None, float | None]
StressProfile = tuple[tuple[float, float], ...]
#: At one length: a positive factor, other quantities as multiples of it, and the relative error.
Sample = tuple[float, ArrayLike, float]


@dataclass(frozen=True)
class Span:
    """Crack lengths. In log((a + offset) / (ligament - a)), log Y is nearly a polynomial."""

    low: float
    high: float
    offset: float
    ligament: float
    is_rounded: bool  # whether Y tends to 1.1215 Kt

    def stretched(self, a: Any) -> Any:
        return np.log(a + self.offset) - np.log1p(-a / self.ligament)

    def slope(self, a: Any) -> Any:
        return 1 / (a + self.offset) + 1 / (self.ligament - a)

    def crack(self, u: Any) -> Any:
        return (np.exp(u) - self.offset) / (1 + np.exp(u) / self.ligament)

    @property
    def domain(self) -> Array:
        return self.stretched(np.array([self.low, self.high]))

    def cracks(self, count: int) -> Array:
        """Lengths across the range, closest where Y changes fastest."""
        inner = self.crack(np.linspace(self.domain[0], self.domain[1], count)[1:-1])
        return np.array([self.low, *inner, self.high])

    def is_outside(self, a: Array) -> bool:
        return bool(np.any(a < self.low * (1 - 1e-9)) or np.any(a > self.high * (1 + 1e-9)))

    def warn_outside(self, a: Array) -> None:
        if self.is_outside(a):
            ends = f"{self.low:g} to {self.high:g} mm"
            message = f"the curve is used outside its range, crack = {ends}"
            warnings.warn(message, RangeWarning, stacklevel=4)


@dataclass(frozen=True)
class Series:
    """A factor and its multiples, against crack length. The errors are relative to the factor."""

    span: Span
    log: Chebyshev
    multiples: Array  # Chebyshev coefficients, shaped (terms, quantities)
    error: float
    multiples_error: float

    @property
    def solves(self) -> int:
        return len(self.log.coef)

    def at(self, a: Array) -> tuple[Array, Array]:
        """The factor, and its multiples along a new last axis; level outside the span."""
        u = np.clip(self.span.stretched(a), *self.log.domain)
        shift, scale = self.log.mapparms()
        multiples = chebvander(shift + scale * u, self.solves - 1) @ self.multiples
        return np.exp(self.log(u)), multiples.reshape(*np.shape(a), -1)


def interpolate(
    solve_at: Callable[[float], Sample],
    span: Span,
    rtol: float,
    size: Callable[[Array], float] | None = None,
) -> Series:
    """`size` measures a set of multiples. If it is given, they are held to `rtol` too."""
    domain = span.domain
    found: dict[int, Sample] = {}
    intervals = FIRST_INTERVALS
    while intervals <= MOST_INTERVALS:
        steps = range(0, MOST_INTERVALS + 1, MOST_INTERVALS // intervals)
        nodes = -np.cos(np.pi * np.array(steps) / MOST_INTERVALS)
        inner = span.crack(domain.mean() + np.ptp(domain) / 2 * nodes[1:-1])
        cracks = [span.low, *inner.tolist(), span.high]
        found |= {i: solve_at(a) for i, a in zip(steps, cracks, strict=True) if i not in found}
        factors, multiples, errors = (
            np.array(part) for part in zip(*(found[i] for i in steps), strict=True)
        )
        log = Chebyshev(chebfit(nodes, np.log(factors), intervals), domain)
        terms = chebfit(nodes, multiples, intervals)
        # Interpolation about doubles the solves' errors.
        error = float(_TAIL_SAFETY * np.abs(log.coef[-_TAIL_TERMS:]).sum() + 2 * errors.max())
        tail = _TAIL_SAFETY * float(sum(map(size or largest, terms[-_TAIL_TERMS:])))
        if (reached := error + (tail if size else 0)) <= rtol:
            return Series(span, log, terms, error, error + tail)
        intervals *= 2
    raise ComputationError(f"the curve could not meet rtol = {rtol:g}: it reached {reached:.1e}")


def largest(values: Array) -> float:
    return float(np.abs(values).max())


def span_of(case: Case, given: Ends | None, longest: float = inf) -> Span:
    """The lengths asked for, with defaults for the ends. The default stops at `longest`."""
    case.problem.require_through("a curve or a weight function of a through crack")
    radius, size, room = _scales(case)
    drawn = case.drawn_crack
    low, high = (
        as_number("crack", end) if isinstance(end, str) else end for end in given or (None, None)
    )
    is_rounded = bool(radius) and not case.keys.get("slant")
    if high is None:
        high = min(drawn + (0.9 * room if isfinite(room) else 100 * size), longest)
    if low is None:
        low = drawn or (0.0 if is_rounded else 1e-4 * min(size, high))
    if not drawn <= low < high < drawn + room or not (low or is_rounded):
        start = f"{drawn:g} or above" if drawn or is_rounded else "above 0"
        raise InputError(
            f"crack range {low:g} to {high:g}: must rise from {start} "
            f"and end below {drawn + room:.6g}, where the crack cuts through"
        )
    # Y's nearest singularity lies about this far behind the root.
    is_strip = isinstance(case.problem.geometry, Specimen) and isfinite(room)
    is_plain = is_strip and case.root_radius is None
    offset = min(radius or inf, size) / 3 if radius or is_plain else 0.0
    return Span(float(low), float(high), offset, drawn + room, is_rounded)


def with_whole_crack(case: Case, a: float) -> Case:
    """The case with a crack of this length, of which a drawn one is part."""
    return case.replace(crack=a - case.drawn_crack if a > case.drawn_crack * (1 + 1e-9) else None)


def has_two_tips(case: Case) -> bool:
    """Whether the crack runs as far from its middle one way as the other."""
    geometry = case.problem.geometry
    if not isinstance(geometry, Specimen):
        return False
    return geometry.profile.hole and not (geometry.profile.curves or geometry.is_round)


def described(case: Case, profile: StressProfile, leave_out: Collection[str]) -> str:
    """A case in words, with the `face_stress` that was taken out of it."""
    keys = case.keys | ({"face_stress": profile} if profile else {})
    if "stress" in leave_out:  # The caller has a load of its own.
        keys.setdefault("stress", 1.0)
    return replace(case, keys=keys).describe(leave_out)


def without_face_stress(shape: ShapeLike, keys: dict[str, Any]) -> tuple[Case, StressProfile]:
    """The case under its load alone, cracked only if its shape must be; and its `face_stress`."""
    keys, profile = take_face_stress(shape, keys)
    return any_crack(shape, keys), profile


def take_face_stress(
    shape: ShapeLike, keys: dict[str, Any]
) -> tuple[dict[str, Any], StressProfile]:
    """Keys that make the case under its load alone, and its `face_stress`."""
    keys = dict(keys)
    own = shape.keys if isinstance(shape, Case) else {}
    written = [name for name in keys if canonical(name) == "face_stress"]
    if len(written) > 1:
        raise InputError("face_stress is given twice")
    profile = keys.pop(written[0]) if written else own.get("face_stress")
    if profile is None:
        return keys | dict.fromkeys(written), ()
    if is_part_through(shape, keys):
        raise InputError(
            "face_stress conflicts with a part-through crack: it has no weight function"
        )
    stress = keys.get("stress", own.get("stress"))
    if stress is not None and not parse_value("stress", stress):
        keys["stress"] = None
    return keys | {"face_stress": None}, parse_value("face_stress", profile)


def is_part_through(shape: ShapeLike, keys: Mapping[str, Any]) -> bool:
    """Whether these keys are meant for a front, be they complete or not."""
    drawn, own = (shape.shape, shape.keys) if isinstance(shape, Case) else (as_shape(shape), {})
    given = own | {canonical(name): value for name, value in keys.items()}
    return names_front(drawn, [key for key, value in given.items() if value is not None])


def require_proportions(shape: ShapeLike, keys: Mapping[str, Any]) -> None:
    """No crack may be assumed for a front, since that would set its proportions."""
    own = shape.keys if isinstance(shape, Case) else {}
    given = own | {canonical(name): value for name, value in keys.items()}
    if is_part_through(shape, keys) and None in (given.get("crack"), given.get("half_length")):
        raise InputError(
            "a part-through crack needs crack and half_length, which also set its proportions"
        )


def any_crack(shape: ShapeLike, keys: dict[str, Any]) -> Case:
    """The case with a small crack, which some shapes cannot be built without."""
    require_proportions(shape, keys)
    given = {**(shape.keys if isinstance(shape, Case) else {}), **keys}
    sizes = [
        as_number(key, given[key])
        for key in ("width", "diameter", "depth")
        if _is_size(given.get(key))
    ]
    try:
        return make_case(shape, **keys)
    except InputError:
        if given.get("crack"):
            raise
        return make_case(shape, **{**keys, "crack": 0.01 * min(sizes, default=100)})


def _is_size(value: Any) -> bool:
    try:
        return as_number("width", value) > 0
    except (TypeError, ValueError):
        return False


def _scales(case: Case) -> tuple[float | None, float, float]:
    """The root radius, the notch's size and the ligament, at the place where the crack starts."""
    radius, ligament = case.root_radius, case.ligament
    size = case.depth or (ligament if isfinite(ligament) else 1.0)
    if radius and not isinf(radius):
        size = max(size, (size * radius) ** 0.5)
    return radius, min(size, ligament), ligament
