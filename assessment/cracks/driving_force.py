"""K along a crack's path: a load's, from any factor, and a residual stress's, by weight function.

Everything else in this package sees a crack only through `DrivingForce`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import pi

import numpy as np

from geofactor.analytic.arrays import Array
from geofactor.analytic.growth.mixed_mode import equivalent_intensity
from geofactor.assessment.inputs.factors import Factor, is_usual
from geofactor.assessment.inputs.front_source import FrontSource
from geofactor.fem.crack_series import StressProfile, described
from geofactor.meshes import Case
from geofactor.meshes.shapes.keys import LOAD_SIZES, RESULTANTS
from geofactor.units import intensity_in_metres

#: K_II over K_I, from which a real crack would turn by more than 11 degrees.
MOST_SLIDING = 0.1
_K_PER_STRESS = intensity_in_metres(pi**0.5)

Modes = Callable[[Array], tuple[Array, Array]]


@dataclass(frozen=True)
class Cracked:
    """A case under its load alone, and how K is to be found for it."""

    case: Case
    face_stress: StressProfile
    factor: Factor
    rtol: float
    has_crack: bool  # or else the case has one only because its shape cannot do without
    source: FrontSource | None = None  # of a part-through crack

    @property
    def crack(self) -> float:
        """The whole length: that which is drawn, and the key's."""
        return float(self.case.drawn_crack + self.case.keys.get("crack", 0.0) * self.has_crack)

    @property
    def along_front(self) -> FrontSource:
        """The `source`, where the crack is known to be part-through."""
        assert self.source is not None
        return self.source

    @property
    def through(self) -> float:
        """The length at which the crack would cut the part."""
        return self.case.drawn_crack + self.case.ligament

    @property
    def factor_name(self) -> str:
        if self.source:
            return self.source.name
        return getattr(
            self.factor, "name", "function" if callable(self.factor) else str(self.factor)
        )

    def describe(self, words: list[str], is_cyclic: bool) -> str:
        """The case, and then the other keys that were read."""
        is_loaded = self.case.keys.keys() & {"stress", *RESULTANTS} and not is_cyclic
        left_out = [*["crack"] * (not self.has_crack), *LOAD_SIZES * (not is_loaded)]
        if self.source or self.case.keys.keys() & RESULTANTS.keys():  # a size, or a force's
            left_out = [key for key in left_out if key != "thickness"]
        is_default = is_usual(self.factor) if self.source else self.factor == "fe"
        factor = f"factor = {self.factor_name}" + " (default)" * is_default
        left_out += ["phi"] * bool(self.source)
        return ", ".join([described(self.case, self.face_stress, left_out), *words, factor])


@dataclass(frozen=True)
class DrivingForce:
    """In mm, MPa and MPa sqrt(m), over the cracks in `lengths`."""

    lengths: Array  # close enough to show every turn of K
    kinks: Array  # of the residual stress
    modes: Modes  # Y and Y_II
    error: float | None  # of those, relative
    slides: bool
    net_ratios: Array  # gross over net-section stress, at `lengths`
    residual: Array | None  # at `lengths`: K_I, K_II and their error, each over sqrt(pi a)
    warnings: tuple[str, ...]
    limited_by: str = ""  # why `lengths` go no further
    bias: float = 0.0  # how many times its error is added to each part of K
    #: On a front, the Y that a negative load opens most.
    least: Callable[[Array], Array] | None = None

    @property
    def is_uncertain(self) -> bool:
        return bool(self.error) or self.residual is not None

    def biased(self, sign: float) -> DrivingForce:
        return replace(self, bias=sign)

    def intensities(self, a: Array, *stresses: Array | float) -> list[tuple[Array, Array]]:
        """K_I and K_II under each nominal stress."""
        root, (opening, sliding) = _K_PER_STRESS * np.sqrt(a), self.modes(a)
        scale = root * (1 + self.bias * (self.error or 0))
        steady = shear = np.zeros(())
        if self.residual is not None:
            steady, shear, error = (root * np.interp(a, self.lengths, r) for r in self.residual)
            steady = steady + self.bias * error
        if self.least is not None:
            least = self.least(a) * scale
            return [(np.where(s < 0, least, opening * scale) * s, np.zeros(())) for s in stresses]
        opening, sliding = opening * scale, sliding * scale
        if not self.slides:
            return [(opening * stress + steady, np.zeros(())) for stress in stresses]
        return [(opening * stress + steady, sliding * stress + shear) for stress in stresses]

    def equivalent(self, a: Array, stress: Array | float) -> Array:
        """The one K that is held against the toughness."""
        ((opening, sliding),) = self.intensities(a, stress)
        return equivalent_intensity(opening, sliding) if self.slides else opening

    def cycle(self, a: Array, high: Array, low: Array) -> tuple[Array, Array]:
        """Kmax and Kmin between two stresses, either of which may be the one that opens it."""
        (one, one_sliding), (other, other_sliding) = self.intensities(a, high, low)
        if not self.slides:
            return np.maximum(one, other), np.minimum(one, other)
        peak = np.maximum(_if_open(one, one_sliding), _if_open(other, other_sliding))
        return peak, peak - equivalent_intensity(np.abs(one - other), one_sliding - other_sliding)

    def net_stress(self, a: Array, stress: Array | float) -> Array:
        return np.abs(stress) / np.interp(a, self.lengths, self.net_ratios)

    def turning(self, a: Array, stress: float) -> list[str]:
        """A warning, if the path would not stay straight at these lengths."""
        ((opening, sliding),) = self.intensities(a, stress)
        if not self.slides:
            return []
        share = float(np.max(np.abs(sliding) / np.hypot(opening, 1e-9)))
        if share <= MOST_SLIDING:
            return []
        size = f"reaches {share:.0%} of K_I" if share < 10 else "is far above K_I"
        return [
            f"K_II {size}, so a real crack would turn; this one stays straight, "
            "and is driven by the equivalent K of the greatest hoop stress"
        ]


def _if_open(opening: Array, sliding: Array) -> Array:
    """Faces that are pressed together are taken not to slide."""
    is_shut = opening < -MOST_SLIDING * np.abs(sliding)
    return np.where(is_shut, opening, equivalent_intensity(opening, sliding))
