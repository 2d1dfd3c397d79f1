"""Y against crack length for a part-through crack that keeps its proportions."""

from __future__ import annotations

import numpy as np
from numpy.polynomial import Chebyshev

from geofactor.analytic.arrays import Array
from geofactor.errors import ComputationError, InputError
from geofactor.meshes import Case
from geofactor.meshes.shapes.keys import RESULTANTS
from geofactor.meshes.solids.front import Front
from geofactor.user_values import as_number

from .crack_series import Ends, Span
from .curve_result import Curve
from .front_surrogate import FrontSurrogate, crack_limits, front_angles, way_rtol

#: Enough to round off the kink where the greatest Y moves from one end of the front to the other.
_DEGREE = 512
#: Of the tolerance. The rest is for that rounding.
_SURROGATE_SHARE = 0.9


def front_curve(case: Case, crack_range: Ends | None, rtol: float | None) -> Curve:
    front = case.problem.front
    assert front is not None
    span, aspect = _span(front, crack_range), front.crack / front.half_length
    cracks, rtol = span.cracks(400), way_rtol(rtol)
    surrogate = FrontSurrogate(
        case.replace(crack=span.low, half_length=span.low / aspect), _SURROGATE_SHARE * rtol
    )
    surrogate.follow(lambda: (cracks, cracks / aspect))

    def factor(a: Array) -> Array:
        Y = surrogate(a, a / aspect, wanted_angles(front)).max(axis=-1)
        if Y.min() <= 0:
            shut = a[Y <= 0].min()
            raise ComputationError(
                f"the crack does not open at a = {shut:.4g} mm; shorten the range"
            )
        return Y

    Y, whole = factor(cracks), surrogate(cracks, cracks / aspect, front_angles(front))
    log = Chebyshev.interpolate(lambda u: np.log(factor(span.crack(u))), _DEGREE, span.domain)
    error = surrogate.error * np.abs(whole).max(axis=-1) / Y
    error = float(np.max(error + np.abs(log(span.stretched(cracks)) - np.log(Y))))
    caveats = [*surrogate.warnings, *moved_angle(front), *closure(cracks, whole)]
    if front.phi is not None and error > rtol >= surrogate.error:
        caveats.append(
            f"at phi = {front.phi:g} Y is within rtol of the front's greatest value only"
        )
    is_loaded = bool(case.keys.keys() & {"stress", *RESULTANTS})
    words = case.describe(["crack", "half_length", *["stress"] * (not is_loaded)])
    return Curve(
        (span.low, span.high),
        error,
        surrogate.solves,
        None,
        tuple(caveats),
        span,
        log,
        f"{words}, {proportions(front)}",
        stress=case.problem.stress if is_loaded else None,
        error_II=error,  # which is also that of K
        aspect=aspect,
    )


def wanted_angles(front: Front) -> Array:
    """The case's own, or else all among which the greatest Y is sought."""
    return front_angles(front) if front.phi is None else np.array([front.reported(front.phi)])


def proportions(front: Front) -> str:
    return f"crack / half_length = {front.crack / front.half_length:.4g} at every size"


def moved_angle(front: Front) -> list[str]:
    if front.phi is None or np.isclose(front.reported(front.phi), min(front.phi, 180 - front.phi)):
        return []
    return [
        f"phi = {front.phi:g} is not used: K falls to 0 where the front meets a free surface, so "
        f"it is taken at {front.reported(front.phi):g}"
    ]


def closure(cracks: Array, along_fronts: Array) -> list[str]:
    """A warning, if the load opens one part of a front and shuts another."""
    shut = cracks[(along_fronts.min(axis=-1) < 0) & (along_fronts.max(axis=-1) > 0)]
    if not len(shut):
        return []
    return [
        f"from a crack of {shut.min():.3g} mm, the load opens one part of the front and shuts "
        "another; contact of the faces is not modelled"
    ]


def _span(front: Front, given: Ends | None) -> Span:
    shortest, longest = crack_limits(front)
    low, high = (
        as_number("crack", end) if isinstance(end, str) else end for end in given or (None, None)
    )
    high = longest if high is None else high
    low = max(min(front.crack, high / 30), shortest) if low is None else low
    if not shortest * (1 - 1e-9) <= low < high <= longest * (1 + 1e-9):
        raise InputError(
            f"crack range {low:g} to {high:g}: must rise from {shortest:.4g} or above, and end at "
            f"{longest:.6g} at most, where a front of these proportions leaves the solver's range"
        )
    through = min(front.room[0], front.room[1] * front.crack / front.half_length)
    return Span(float(low), float(high), min(front.root_radius, through) / 3, through, False)
