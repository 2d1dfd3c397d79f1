"""The displacements of a cracked plate, under every load that its model can carry.

The plain plate's field is known exactly. Only what the notch and the crack add is solved for, by
releasing the stress on their surfaces: that fades with distance, so a wide thin plate loses no
digits to its own bending.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from skfem import BilinearForm, DiscreteField, LinearForm, condense, solve
from skfem.helpers import grad

from geofactor.fem.elasticity.element import Floats
from geofactor.fem.elasticity.factorisation import factorise_sparse
from geofactor.fem.elasticity.kinds import Solid
from geofactor.meshes.solids.hexahedra import Indices, SolidMesh

from .dissection import Dissection
from .element import SolidSpace, gradients_of

#: Elements in one `Basis`, which holds every function at every point.
BLOCK = 16
#: Times the diagonal. Rounding could else leave a very wide, thin plate with a negative stiffness.
STIFFENING = 1 + 2e-15
Advance = Callable[[int], object]  # is told of elements as they are done


@dataclass(frozen=True)
class SolidField:
    space: SolidSpace
    kind: Solid
    added: dict[str, Floats]  # for each load, what the notch and crack add, shaped (nodes, 3)

    def displacement(self, load: str, origin: float = 0.0) -> Floats:
        """The whole of it. The plain plate's part is held still at x = `origin` of the mesh."""
        mesh, poisson = self.space.mesh, self.kind.poisson
        at_root, along_x, along_z = _stress_terms(mesh, load)
        x, y, z = mesh.points[:, 0] - origin, mesh.points[:, 1], mesh.points[:, 2]
        mean = at_root + along_x * origin
        across = mean * x + along_x * (x**2 - z**2) / 2 + along_z * x * z
        through = mean * z + along_z * (z**2 - x**2) / 2 + along_x * x * z
        plain = (
            -poisson * across - along_x * y**2 / 2,
            (mean + along_x * x + along_z * z) * y,
            -poisson * through - along_z * y**2 / 2,
        )
        return self.added[load] + np.column_stack(plain)


def held_unknowns(mesh: SolidMesh) -> np.ndarray:
    """The planes of symmetry, and points enough to stop what rigid motions they leave."""
    front = mesh.front
    held = np.zeros(mesh.points.shape, bool)
    held[:, 1] = mesh.on_plane(1, 0) & ~mesh.on_crack
    # Two corners of the loaded end, where a reaction of rounding errors does no harm.
    right, left = (np.argmax(mesh.points @ np.array([side, 2, -1])) for side in (1, -1))
    if front.mirror_x is None:
        held[right, 0] = True
    else:
        held[:, 0] = mesh.on_plane(0, front.mirror_x)
    if front.is_centred:
        held[:, 2] = mesh.on_plane(2, 0)
    else:
        held[right, 2], held[left, 2] = True, front.mirror_x is None
    return held.ravel()


def solve_batched(space: SolidSpace, kind: Solid, plan: Dissection, advance: Advance) -> SolidField:
    """Each element's matrix and loads are made just as the elimination asks for them."""
    mesh, is_released, moduli = space.mesh, _is_released(space.mesh), _moduli(kind)

    def elements() -> Iterator[tuple[Floats, Floats]]:
        for cells in blocks_of(plan.sequence):
            basis = space.basis(cells)
            gradients, x, count = gradients_of(basis), space.mapping.F(basis.X, cells), basis.Nbfun
            stresses = np.stack([_nominal_stress(mesh, load, x) for load in mesh.front.loads], -1)
            loads = np.zeros((len(cells), count, 3, stresses.shape[-1]))
            loads[:, :, 1] = -gradients[:, 1] @ (stresses * basis.dx[..., None])
            loads[~is_released[space.nodes[cells]]] = 0
            gradients *= np.sqrt(basis.dx)[:, None, None]
            for weighted, forces in zip(gradients, loads, strict=True):
                yield _stiffness(moduli, weighted), forces.reshape(3 * count, -1)
                advance(1)

    return _field(space, kind, plan.solve(elements()))


