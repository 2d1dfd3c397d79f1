"""Raise the order of a solid's elements until K along the front is within a tolerance."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from geofactor.errors import ComputationError, InputError
from geofactor.meshes.solids.front import Front

from .estimate import STEP, estimate, least_error
from .factors import Floats, FrontFactors
from .field import SolidField
from .model import TooLarge, solve_solid
from .release_rate import factors_along

HIGHEST_ORDER = 6
#: Where bending brings Y near 0, the tolerance is on this share of the front's greatest.
_NEARLY_CLOSED = 0.03
Values = dict[str, Floats]  # Y of each load, at `_angles`


def solve_front(
    front: Front, poisson: float, rtol: float, assembly: str = "batched"
) -> FrontFactors:
    """Y of every load. The front's own is within rtol of its greatest value."""
    solid = replace(front, load="tension", phi=None)
    return _refined(front, rtol, partial(_values, solid, poisson, assembly))


def solve_at_order(front: Front, poisson: float, order: int, memory: float) -> FrontFactors:
    """Y of every load, with whatever error this order leaves. `memory` is in bytes."""
    values, before = (
        factors_along(solve_solid(front, poisson, each, memory=memory), _angles(front))
        for each in (order, order - 1)
    )
    return _with_errors(front, order, values, before)


def first_order(rtol: float) -> int:
    """The lowest that is likely to meet rtol."""
    return 3 if rtol >= 2e-2 else 4 if rtol >= 5e-4 else 5


def solve_whole(front: Front, poisson: float, rtol: float, assembly: str) -> SolidField:
    """The field in every element, at the order that meets rtol."""
    finest: SolidField | None = None

    def values_of(order: int) -> Values:
        nonlocal finest
        field = solve_solid(front, poisson, order, assembly, is_whole=True)
        finest = finest if finest and finest.space.order > order else field
        return factors_along(field, _angles(front))

    _refined(front, rtol, values_of)
    assert finest is not None
    return finest


@lru_cache(maxsize=64)
def _values(front: Front, poisson: float, assembly: str, order: int) -> Values:
    """Kept, so that another angle, load or tolerance of the same solid costs nothing."""
    return factors_along(solve_solid(front, poisson, order, assembly), _angles(front))


def _angles(front: Front) -> Floats:
    low, high = front.phi_range
    return np.linspace(low, high, round((high - low) / STEP) + 1)


def _with_errors(front: Front, order: int, values: Values, before: Values) -> FrontFactors:
    errors = {load: estimate(values[load], before[load], order, front, load) for load in values}
    return FrontFactors(_angles(front), values, errors)


def _refined(front: Front, rtol: float, values_of: Callable[[int], Values]) -> FrontFactors:
    if (least := least_error(front, front.load) / 0.8) > rtol:
        raise InputError(
            f"rtol = {rtol:g}: must be at least {least:.2g} for a plate that is so wide, or so "
            "thin beside its notch and crack"
        )
    order = first_order(rtol)
    try:
        values, before = values_of(order), values_of(order - 1)  # the larger is refused first
    except TooLarge as reason:
        raise InputError(f"at rtol = {rtol:g} the solve {reason}; ask for a larger rtol") from None
    obstacle = ""
    while True:
        factors = _with_errors(front, order, values, before)
        overall = factors.errors[front.load].max() / factors.greatest(front.load)
        if order == HIGHEST_ORDER or (overall <= rtol and _is_met_at_phi(factors, front, rtol)):
            break
        try:
            order, before, values = order + 1, values, values_of(order + 1)
        except TooLarge as reason:
            obstacle = f"; a finer solve {reason}"
            break
    if not overall <= rtol:
        raise ComputationError(
            f"the front could not meet rtol = {rtol:g}: the best was Y = "
            f"{factors.greatest(front.load):.4g} at its greatest, with an estimated relative error "
            f"of {overall:.1e}{obstacle}"
        )
    return factors


def _is_met_at_phi(factors: FrontFactors, front: Front, rtol: float) -> bool:
    if front.phi is None:
        return True
    phi = front.reported(front.phi)
    size = max(
        abs(float(factors.Y(front.load, phi))), _NEARLY_CLOSED * factors.greatest(front.load)
    )
    return bool(factors.error(front.load, phi) <= rtol * size)
