"""K at the worst point of a front, as the driving force along the way that the front grows."""

from __future__ import annotations

import numpy as np

from geofactor.analytic.arrays import Array
from geofactor.assessment.inputs.front_source import FrontSource
from geofactor.assessment.inputs.sections import front_net_ratio
from geofactor.fem.front_surrogate import front_angles

from .driving_force import DrivingForce


def force_along(
    source: FrontSource, lengths: Array, cracks: Array, half_lengths: Array
) -> DrivingForce:
    """`lengths` measure the way, and rise. They need not be the cracks."""
    along = source.Y(cracks, half_lengths, front_angles(source.front))
    along = along * np.sqrt(cracks / lengths)[:, None]
    greatest, least = along.max(axis=1), along.min(axis=1)
    return DrivingForce(
        lengths,
        np.zeros(0),
        lambda a: (np.interp(a, lengths, greatest), np.zeros(())),
        source.error,
        False,
        front_net_ratio(source.front, cracks, half_lengths),
        None,
        source.warnings,
        least=lambda a: np.interp(a, lengths, least),
    )
