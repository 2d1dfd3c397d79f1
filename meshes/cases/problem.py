"""What the solver is given of a case."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass

from geofactor.errors import InputError
from geofactor.meshes.geometry.body import Body
from geofactor.meshes.shapes.loads import Loads, under
from geofactor.meshes.shapes.part import Part
from geofactor.meshes.shapes.specimen import Specimen
from geofactor.meshes.solids.front import Front


@dataclass(frozen=True)
class Problem:
    """All that decides a result, as plain data: no names and no functions."""

    geometry: Specimen | Part
    crack: float  # still to be grown from the root or the peak
    stress: float
    face_stress: tuple[tuple[float, float], ...]
    plane: str
    poisson: float
    young: float
    assembly: str = "batched"
    near: complex | None = None  # the peak nearest to this is studied
    load_factor: float = 1.0  # negative for the half of a cycle in which the load is reversed
    assumptions: tuple[str, ...] = ()
    loads: Loads = ()  # if several act together; the geometry is then in tension, and `stress` 1
    measure: str = "principal"  # the stress whose peak is sought under them
    front: Front | None = None  # a part-through crack; the geometry is then the plate's face

    @property
    def is_round(self) -> bool:
        geometry = self.geometry
        return (
            geometry.is_round if isinstance(geometry, Specimen) else geometry.whole.axis is not None
        )

    def alone(self, load: str) -> Problem:
        """One of the loads that act together, at unit stress."""
        geometry = under(self.geometry, load)
        return dataclasses.replace(
            self, geometry=geometry, loads=(), face_stress=(), assumptions=()
        )

    def require_one_load(self, purpose: str) -> None:
        if self.loads:
            acting = [load for load, _ in self.loads] + ["face_stress"] * bool(self.face_stress)
            raise InputError(
                f"{purpose} is for one load at a time, and here {' and '.join(acting)} act together"
            )

    def require_through(self, purpose: str) -> None:
        if self.front:
            raise InputError(f"{purpose} is for a plane case, and not for a part-through crack")

    @property
    def seeks_peak(self) -> bool:
        return self.geometry.seeks_peak_for(self.crack) or self.near is not None

    def body(self, site: complex | None = None) -> Body:
        """The loaded model, with its crack or else its focus at `site`."""
        self.require_through("this analysis")
        body = self.geometry.body(self.crack, site)
        return body if self.load_factor == 1 else body.with_loads_times(self.load_factor)
