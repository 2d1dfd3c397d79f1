"""Williams' fields at a mesh's tip, in the components of a kind of elasticity."""

from dataclasses import dataclass

import numpy as np

from geofactor.analytic.fields.williams import TearingField, WilliamsField
from geofactor.fem.elasticity.element import Floats
from geofactor.fem.elasticity.kinds import Elasticity
from geofactor.fem.elasticity.mapping import as_vectors
from geofactor.meshes.geometry.curves import Points

Eigenfield = WilliamsField | TearingField


@dataclass(frozen=True)
class PlaneField:
    """A field that varies in the mesh's plane only, at some points."""

    u: Floats
    strain: Floats
    stress: Floats


@dataclass(frozen=True)
class TipField:
    """Turned to the tip's bisector, with no displacement in its other directions."""

    field: Eigenfield
    kind: Elasticity
    bisector: complex

    def at(self, x: Floats) -> PlaneField:
        z = (x[0] + 1j * x[1]) / self.bisector
        if isinstance(self.field, TearingField):
            own, directions = self._tearing(self.field, z), [2]
        else:
            own, directions = self._in_plane(self.field, z), [0, 1]
        if self.kind.is_uniform:
            return own
        to_displacement = self.kind.to_displacement
        to_components = np.linalg.pinv(to_displacement).round(12)[:, directions]
        return PlaneField(
            np.tensordot(to_components, own.u, 1),
            np.tensordot(to_components, own.strain, 1),
            np.tensordot(to_displacement[directions].T, own.stress, 1),
        )

    def _tearing(self, field: TearingField, z: Points) -> PlaneField:
        shear, stress = self.kind.shear, as_vectors(self.bisector * field.stress(z))[None]
        return PlaneField(field.displacement(z, shear)[None], stress / shear, stress)

    def _in_plane(self, field: WilliamsField, z: Points) -> PlaneField:
        turn, shear, nu = self.bisector, self.kind.shear, self.kind.poisson
        kappa = (3 - nu) / (1 + nu) if self.kind.plane == "stress" else 3 - 4 * nu
        xx, yy, xy = field.stress(z)
        mean, deviator = (xx + yy) / 2, ((xx - yy) / 2 + 1j * xy) * turn**2

        def tensor(mean: Floats, deviator: Points) -> Floats:
            along, across = deviator.real, deviator.imag
            return np.array([[mean + along, across], [across, mean - along]])

        return PlaneField(
            as_vectors(turn * field.displacement(z, shear, kappa)),
            tensor(mean * (kappa - 1) / 2, deviator) / (2 * shear),
            tensor(mean, deviator),
        )
