"""K along a front, from the energy that a virtual advance of it would release.

J has no sign, and bending closes part of a front. So each load's field is paired with that of
tension, which opens all of it: their interaction integral is the product of the two K.
"""

import numpy as np
from skfem import DiscreteField
from skfem.helpers import ddot, eye, grad, mul, transpose

from geofactor.fem.elasticity.element import Floats, gauss
from geofactor.fem.elasticity.kinds import Solid
from geofactor.meshes.solids.hexahedra import SolidMesh

from .element import cube_rule, gradients_of, lagrange, lobatto
from .field import SolidField


def factors_along(field: SolidField, phi: Floats) -> dict[str, Floats]:
    """For each load, Y at angles in degrees."""
    mesh = field.space.mesh
    rates = _fitted(mesh, _forces(field), mesh.front.angle_from_x(phi))
    # Inside the material, the front is in plane strain.
    products = rates / ((1 - field.kind.poisson**2) * np.pi * mesh.front.crack / mesh.unit)
    with np.errstate(invalid="ignore"):  # Too coarse a solve then has no finite estimate.
        return dict(zip(field.added, products / np.sqrt(products[0]), strict=True))


def _interaction(kind: Solid, u: DiscreteField, v: DiscreteField) -> Floats:
    """With v = u this is -2 times Eshelby's tensor, and so counts both sides of the crack."""
    x = np.zeros(3)
    stress_u, stress_v = kind.stress(u, x), kind.stress(v, x)
    energy = ddot(stress_u, kind.strain(v, x))
    return mul(transpose(grad(u)), stress_v) + mul(transpose(grad(v)), stress_u) - eye(energy, 3)


def _forces(field: SolidField) -> Floats:
    """The energy released as the front's nodes move, shaped (loads, stretches, nodes along it, 3).

    The nodes round each follow it, less and less out to the wall of the tube.
    """
    space, mesh = field.space, field.space.mesh
    cells = mesh.on_front
    basis = space.basis(cells, cube_rule(space.order + 2))
    gradients, size = gradients_of(basis), space.order + 1
    fields = []
    for load in field.added:
        nodal = field.displacement(load)[space.nodes[cells]]
        slopes = (nodal.swapaxes(1, 2)[:, None] @ gradients).transpose(2, 1, 0, 3)
        fields.append(DiscreteField(slopes[:, 0] * 0, slopes))
    flux = np.array([_interaction(field.kind, fields[0], each) for each in fields]) * basis.dx
    # l: load, e: element, p: point, n: node, k: direction of the advance, j: of the gradient
    forces = np.einsum("lkjep,ejnp->lenk", flux, gradients, optimize=True)
    forces = forces.reshape(len(fields), len(mesh.stretches), 4, size, size, size, 3)
    # s: stretch; and a node is i away from the front, j along it and w round it
    following = 1 - lobatto(space.order) ** 2
    return np.einsum("lseijwk,i->lsjk", forces, following)


def _normal(mesh: SolidMesh, angle: Floats) -> tuple[Floats, Floats]:
    """The front's unit normal, and its arc length for each radian of the angle."""
    along_x, along_z = np.array(mesh.front.semi_axes) / mesh.unit
    normal = np.column_stack([along_z * np.cos(angle), 0 * angle, along_x * np.sin(angle)])
    speed = np.linalg.norm(normal, axis=1)
    return normal / speed[:, None], speed


def _fitted(mesh: SolidMesh, forces: Floats, angles: Floats) -> Floats:
    """The release rate that does the forces' work in every smooth advance, for each load.

    That of a lone ellipse is in proportion to its arc length for each radian. What is fitted is the
    ratio to that: a continuous polynomial on each stretch, one degree below the elements.
    """
    order, degree = mesh.order, mesh.order - 1
    nodes, (s, weights) = lobatto(order), gauss(order + 2)
    count = degree * len(mesh.stretches) + 1
    overlap, work = np.zeros((count, count)), np.zeros((count, len(forces)))
    modes = lagrange(degree, nodes)
    for k, (start, end) in enumerate(mesh.stretches):
        own = slice(degree * k, degree * (k + 1) + 1)
        at_nodes, _ = _normal(mesh, start + (end - start) * nodes)
        normal, speed = _normal(mesh, start + (end - start) * s)
        work[own] += modes @ np.einsum("ljk,jk->jl", forces[:, k], at_nodes)
        advances = modes @ (lagrange(order, s) * (at_nodes @ normal.T))
        overlap[own, own] += advances * (speed**2 * weights * (end - start)) @ lagrange(degree, s).T
    ratios = np.linalg.solve(overlap, work)

    breaks = [start for start, _ in mesh.stretches] + [np.pi / 2]
    place = np.interp(angles, breaks, np.arange(len(breaks)))
    stretch = np.minimum(place.astype(int), len(breaks) - 2)
    nodal = ratios[degree * stretch + np.arange(degree + 1)[:, None]]
    _, speed = _normal(mesh, angles)
    return np.einsum("np,npl->lp", lagrange(degree, place - stretch), nodal) * speed
