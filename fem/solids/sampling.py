"""A solid's field at its nodes, and its elements cut into small linear cells for a viewer."""

import numpy as np
from skfem import DiscreteField

from geofactor.fem.elasticity.element import Floats, Rule
from geofactor.meshes.solids.hexahedra import Indices, SolidMesh

from .element import gradients_of, grid, lobatto
from .field import SolidField, blocks_of

#: A small cell's corners, in the order of VTK and Gmsh.
_CORNERS = (0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)


def nodal_stress(field: SolidField, displacement: Floats) -> Floats:
    """Shaped (3, 3, nodes), and averaged where elements meet.

    Where an element is collapsed, as on the front, it is taken a little inside.
    """
    space, nodes = field.space, lobatto(field.space.order)
    total = np.zeros((len(displacement), 3, 3))
    for cells in blocks_of(np.arange(len(space.nodes))):
        slopes, volumes = [], []
        for s in nodes, nodes.clip(0.05, 0.95):
            with np.errstate(all="ignore"):
                basis = space.basis(cells, Rule(grid(s), np.ones(len(s) ** 3)))
                moved = displacement[space.nodes[cells]]
                slopes.append(
                    np.einsum("efi,ejfp->ijep", moved, gradients_of(basis), optimize=True)
                )
            volumes.append(basis.dx)
        slope = np.where(volumes[0] > 0.3 * volumes[1], *slopes)
        stress = field.kind.stress(DiscreteField(0 * slope[0], slope), np.zeros(3))
        np.add.at(total, space.nodes[cells], stress.transpose(2, 3, 0, 1))
    return total.transpose(1, 2, 0) / np.bincount(space.nodes.ravel())


def small_hexahedra(mesh: SolidMesh) -> Indices:
    n = mesh.order
    corners = [mesh.cells[:, i : i + n, j : j + n, k : k + n] for i, j, k in _CORNERS]
    return np.stack(corners, axis=-1).reshape(-1, 8)


def surface_of(mesh: SolidMesh) -> tuple[Indices, Indices]:
    """Small triangles that cover it, and the nodes round each element's face on it."""
    faces = mesh.outer_faces()
    a, b, c, d = faces[:, :-1, :-1], faces[:, 1:, :-1], faces[:, 1:, 1:], faces[:, :-1, 1:]
    triangles = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
    has_area = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    sides = faces[:, :-1, 0], faces[:, -1, :-1], faces[:, :0:-1, -1], faces[:, 0, :0:-1]
    return triangles[has_area], np.hstack(sides)
