"""Stress and displacement at chosen points of a solved field, in the mesh's coordinates."""

import numpy as np
from skfem import DiscreteField

from geofactor.analytic.fields.williams import mises
from geofactor.fem.elasticity.element import Floats, Rule
from geofactor.fem.elasticity.mapping import as_vectors, in_basis, inside_by
from geofactor.fem.elasticity.space import Space
from geofactor.fem.elasticity.stiffness import terms_of
from geofactor.meshes.geometry.curves import Points
from geofactor.meshes.mesher.builder import Indices

from .field import Field

_BLOCK = 1024
#: How far outside an element, in its own coordinates, a point still counts as inside.
_SLACK = 1e-6


def stress_at(field: Field, points: Points) -> Floats:
    """(xx, yy, xy, zz, xz, yz) at each point, z being normal to the mesh; NaN outside the body."""
    stress = np.full((6, len(points)), np.nan)
    for start in range(0, len(points), _BLOCK):
        block = np.arange(start, min(start + _BLOCK, len(points)))
        cells, local = _locate(field.space, points[block])
        inside = inside_by(local) > -_SLACK
        if inside.any():
            stress[:, block[inside]] = sample(field, cells[inside], local[:, inside])[2]
    return stress


def stress_ahead(field: Field, points: Points) -> Floats:
    """As `stress_at`, with components along and across the bisector at the focus."""
    xx, yy, xy, zz, xz, yz = stress_at(field, points)
    bisector = field.space.mesh.tip.bisector
    mean, deviator = (xx + yy) / 2, ((xx - yy) / 2 + 1j * xy) / bisector**2
    shear = (xz + 1j * yz) / bisector
    return np.array(
        [mean + deviator.real, mean - deviator.real, deviator.imag, zz, shear.real, shear.imag]
    )


def sample(field: Field, cells: Indices, local: Floats) -> tuple[Points, Floats, Floats]:
    """Position, displacement and stress at one reference point in each listed element."""
    basis = field.space.basis(cells, Rule(local[:, :, None], np.ones(1)))
    x = basis.mapping.F(basis.X, cells)[..., 0]
    # Taking the first vertex's displacement off keeps the gradient's digits in tiny elements.
    coefficients = field.displacement[cells]
    at_vertex = coefficients[:, 0].copy()
    coefficients[:, :3] -= at_vertex[:, None]
    terms = np.einsum("tpf,pfc->ctp", terms_of(basis)[..., 0], coefficients)
    moved = terms[:, 0] + at_vertex.T
    stress = field.kind.stress(DiscreteField(moved, terms[:, 1:]), x)
    stress[:2, 2] *= field.kind.round_the_bar(0.0)[1]
    return x[0] + 1j * x[1], moved, stress[[0, 1, 0, 2, 0, 1], [0, 1, 1, 2, 2, 2]]


def von_mises(stress: Floats) -> Floats:
    """Of stresses as `stress_at` gives them."""
    return np.hypot(mises(stress[:3], stress[3]), np.sqrt(3) * np.hypot(stress[4], stress[5]))


def _locate(space: Space, points: Points) -> tuple[Indices, Floats]:
    """The element that holds each point, or else a near one, and the point's place in it."""
    mapping = space.mapping
    offsets = points[:, None] - mapping.anchors
    margin = inside_by(in_basis(offsets, mapping.shapes[:, 1], mapping.shapes[:, 2]))
    # A point in no straight-sided triangle can only be in the bulge of a curved one.
    margin[(margin < -_SLACK) & ~mapping.is_curved] = -np.inf
    cells = margin.argmax(axis=1)
    return cells, mapping.invF(as_vectors(points)[:, :, None], cells)[..., 0]
