"""Where to solve fronts for a table, when each solve is dear."""

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from geofactor.analytic.arrays import Array
from geofactor.fits.auditing.front_survey import box_corners, crowded_to_faces

_CANDIDATES, _SEED = 5000, 7
_TERMS = 16
_DECAY = 0.55  # of each Chebyshev term from the one before, in a typical smooth function
_NOISE = 1e-9  # keeps the choice sound once a line of points is crowded


def design_units(size: int, count: int) -> Array:
    """The box's corners, then one by one the point that those before say least about.

    So a longer design starts with a shorter one, and no stored solve is lost by adding to it.
    """
    candidates = crowded_to_faces(np.random.default_rng(_SEED).random((_CANDIDATES, size)))
    points = np.vstack([box_corners(size), candidates])
    bases = [chebvander(units, _TERMS - 1) * _DECAY ** np.arange(_TERMS) for units in points.T]
    doubt = np.prod([(basis**2).sum(axis=1) for basis in bases], axis=0)
    explained, chosen = np.zeros((count, len(points))), list[int]()
    for step in range(count):  # Cholesky's method with pivoting, on the points' covariance
        best = step if step < 2**size else int(doubt.argmax())
        shared = np.prod([basis @ basis[best] for basis in bases], axis=0)
        shared -= explained[:step, best] @ explained[:step]
        explained[step] = shared / np.sqrt(shared[best] + _NOISE)
        doubt -= explained[step] ** 2
        doubt[(points == points[best]).all(axis=1)] = -np.inf
        chosen.append(best)
    return points[chosen]
