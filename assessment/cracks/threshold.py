"""The range of K below which a crack does not grow, at any length and load ratio."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geofactor.analytic.arrays import Array
from geofactor.analytic.growth.laws import nasgro_threshold_ratio
from geofactor.analytic.growth.load_ratio import open_range, walker_share
from geofactor.analytic.limits.stress_gradient import threshold_ratio
from geofactor.assessment.inputs.keys import read_fatigue_keys
from geofactor.errors import InputError

from .keys import Data

#: NASGRO 3's fixed intrinsic length, in mm.
NASGRO_LENGTH = 0.0381
#: A threshold is taken to hold up to this far above its own load ratio.
_RATIO_SLACK = 0.1
_THRESHOLD = ("threshold_range", "threshold_amplitude")
_LIMIT = ("fatigue_limit_range", "fatigue_limit_amplitude", "fatigue_limit_load_ratio")


@dataclass(frozen=True)
class Threshold:
    """To be held against the range that the law sees: NASGRO's whole one, or else the open one."""

    long_crack: Callable[[Array, Array], Array]  # from Kmax and Kmin
    a0: float | None
    exponent: float
    load_ratio: float  # of the data
    follows_ratio: bool
    meets_limit: bool = True  # whether a0 is such that a tiny crack grows at the fatigue limit

    def __call__(self, k_max: Array, k_min: Array, crack: Array) -> Array:
        short = threshold_ratio(crack, self.a0, self.exponent) if self.a0 else 1.0
        return self.long_crack(k_max, k_min) * short

    def caveats(self, highest_ratio: float) -> list[str]:
        if self.follows_ratio or highest_ratio <= max(self.load_ratio, 0) + _RATIO_SLACK:
            return []
        return [
            f"the threshold is for load_ratio {self.load_ratio:g}, and is not lowered where the "
            f"ratio at the tip is higher, up to {highest_ratio:.2g}: give walker_exponent"
        ]


def walker_threshold(data: Data, load_ratio: float | None) -> Threshold | None:
    """As in `fatigue`: it falls for short cracks, and follows the ratio by Walker's rule."""
    if not any(key in data for key in _THRESHOLD):
        return None
    size, ratio, a0, exponent = _read(data, load_ratio or 0.0)
    walker = data.get("walker_exponent")
    if not walker and load_ratio is not None and load_ratio > max(ratio, 0) + _RATIO_SLACK:
        raise InputError(
            f"the threshold is for load_ratio {ratio:g}, and may be far lower at {load_ratio:g}: "
            "give threshold_range at this ratio, or walker_exponent"
        )
    at_zero = size * walker_share(ratio, walker or 1.0)

    def long_crack(k_max: Array, k_min: Array) -> Array:
        if not walker:
            return np.array(at_zero)
        return at_zero * (open_range(k_max, k_min) / np.maximum(k_max, 1e-300)) ** (1 - walker)

    return Threshold(long_crack, a0, exponent, ratio, bool(walker))


def nasgro_threshold(data: Data, constraint: float, flow_ratio: float) -> Threshold | None:
    """NASGRO 3's, with the short-crack rule of `fatigue` if there is a fatigue limit."""
    if not any(key in data for key in _THRESHOLD):
        return None
    size, ratio, a0, exponent = _read(data, 0.0)
    (above,) = data.need("a threshold in law nasgro", "threshold_coefficient")
    below = data.get("threshold_coefficient_negative", above)

    def relative(ratio: Array) -> Array:
        coefficient = np.where(ratio < 0, below, above)
        return nasgro_threshold_ratio(ratio, coefficient, constraint, flow_ratio)

    at_zero = size / float(relative(np.array(ratio)))

    def long_crack(k_max: Array, k_min: Array) -> Array:
        return at_zero * relative(k_min / np.maximum(k_max, 1e-100))

    return Threshold(
        long_crack, a0 or NASGRO_LENGTH, exponent if a0 else 2.0, ratio, True, bool(a0)
    )


def _read(data: Data, usual_ratio: float) -> tuple[float, float, float | None, float]:
    """The long crack's range, its load ratio, and a0 and the exponent for short cracks."""
    is_own = bool(data.given.keys() & _THRESHOLD)
    ratio = data.material.get("load_ratio", usual_ratio)
    ratio = data.get("threshold_load_ratio", usual_ratio if is_own else ratio)
    names = [*_THRESHOLD, *_LIMIT]
    if not any(key in data for key in _LIMIT[:2]) or "load_ratio" in data.material:
        names += ["ultimate_strength", "family"] * ("ultimate_strength" in data)
    for name in names:
        data.get(name)
    base = {key: data.material[key] for key in [*names, "load_ratio"] if key in data.material}
    if not is_own:
        base["load_ratio"] = ratio
    given = {key: data.given[key] for key in names if key in data.given}
    if "fatigue_limit_load_ratio" in data and "ultimate_strength" in data.given:
        given["ultimate_strength"] = data.get("ultimate_strength")
    material = read_fatigue_keys({"material": base, **given, "load_ratio": ratio})[0]
    data.caveats += material.estimates
    (size,) = material.need("threshold_range")
    if material.fatigue_limit_range is None:
        return size, ratio, None, 2.0
    return size, ratio, material.length(), data.get("exponent", material.exponent)
