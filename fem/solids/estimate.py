"""The error of Y along a front, from its change with the order of the elements."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from geofactor.meshes.solids.front import Front

from .factors import Floats

#: Degrees between the angles at which Y is kept.
STEP = 0.5
#: From order 4 on, each cuts the error to under a third, which leaves under half of the last
#: change. Order 3 may gain less.
_SHARE, _SHARE_AT_ORDER_3 = 0.5, 1.0
#: The coarse far field converges more slowly, but its error is small. So this further share
#: counts, up to this share of Y.
_SLOW_SHARE, _MOST_SLOW = 0.25, 2e-4
#: The change passes through 0 where the error does not. So its greatest within this many degrees
#: counts, and a share of its greatest anywhere.
_WINDOW, _SHARE_ANYWHERE = 15.0, 0.1


def estimate(values: Floats, before: Floats, order: int, front: Front, load: str) -> Floats:
    """Absolute. `before` is from the order below."""
    change = np.nan_to_num(np.abs(values - before), nan=np.inf)
    nearby = maximum_filter1d(change, 2 * round(_WINDOW / STEP) + 1)
    share = _SHARE if order > 3 else _SHARE_AT_ORDER_3
    of_order = np.maximum(share * nearby, _SHARE_ANYWHERE * change.max())
    greatest = np.abs(values).max()
    slow = np.minimum(_SLOW_SHARE * nearby, _MOST_SLOW * greatest)
    return of_order + slow + least_error(front, load) * greatest


def least_error(front: Front, load: str) -> float:
    """What no order removes, as a share of the front's greatest value."""
    narrowed = 0.0 if front.width == front.specimen.width else 1e-4
    # A thin plate bends so freely that rounding stiffens it, a few hundred thicknesses away.
    reach = min(1, front.width / front.thickness / 300)
    rounding = 5e-6 * (front.flaw_size / front.thickness * reach) ** 2
    return 3e-5 + narrowed + rounding * (1 if load == "out-of-plane-bending" else 0.01)
