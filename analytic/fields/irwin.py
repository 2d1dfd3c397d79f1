"""Irwin's elliptical crack in an infinite solid."""

import numpy as np
from numpy.typing import ArrayLike

from geofactor.analytic.arrays import Array


def ellipse_factor(aspect: ArrayLike, phi: ArrayLike) -> Array:
    """Y in tension. `aspect` is crack / half_length, and phi is 90 degrees at the end of crack."""
    from scipy.special import ellipe

    squared, angle = np.square(aspect), np.radians(phi)
    return (np.sin(angle) ** 2 + squared * np.cos(angle) ** 2) ** 0.25 / ellipe(1 - squared)
