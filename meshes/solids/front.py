"""A plate with a part-through crack, whose front is part of an ellipse.

x runs across the width, y along the load and z through the thickness. The crack lies in y = 0.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from geofactor.meshes.geometry.curves import curvature, steps
from geofactor.meshes.shapes.specimen import Specimen

#: K falls to 0 where a front meets a free surface, so it is given no nearer than this, in degrees.
SURFACE_MARGIN = 5.0
#: At this many times its notch and crack, a plate's width adds under 1e-4 to K.
WIDE = 250.0
#: Times the width or the thickness, from the notch to an end, beyond which length has no effect.
LONG = 2.0


@dataclass(frozen=True)
class Front:
    specimen: Specimen  # the plate seen from its face, with its notch and without the crack
    kind: str  # surface, corner or embedded
    crack: float  # the semi-axis that points away from where the crack starts
    half_length: float
    thickness: float
    load: str = "tension"
    phi: float | None = None  # the parametric angle asked for, in degrees; 90 at the end of `crack`

    @property
    def is_at_notch(self) -> bool:
        return bool(self.specimen.profile.curves)

    @property
    def is_centred(self) -> bool:
        """Whether the crack lies in the middle of the thickness, so that half of that is meshed."""
        return self.kind == ("surface" if self.is_at_notch else "embedded")

    @property
    def mirror_x(self) -> float | None:
        """The x of the plane of symmetry along the load, if there is one."""
        if self.specimen.profile.hole:
            return 0.0 if self.specimen.sides == 2 or not self.is_at_notch else None
        return self.width / 2 if self.specimen.sides == 2 else None

    @property
    def loads(self) -> tuple[str, ...]:
        """Those that have the model's symmetry; one solve gives them all."""
        out_of_plane = () if self.is_centred else ("out-of-plane-bending",)
        can_bend = self.is_at_notch and self.specimen.width and self.mirror_x is None
        in_plane = ("bending",) if can_bend else ()
        return ("tension", *out_of_plane, *in_plane)

    @property
    def semi_axes(self) -> tuple[float, float]:
        """Along x and along z."""
        return self._swapped(self.crack, self.half_length)

    @property
    def walls(self) -> tuple[float, float]:
        """From the ellipse's centre to the plate's limits along x and along z, as modelled."""
        return self._ligament(self.width), self.thickness / (2 if self.is_centred else 1)

    @property
    def room(self) -> tuple[float, float]:
        """The `crack` and the `half_length` that would break through."""
        return self._swapped(self._ligament(self.specimen.width or np.inf), self.walls[1])

    @property
    def phi_range(self) -> tuple[float, float]:
        """The angles at which K is given. Past 90 a surface crack repeats itself."""
        start = 0.0 if self.kind == "embedded" else SURFACE_MARGIN
        return start, 90.0 - SURFACE_MARGIN * (self.kind == "corner")

    def reported(self, phi: float) -> float:
        """The angle in that range which stands for one from 0 to 180."""
        low, high = self.phi_range
        return min(max(min(phi, 180 - phi), low), high)

    def angle_from_x(self, phi: Any) -> Any:
        """The mesh's parametric angle in radians, which is 0 on the x axis."""
        return np.radians(90 - np.asarray(phi) if self.is_at_notch else phi)

    @cached_property
    def notch_height(self) -> float:
        """Half the notch's size along the load."""
        curves = self.specimen.profile.curves
        return max((float(c.at(steps(c)).imag.max()) for c in curves), default=0.0)

    @property
    def root_radius(self) -> float:
        curves = self.specimen.profile.curves
        return 1 / abs(float(curvature(curves[-1], 1.0))) if curves else np.inf

    @property
    def largest_size(self) -> float:
        """Of the plate and its notch. An infinite width does not count."""
        return max(self.specimen.width or 0, self.thickness, self.specimen.depth, self.notch_height)

    @property
    def flaw_size(self) -> float:
        """Roughly, the through crack that would weaken the plate as the notch and crack do."""
        (along_x, along_z), depth = self.semi_axes, self.specimen.depth
        share = along_z / self.thickness * (2 if self.is_centred else 1)
        return float(np.sqrt(depth**2 + share * along_x * (2 * depth + along_x)))

    @property
    def width(self) -> float:
        """As modelled: no more than has an effect."""
        wide = WIDE * max(self.flaw_size, max(*self.semi_axes, self.notch_height) / 5)
        return float(min(self.specimen.width or np.inf, wide))

    @property
    def end(self) -> float:
        """The y of the loaded end, as modelled."""
        long_enough = self.notch_height + LONG * max(self.width, self.thickness)
        return min((self.specimen.length or np.inf) / 2, long_enough)

    def nominal_stress(self, load: str) -> tuple[float, float, float]:
        """The uncracked plate's stress along y: its value at x = z = 0, and its x and z slopes.

        Bending stretches the side, or the face, that has the crack.
        """
        if load == "out-of-plane-bending":
            return 1.0, 0.0, -2 / self.thickness
        if load != "bending" or not self.specimen.width:
            return 1.0, 0.0, 0.0
        slope = 2 / self.specimen.width
        # x starts at a hole's centre, or else at the notched edge.
        return (0.0, slope, 0.0) if self.specimen.profile.hole else (1.0, -slope, 0.0)

    def _ligament(self, width: float) -> float:
        is_shared = self.specimen.profile.hole or self.specimen.sides == 2
        return (width / 2 if is_shared else width) - self.specimen.depth

    def _swapped(self, first: float, second: float) -> tuple[float, float]:
        """Between (crack, half_length) and (x, z): at a notch `crack` runs along x."""
        return (first, second) if self.is_at_notch else (second, first)
