"""Y against the crack's length, as the table that crack-growth programs read."""

from typing import Any

import numpy as np

from geofactor.errors import ComputationError, InputError
from geofactor.unit_systems import in_users_unit, users_unit

from .front_factors import FrontFactor

_MAX_ROWS = 5000


def beta_table(curve: Any, longest: float | None = None, tolerance: float = 5e-4) -> str:
    """A table of Y for a crack-growth program.

    Args:
        curve: A function Y(a) with a `crack_range`, as from `curve` or `factor_for`.
        longest: The last crack length in mm; by default the end of that range.
        tolerance: Rows are added until straight lines between them are within this of the curve.

    Returns:
        A comment line, then two columns: crack length in mm, and Y.

    Raises:
        InputError: `longest` is outside the range.
        ComputationError: No table of 5,000 rows meets the tolerance.

    Example:
        >>> Y = gf.factor_for(gf.make_case("hole", radius=1), "hole-one-crack-refit")
        >>> gf.beta_table(Y, longest=1).splitlines()[-1][:5]
        '1 1.3'
    """
    low, high = curve.crack_range
    longest = high if longest is None else longest
    if not low < longest <= high * (1 + 1e-9) or np.isinf(longest):
        raise InputError(
            f"longest crack = {longest:g}: must be finite, above {low:g} and at most {high:g}"
        )
    cracks = np.linspace(low, min(longest, high), 9)
    while True:
        probes = cracks[:-1, None] + np.diff(cracks)[:, None] * np.array([0.25, 0.5, 0.75])
        misses = np.abs(np.interp(probes, cracks, curve(cracks)) / curve(probes) - 1).max(axis=1)
        if misses.max() <= 0.9 * tolerance:
            break
        finer = np.union1d(cracks, probes[misses > 0.9 * tolerance, 1])
        if not len(cracks) < len(finer) <= _MAX_ROWS:
            raise ComputationError(
                f"{_MAX_ROWS} rows cannot follow this curve within {tolerance:g}"
            )
        cracks = finer
    shown, unit = in_users_unit(cracks, "mm"), users_unit("mm").replace("in", "inches")
    rows = (f"{a:.9g} {y:.7g}" for a, y in zip(shown, curve(cracks), strict=True))
    head = f"# a beta: K = beta * gross stress * sqrt(pi a), with a in {unit} from the notch root"
    if isinstance(curve, FrontFactor):
        head = f"{head.removesuffix(' from the notch root')}; {curve.describe()}"
    return "\n".join([head, *rows])