def _moduli(kind: Solid) -> Floats:
    """The energy of du_i/dx_j with dv_k/dx_l, in rows (i, k) and columns (j, l).

    It is bilinear in the two gradients, so these serve for every function.
    """
    units = DiscreteField(np.zeros((3, 9, 1)), np.eye(9).reshape(3, 3, 9, 1))
    others = DiscreteField(np.zeros((3, 1, 9)), np.eye(9).reshape(3, 3, 1, 9))
    law = kind.energy(units, others, np.zeros(3)).reshape(3, 3, 3, 3)
    return law.transpose(0, 2, 1, 3).reshape(9, 9)


def _stiffness(moduli: Floats, gradients: Floats) -> Floats:
    """Of one element, with its unknowns node by node.

    `gradients` are shaped (3, functions, points), and hold the roots of the points' weights.
    """
    count = gradients.shape[1]
    rows = gradients.reshape(3 * count, -1)
    # For functions m and n, the integral of dN_m/dx_j dN_n/dx_l, by (j, l, m, n).
    integrals = (rows @ rows.T).reshape(3, count, 3, count).swapaxes(1, 2)
    blocks = (moduli @ integrals.reshape(9, -1)).reshape(integrals.shape)  # by (i, k, m, n)
    matrix = blocks.transpose(2, 0, 3, 1).reshape(3 * count, -1)
    np.fill_diagonal(matrix, matrix.diagonal() * STIFFENING)
    return matrix


def solve_by_forms(space: SolidSpace, kind: Solid, advance: Advance) -> SolidField:
    """The slow and simple way to the same field: scikit-fem's forms, solved in its usual way."""
    mesh = space.mesh

    @BilinearForm
    def stiffness(u, v, w):  # type: ignore[no-untyped-def]
        return kind.energy(u, v, w.x)

    @LinearForm
    def nominal_work(v, w):  # type: ignore[no-untyped-def]
        return w.stress * grad(v)[1, 1]

    matrix, work = 0, np.zeros((mesh.points.size, len(mesh.front.loads)))
    for cells in blocks_of(np.arange(len(space.nodes)), 8 * BLOCK):
        basis = space.vector_basis(cells)
        matrix += stiffness.assemble(basis)
        for k, load in enumerate(mesh.front.loads):
            stress = _nominal_stress(mesh, load, space.mapping.F(basis.X, cells))
            work[:, k] += nominal_work.assemble(basis, stress=stress)
        advance(len(cells))
    held = np.flatnonzero(held_unknowns(mesh))
    solver = factorise_sparse(condense(matrix, D=held, expand=False))
    added = [
        solve(*condense(matrix, force, D=held), solver=lambda _, free: solver(free))
        for force in -work.T * np.repeat(_is_released(mesh), 3)
    ]
    return _field(space, kind, np.transpose(added))


def blocks_of(cells: Indices, size: int = BLOCK) -> list[Indices]:
    return np.split(cells, np.arange(size, len(cells), size))


def _stress_terms(mesh: SolidMesh, load: str) -> tuple[float, float, float]:
    """`Front.nominal_stress` in the mesh's coordinates."""
    mean, along_x, along_z = mesh.front.nominal_stress(load)
    return mean + along_x * mesh.front.specimen.depth, along_x * mesh.unit, along_z * mesh.unit


def _nominal_stress(mesh: SolidMesh, load: str, x: Floats) -> Floats:
    at_root, along_x, along_z = _stress_terms(mesh, load)
    return at_root + along_x * x[0] + along_z * x[2]


def _is_released(mesh: SolidMesh) -> np.ndarray:
    """The nominal stress's virtual work is that of its tractions. Those on these are undone."""
    return mesh.on_notch | mesh.on_crack


def _field(space: SolidSpace, kind: Solid, solution: Floats) -> SolidField:
    by_load = zip(space.mesh.front.loads, solution.T, strict=True)
    return SolidField(space, kind, {load: added.reshape(-1, 3) for load, added in by_load})
